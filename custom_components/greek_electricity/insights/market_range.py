"""Where the market stands, how low or high its next year may be, and its hours in that year."""

from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ..base.calendar import DAY, ONE_DAY, Moment, Period, add_months, midnight
from ..base.money import KWH_PER_MWH, ZERO, to_price
from ..base.notes import Note, estimate, month_name
from ..billing.estimates import whole_mean
from ..billing.inputs import PricingInputs
from ..market.view import Market, MarketView

_RECENT_DAYS, _FEWEST_DAYS = 30, 3
# Of the lower, and of the higher, of the last month's and the last year's mean.
_LOW, _HIGH = Decimal("0.75"), Decimal("1.25")
# With fewer of last year's days than this, their hours say little about the year's.
_FEWEST_SHAPED_DAYS = 7


class MarketRange(NamedTuple):
    """Mean market prices in EUR/kWh: now, and the least and the most to expect over a year."""

    level: Decimal
    low: Decimal
    high: Decimal
    notes: tuple[Note, ...] = ()


def market_range(pricing: PricingInputs, today: date) -> MarketRange:
    """Bound the next year's mean. It may stay where it is, or return to last year's."""
    days = (pricing.market.daily_mean(today - ONE_DAY * age) for age in range(_RECENT_DAYS))
    recent = [mean for mean in days if mean is not None]
    months = (add_months(today, -back, 1) for back in range(1, 13))
    means = [mean for month in months if (mean := whole_mean(pricing, month))]
    notes: tuple[Note, ...] = ()
    if len(recent) >= _FEWEST_DAYS:
        level = sum(recent, ZERO) / len(recent) / KWH_PER_MWH
    else:
        last = pricing.catalogue.market_means.nearest(today)
        level, notes = last.mean, (estimate("market_level_old", month=month_name(last.start)),)
    usual = sum(means, ZERO) / len(means) if means else level
    low, high = _LOW * min(level, usual), _HIGH * max(level, usual)
    return MarketRange(to_price(level), to_price(low), to_price(high), notes)


def market_ahead(market: Market, ahead: Period, level: Decimal) -> tuple[Market, int]:
    """Return a market that repeats last year's hours at today's level, and the days that it lacks.

    Those take the usual price of their hour. With too few days, the market stays as it is.
    """
    past = Period(ahead.first - ONE_DAY * ahead.days, ahead.first - ONE_DAY)
    means = {day: mean for day in past.dates() if (mean := market.daily_mean(day)) is not None}
    if len(means) < _FEWEST_SHAPED_DAYS or (total := sum(means.values(), ZERO)) <= 0:
        return market, ahead.days
    scale = (level * KWH_PER_MWH * len(means) / total).quantize(Decimal("0.0001"))

    @cache
    def usual(second_of_day: int) -> Decimal:
        prices = (
            market.hour(midnight(day) - midnight(day) % DAY + DAY + second_of_day) for day in means
        )
        known = [price for price in prices if price is not None]
        return round(sum(known, ZERO) / len(known), 2) if known else total / len(means)

    lag = ahead.days * DAY

    def price(hour: Moment) -> Decimal:
        known = market.hour(hour - lag)
        return (usual(hour % DAY) if known is None else known) * scale

    return MarketView(market, hour=price), ahead.days - len(means)
