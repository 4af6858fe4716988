"""Which statistics measure a supply, and when."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from ..billing.calendar import HOUR, ONE_DAY, Period, day_of, hour_of
from ..billing.money import ZERO
from ..billing.usage import Usage, Volumes
from ..catalogue.model import Timeline, Zones
from .rows import MILLIONTHS
from .spreading import Series

FOR_GOOD = 2**62
_MILLIONTH = Decimal(1) / MILLIONTHS


@dataclass(frozen=True)
class MeterSet:
    """The statistics that measure a supply up to the start of an hour."""

    energy: tuple[str, ...]
    reduced: tuple[str, ...] = ()
    until: int = FOR_GOOD
    # The next set began somewhere in the hour at `until`, not at its start.
    shares_hour: bool = False

    @property
    def sources(self) -> tuple[str, ...]:
        """Return every statistic of the set."""
        return self.energy + self.reduced


@dataclass(frozen=True)
class Unrecorded:
    """What the user says was used in a period before the meter's history begins."""

    hours: range
    used: Volumes
    # Hours that the user's reading included, and that the meter had not yet delivered.
    awaited: range
    zones: Timeline[Zones] | None


@dataclass(frozen=True)
class Meters:
    """A supply's meters over time, oldest first."""

    sets: tuple[MeterSet, ...]
    unrecorded: Unrecorded | None = None

    @property
    def current(self) -> tuple[str, ...]:
        """Return the statistics in use now."""
        return self.sets[-1].sources

    def sources_since(self, moment: int) -> list[str]:
        """Return the statistics that count at any time from a moment on."""
        counting = (each for each in self.sets if each.until + HOUR > moment)
        return list(dict.fromkeys(source for each in counting for source in each.sources))


def to_kwh(amount: int) -> Decimal:
    """Convert from millionths."""
    return amount * _MILLIONTH


def combine(meters: Meters, series: Mapping[str, Series], late: set[str]) -> Usage:
    """Add the meters together. `late` are those whose zeros mean "not delivered yet"."""
    amounts: Counter[int] = Counter()
    reduced: Counter[int] = Counter()
    estimated: set[int] = set()
    spans: list[tuple[int, int]] = []
    missing: set[int] = set()
    incomplete: list[range] = []
    since = 0
    for index, each in enumerate(meters.sets):
        own = {source: series.get(source, Series()) for source in each.sources}
        for source, found in own.items():
            first, until = _window(meters.sets, index, source, series, since)
            estimated.update(hour for hour in found.estimated if first <= hour < until)
            counted = {hour: kwh for hour, kwh in found.amounts.items() if first <= hour < until}
            amounts.update(counted)
            if each.reduced:
                reduced.update(counted if source in each.reduced else dict.fromkeys(counted, 0))
        if span := _known_span(list(own.values()), since, each.until):
            for found in own.values():
                incomplete += _lacking(found, *span)
            if own.keys() <= late:
                span = _delivered(amounts, *span, missing)
            spans += [span] if span else []
        since = each.until
    for (_, end), (start, _) in pairwise(spans):
        missing.update(range(hour_of(end + HOUR - 1), hour_of(start), HOUR))
    return Usage(
        hours={hour: to_kwh(amount) for hour, amount in amounts.items()},
        reduced={hour: to_kwh(amount) for hour, amount in reduced.items()},
        start=spans[0][0] if spans else None,
        recorded_from=spans[0][0] if spans else None,
        end=spans[-1][1] if spans else None,
        missing=frozenset(missing),
        incomplete=tuple(filter(None, incomplete)),
        estimated=frozenset(estimated),
    )


def _window(
    sets: Sequence[MeterSet], index: int, source: str, series: Mapping[str, Series], since: int
) -> tuple[int, int]:
    """Return the hours in which a source counts for a set.

    In the hour of a replacement both meters count, unless the old one carries on: then
    it has measured the whole hour.
    """
    each, until = sets[index], sets[index].until
    if each.shares_hour and source not in sets[index + 1].sources:
        until += HOUR
    if index and (earlier := sets[index - 1]).shares_hour and source not in earlier.sources:
        gone = (series.get(old) for old in earlier.sources if old not in each.sources)
        if any(old and old.amounts.get(since + HOUR) for old in gone):
            since += HOUR
    return since, until


def _known_span(series: list[Series], since: int, until: int) -> tuple[int, int] | None:
    """Return the time for which any of a set's meters has history."""
    starts = [each.start for each in series if each.start is not None]
    ends = [each.end for each in series if each.end is not None]
    if not starts:
        return None
    start, end = max(since, hour_of(min(starts))), min(until, max(ends))
    return (start, end) if start < end else None


def _lacking(series: Series, start: int, end: int) -> Iterator[range]:
    """Yield the hours of a span that lie outside one meter's history."""
    yield range(start, min(end, end if series.start is None else hour_of(series.start)), HOUR)
    if series.end is not None:
        # One that is imported each hour lags the others, which is no fault.
        yield range(max(start, hour_of(series.end)), end - HOUR, HOUR)


def _delivered(
    amounts: Mapping[int, int], start: int, end: int, missing: set[int]
) -> tuple[int, int] | None:
    """Cut trailing zeros off a span, and add its days of zeros to `missing`."""
    if not (moving := [hour for hour in range(start, end, HOUR) if amounts.get(hour)]):
        return None
    days = {day_of(hour) for hour in moving}
    for day in Period(day_of(start - 1) + ONE_DAY, day_of(moving[-1])).dates():
        if day not in days:
            missing.update(Period(day, day).hours())
    return start, moving[-1] + HOUR


def with_unrecorded(usage: Usage, unrecorded: Unrecorded) -> Usage:
    """Spread the kWh that the user entered over their hours, where those are still unrecorded."""
    before, used = unrecorded.hours, unrecorded.used
    if usage.start is None or not before.start < usage.start <= before.stop:
        return usage
    hours, reduced = dict(usage.hours), dict(usage.reduced)
    arrived = usage.total(unrecorded.awaited, unrecorded.zones)
    left = Volumes(*(max(ZERO, kwh - less) for kwh, less in zip(used, arrived, strict=True)))
    for target, kwh in ((hours, left.of(None)), (reduced, left.reduced)):
        part = Series()
        part.spread(int(kwh * MILLIONTHS), before.start, before.stop)
        target |= {hour: to_kwh(each) for hour, each in part.amounts.items() if hour < usage.start}
    estimated = usage.estimated.union(range(before.start, usage.start, HOUR))
    return replace(usage, hours=hours, reduced=reduced, start=before.start, estimated=estimated)
