"""Checks that the three parsers share."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Final

from ..base.calendar import HOUR, QUARTER, Period
from ..base.fetch_errors import BadReplyError
from .days import interval_starts
from .series import MarketDay

# Well beyond the limits of the coupled market, which rise after price spikes.
_IMPOSSIBLE_PRICE: Final = 20_000


def to_price(value: object) -> Decimal:
    """Return a reply's number as a price in EUR/MWh."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise BadReplyError("a price is not a number")
    try:
        number = float(value)
    except ValueError, OverflowError:
        raise BadReplyError("a price is not a number") from None
    if not abs(number) < _IMPOSSIBLE_PRICE:
        raise BadReplyError("a price is impossible")
    # Rounding drops the noise of binary fractions; adding zero drops the sign of -0.
    return Decimal(repr(round(number, 4) + 0.0))


def complete_days(
    quarters: Mapping[int, Decimal | None],
    hours: Mapping[int, Decimal | None],
    first: date,
    last: date,
    source: str,
) -> list[MarketDay]:
    """Return the days from first to last that have every quarter-hour or every hour."""
    days = []
    for day in Period(first, last).dates():
        for known, seconds in ((quarters, QUARTER), (hours, HOUR)):
            starts = interval_starts(day, seconds)
            prices = [p for start in starts if (p := known.get(start)) is not None]
            if len(prices) == len(starts):
                days.append(MarketDay.from_prices(day, source, prices))
                break
    return days
