"""The energy charge of a dynamic product, which is priced hour by hour."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import repeat
from operator import mul

from ..base.money import ZERO
from ..base.notes import CannotPrice
from .segments import Segment

KWH_PER_MWH = 1000


def indexed_rate(segment: Segment, market_price: Decimal) -> Decimal:
    """Return what an hour's market price adds to the price of a kWh."""
    return (segment.offer.price_list.multiplier or ZERO) * market_price / KWH_PER_MWH


def market_prices(
    segment: Segment, hours: range, kwh: Mapping[int, Decimal]
) -> tuple[list[Decimal], int]:
    """Return each hour's price, and how many hours with usage took the period's mean."""
    market = segment.pricing.market
    prices = list(map(market.hour, hours))
    known = [price for price in prices if price is not None]
    if len(known) == len(prices):
        return known, 0
    unpriced = sum(
        1 for hour, price in zip(hours, prices, strict=True) if price is None and kwh.get(hour)
    )
    known = [price for price in map(market.hour, segment.period.hours()) if price is not None]
    if unpriced and not known:
        raise CannotPrice("no_market_prices", date=segment.period.first)
    mean = sum(known, ZERO) / len(known) if known else ZERO
    return [mean if price is None else price for price in prices], unpriced


def indexed_amount(
    segment: Segment, hours: range, kwh: Mapping[int, Decimal], prices: list[Decimal]
) -> Decimal:
    """Return the charge for some hours, unrounded."""
    used = list(map(kwh.get, hours, repeat(ZERO), strict=False))
    at_market = sum(map(mul, used, prices, strict=True), ZERO)
    return segment.offer.rates.normal * sum(used, ZERO) + indexed_rate(segment, at_market)
