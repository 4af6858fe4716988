"""Which market days a Greek household needs at a given moment."""

from datetime import date, datetime, time
from typing import Final

from ..base.calendar import ATHENS, ONE_DAY, Period, athens_day

# The preliminary results usually appear at 13:56.
_EARLIEST_PUBLICATION: Final = time(13, 45)
FIRST_MARKET_DAY: Final = date(2020, 11, 1)


def current_days(now: float) -> list[date]:
    """Return today's two market days and, once it may be out, tomorrow's."""
    today = athens_day(now)
    days = [today, today - ONE_DAY]
    if now >= _publication_on(today):
        days.append(today + ONE_DAY)
    return days


def next_publication(now: float) -> float:
    """Return when the next market day may appear."""
    today = athens_day(now)
    moment = _publication_on(today)
    return moment if now < moment else _publication_on(today + ONE_DAY)


def market_days(first: date, last: date, now: float) -> list[date]:
    """Return the market days under an Athens date range that can exist by now."""
    earliest = max(first, FIRST_MARKET_DAY + ONE_DAY) - ONE_DAY
    return list(Period(earliest, min(last, max(current_days(now)))).dates())


def _publication_on(day: date) -> float:
    return datetime.combine(day, _EARLIEST_PUBLICATION, ATHENS).timestamp()
