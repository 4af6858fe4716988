"""How far a monthly price is likely to have moved since it was last known."""

from datetime import date
from decimal import Decimal
from statistics import linear_regression
from typing import NamedTuple

from ..base.calendar import Period, add_months
from ..base.money import KWH_PER_MWH, ZERO, to_price
from ..catalogue.products import Product
from .inputs import PricingInputs
from .mechanism import FIRST_MONTH, MONTHS_CARRIED, mechanism_of

# The share of a change in the mechanism that reaches the final price, because the
# promotion absorbs the rest. scripts/backtest fits it.
PASS_THROUGH = Decimal("0.2")
# What an ex-post price moves by for each euro of the market's mean. A product's own months
# decide it within these bounds, once it has enough of them.
USUAL_SLOPE, _LOWEST_SLOPE, _HIGHEST_SLOPE = 1.2, 1.0, 1.5
_MONTHS_FOR_SLOPE = 6
# The range, in EUR/kWh: so much after a month, growing with the root of the months, and a share
# of the move. scripts/backtest measures how often it holds.
_DRIFT, _SHARE_OF_MOVE = Decimal("0.015"), Decimal("0.25")
_FEWEST_DAYS = 3


class PriceMove(NamedTuple):
    """A change in a price per kWh, and how far off it may be either way."""

    shift: Decimal
    margin: Decimal


def mechanism_shift(
    pricing: PricingInputs,
    product: Product,
    price: Decimal,
    months: tuple[date, date],
    pass_through: Decimal,
) -> Decimal | None:
    """Estimate how far a price with a mechanism moved from one month to another."""
    known, month = months
    if not product.mechanisms or month < FIRST_MONTH:
        return None
    before = mechanism_of(product, pricing.market, known)
    now = mechanism_of(product, pricing.market, month)
    if before is None or now is None:
        return None
    change = now - before
    shift = pass_through * change
    if (base := product.lists.nearest(known).base) is not None:
        # A promotion can shrink to nothing, but no further.
        shift = min(shift, change + max(ZERO, base + before - price))
    return to_price(max(shift, -price))


def market_move(
    pricing: PricingInputs, product: Product, known: date, month: date
) -> PriceMove | None:
    """Estimate how far an ex-post price moved with the market's monthly mean."""
    before = whole_mean(pricing, known)
    recent = (_mean_so_far(pricing, add_months(month, -back)) for back in range(MONTHS_CARRIED))
    now = next(filter(None, recent), None)
    if before is None or now is None:
        return None
    shift = _slope(pricing, product) * (now - before)
    months = abs((month.year - known.year) * 12 + month.month - known.month)
    margin = _DRIFT * Decimal(months).sqrt() + _SHARE_OF_MOVE * abs(shift)
    return PriceMove(to_price(shift), to_price(margin))


def bundled_mean(pricing: PricingInputs, month: date) -> Decimal | None:
    """Return a month's market mean, if the catalogue has it."""
    row = pricing.catalogue.market_means.on(month)
    return row.mean if row and row.start == month else None


def whole_mean(pricing: PricingInputs, month: date) -> Decimal | None:
    """Return the market mean of a month that is over."""
    return bundled_mean(pricing, month) or pricing.market.month_mean(month)


def _mean_so_far(pricing: PricingInputs, month: date) -> Decimal | None:
    if (whole := whole_mean(pricing, month)) is not None:
        return whole
    days = map(pricing.market.daily_mean, Period.month_of(month).dates())
    known = [mean for mean in days if mean is not None]
    return sum(known, ZERO) / len(known) / KWH_PER_MWH if len(known) >= _FEWEST_DAYS else None


def _slope(pricing: PricingInputs, product: Product) -> Decimal:
    price_at = {
        float(mean): float(listed.prices.bands[-1])
        for listed in product.lists
        if listed.is_complete and (mean := whole_mean(pricing, listed.start)) is not None
    }
    slope = USUAL_SLOPE
    if len(price_at) >= _MONTHS_FOR_SLOPE:
        slope = linear_regression(list(price_at), list(price_at.values())).slope
    return Decimal(f"{min(max(slope, _LOWEST_SLOPE), _HIGHEST_SLOPE):.3f}")
