"""The exchange's days, which are Central European: they start at 01:00 in Athens."""

from collections.abc import Collection
from datetime import date, datetime
from typing import Final
from zoneinfo import ZoneInfo

from ..base.calendar import ONE_DAY

MARKET_ZONE: Final = ZoneInfo("Europe/Brussels")


def day_start(day: date) -> int:
    """Return the moment at which a market day begins."""
    return int(datetime(day.year, day.month, day.day, tzinfo=MARKET_ZONE).timestamp())


def market_day(moment: int) -> date:
    """Return the market day that a moment falls in."""
    return datetime.fromtimestamp(moment, MARKET_ZONE).date()


def interval_starts(day: date, seconds: int) -> range:
    """Return the starts of a market day's intervals of the given length."""
    return range(day_start(day), day_start(day + ONE_DAY), seconds)


def describe_ranges(days: Collection[date]) -> list[str]:
    """Return the runs of consecutive days, as ISO 8601 intervals."""
    firsts = sorted(day for day in days if day - ONE_DAY not in days)
    lasts = sorted(day for day in days if day + ONE_DAY not in days)
    return [f"{first}/{last}" for first, last in zip(firsts, lasts, strict=True)]
