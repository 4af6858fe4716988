"""The power charges of supplies on the hourly-meter table."""

from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from heapq import nlargest

from dateutil.easter import EASTER_ORTHODOX, easter

from ..base.calendar import HOUR, QUARTER, Period, clock_hours, local
from ..base.money import ZERO
from ..catalogue.model import Holidays, Windows
from ..usage.model import Usage
from .regulated import is_waived
from .segments import Segment

_SATURDAY = 5


@lru_cache(maxsize=1024)
def _peak_hours_on(windows: Windows, holidays: Holidays, day: date) -> frozenset[int]:
    sunday = easter(day.year, EASTER_ORTHODOX)
    if (
        day.weekday() >= _SATURDAY
        or f"{day:%m-%d}" in holidays.fixed
        or any(day == sunday + timedelta(days=offset) for offset in holidays.easter)
    ):
        return frozenset()
    return windows.on(day)


@lru_cache(maxsize=16)
def _peak_hours_in(windows: Windows, holidays: Holidays, year: int) -> int:
    days = Period(date(year, 1, 1), date(year, 12, 31)).dates()
    return sum(len(_peak_hours_on(windows, holidays, day)) for day in days)


def _holidays(segment: Segment) -> Holidays:
    return segment.pricing.catalogue.holidays.nearest(segment.day)


def is_peak(segment: Segment, windows: Windows | None, hour: int) -> bool:
    """Tell whether an hour lies in a peak window of a working day."""
    if windows is None:
        return False
    time = local(hour)
    return time.hour in _peak_hours_on(windows, _holidays(segment), time.date())


def peak_hours(segment: Segment, windows: Windows | None, hours: range) -> list[int]:
    """Return those of a segment's hours that lie in a peak window."""
    if windows is None:
        return []
    holidays = _holidays(segment)
    return [
        hour
        for day in segment.span.dates()
        for hour in clock_hours(day, _peak_hours_on(windows, holidays, day))
        if hour in hours
    ]


def distribution_peak_rate(segment: Segment) -> Decimal:
    """Return the charge on a kWh used in the network's peak hours.

    The list's rate × mean peak power × the period's share of the year's peak hours
    comes to the same as this rate on each such kWh.
    """
    rates = segment.distribution
    if rates.peaks is None or is_waived(segment, "power"):
        return ZERO
    hours = _peak_hours_in(rates.peaks, _holidays(segment), segment.span.first.year)
    return rates.per_peak_kw_year / hours


def distribution_peak_kwh(segment: Segment, usage: Usage, until: int) -> Decimal:
    """Return the kWh used in the network's peak hours."""
    peaks = peak_hours(segment, segment.distribution.peaks, segment.span.hours(until))
    return sum((usage.hours.get(hour, ZERO) for hour in peaks), ZERO)


def chargeable_power(usages: list[tuple[Segment, Usage]], until: int) -> tuple[Decimal, bool]:
    """Return the period's kW for transmission, and whether quarter-hours gave it."""
    quarters: list[Decimal] = []
    measured = True
    for segment, usage in usages:
        for hour in peak_hours(segment, segment.transmission.peaks, segment.span.hours(until)):
            starts = range(hour, hour + HOUR, QUARTER)
            if all(start in usage.quarters for start in starts):
                quarters += [usage.quarters[start] for start in starts]
            elif usage.knows(hour):
                kwh = usage.hours.get(hour, ZERO)
                quarters += [kwh / len(starts)] * len(starts)
                # The hour still running has no last quarter yet.
                measured = measured and (not kwh or hour + HOUR >= until)
    count = max(segment.transmission.peak_quarters for segment, _ in usages)
    highest = nlargest(count, quarters)
    mean = sum(highest, ZERO) / len(highest) if highest else ZERO
    return mean * (HOUR // QUARTER), measured
