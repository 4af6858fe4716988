"""Turn one sensor's rows into its series, whatever kind of sensor it is."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby, pairwise
from operator import attrgetter

from ..base.calendar import FIVE_MINUTES, HOUR, Moment, hour_of
from .counter import CounterModel, Step, Verdict
from .fine_rows import FineHours, by_hour, refined, worth_keeping
from .habits import LUMPS_APART
from .jumps import Downtime
from .moves import ROUNDING
from .plausible import NOISE, Plausible
from .rows import Millionths, Row
from .spreading import Jump, Series, place


class Kind(Enum):
    """How a statistic tells energy."""

    COUNTER = auto()
    POWER = auto()
    IMPORTED = auto()  # a counter that another integration fills in afterwards
    HEDNO = auto()  # the same, from the one that leaves out a day that it cannot read

    @property
    def is_late(self) -> bool:
        """Tell whether zeros at its end mean "not delivered yet"."""
        return self in (Kind.IMPORTED, Kind.HEDNO)


@dataclass(frozen=True)
class Memory:
    """What is known of a sensor's past beyond its hourly rows."""

    jumps: Sequence[Jump] = ()
    fine_hours: FineHours = field(default_factory=dict)
    # What a power sensor measured in the hours that it saw only part of.
    partial_hours: Mapping[Moment, Millionths] = field(default_factory=dict)
    answers: Mapping[Moment, bool] = field(default_factory=dict)  # was that hour's doubt real?
    is_net: bool = False  # it has been seen to count export too


@dataclass(frozen=True)
class Worked:
    """A sensor's series, and what its five-minute rows add to its memory."""

    series: Series
    fine_steps: Sequence[Step] = ()  # those of its steps that the latest five-minute rows show
    fine_hours: FineHours = field(default_factory=dict)
    partial_hours: Mapping[Moment, Millionths] = field(default_factory=dict)


@dataclass(frozen=True)
class SensorRows:
    """A sensor's rows. Those of a power sensor have their own energy in the place of a sum."""

    kind: Kind
    hourly: list[Row]
    fine: list[Row]  # the latest five-minute rows, from the start of an hour

    @property
    def open_rows(self) -> list[Row]:
        """Return the five-minute rows that no hourly row covers yet."""
        closed_until = self.hourly[-1].end if self.hourly else 0
        return [row for row in self.fine if row.start >= closed_until]

    def fine_among(self, steps: Sequence[Step]) -> Sequence[Step]:
        """Return the steps that fall in the time of the five-minute rows."""
        if not self.fine:
            return ()
        return steps[bisect_left(steps, self.fine[0].start, key=lambda step: step.row.start) :]

    def fine_series(
        self, plausible: Plausible, slot: int = FIVE_MINUTES, *, is_signed: bool = False
    ) -> Series:
        """Return what the five-minute rows alone show."""
        if self.kind is Kind.POWER:
            return place(_spanning(self.fine, slot), _power_steps(self.fine, plausible), (), {})
        # The row before them gives the first its own energy.
        before = bisect_left(self.hourly, (self.fine[0].start,)) if self.fine else 0
        rows = self.hourly[:before][-1:] + self.fine
        model = CounterModel(rows, plausible, is_known_net=is_signed)
        steps = (step for step in model.steps() if step.row is not rows[0])
        series = place(_spanning(rows[1:], slot), steps, (), {})
        series.estimated |= _gaps(self.fine, slot)
        return series


def work_out_counter(
    rows: SensorRows, memory: Memory, plausible: Plausible, *, has_lumps: bool
) -> Worked:
    """Return a counter's series. `has_lumps` is for a home's: a device may well run once a day."""
    fine = by_hour(rows.hourly, rows.fine)
    if rows.kind.is_late:
        # Their states vary in meaning.
        finest = [row._replace(state=row.sum) for row in rows.hourly]
    else:
        finest = refined(rows.hourly, {**memory.fine_hours, **fine}) + rows.open_rows
    if rows.kind is Kind.COUNTER and (worked := _faultless(rows, finest, memory, plausible)):
        return worked
    has_lumps = has_lumps and rows.kind is not Kind.HEDNO
    model = CounterModel(finest, plausible, has_lumps=has_lumps, is_known_net=memory.is_net)
    series, steps = _spanning(finest), list(model.steps())
    series.is_signed = model.is_net
    if rows.kind is Kind.HEDNO:
        series.missing = _gaps(finest)
        steps = [step._replace(since=step.row.start) for step in steps]
    place(series, steps, memory.jumps, memory.answers)
    if last := next((step for step in reversed(steps) if step.amount), None):
        is_counted = last.verdict is not Verdict.UNLIKELY
        is_gap = len(finest) > 1 and finest[-1] is last.row and finest[-2].end < last.row.start
        if is_counted and not is_gap and last.row.end - last.since >= LUMPS_APART:
            # The flat rows since then say nothing: the next lump will cover them.
            series.end, series.lump_seconds = last.row.end, last.row.end - last.since
    eventful = model.eventful_rows() if fine else set()
    if model.is_net:
        eventful.update(_catch_ups(steps, memory.jumps))
    return Worked(series, rows.fine_among(steps), worth_keeping(fine, eventful))


def _catch_ups(steps: Iterable[Step], jumps: Iterable[Jump]) -> Iterator[Moment]:
    """Yield the rows around late energy, which an hourly row would net against the rest."""
    yield from (jump.seen for jump in jumps)
    for step in steps:
        if step.since < step.row.start:
            yield from (step.since - FIVE_MINUTES, step.row.start)


def _faultless(
    rows: SensorRows, finest: Sequence[Row], memory: Memory, plausible: Plausible
) -> Worked | None:
    """Work out a counter that only ever rose a little, faster than the model."""
    if not finest:
        return None
    series, moved = _spanning(finest), finest[0].end
    most = {seconds: plausible.most_in(seconds) for seconds in (FIVE_MINUTES, HOUR)}
    with_jumps = {hour_of(jump.seen) for jump in memory.jumps}
    steps = list(CounterModel(finest[:1], plausible).steps())
    for before, row in pairwise(finest):
        start, end, total, state = row
        rise = state - before.state
        if not 0 <= rise <= most.get(end - start, 0) or abs(total - before.sum - rise) > ROUNDING:
            return None
        if not rise:
            continue
        if start - moved >= LUMPS_APART - HOUR:
            return None
        moved, hour = end, start - start % HOUR
        if before.end < start or end - start < HOUR or hour in with_jumps:
            steps.append(Step(row, rise, before.end))
        else:
            series.amounts[hour] += rise
    place(series, steps, memory.jumps, {})
    series.moved, series.is_signed = moved if series.amounts else None, memory.is_net
    return Worked(series, rows.fine_among(steps))


def work_out_power(
    rows: SensorRows, memory: Memory, plausible: Plausible, downtimes: Sequence[Downtime]
) -> Worked:
    """Return a power sensor's series. What it did not see is missing, and never made up."""
    made_up = _made_up(rows.fine, downtimes)
    partial = _partial_hours(rows, made_up)
    known = {**partial, **memory.partial_hours}
    closed, seen_in_part = rows.hourly.copy(), set()
    for hour, energy in known.items():
        index = bisect_left(closed, (hour,))
        if index < len(closed) and closed[index].start == hour:
            closed[index] = closed[index]._replace(sum=energy)
            seen_in_part.add(hour)
    open_rows = [row for row in rows.open_rows if row not in made_up]
    finest = closed + open_rows
    series, most, too_large = _spanning(finest), plausible.most_in(HOUR), []
    # Nearly every row is a whole hour of an ordinary size, which needs no step of its own.
    for start, end, energy, _ in closed:
        if not -most <= energy <= most:
            too_large.append(Row(start, end, energy, 0))
        elif energy:
            series.amounts[start] = energy
    place(series, _power_steps(too_large + open_rows, plausible), (), memory.answers)
    series.moved = next((row.end for row in reversed(finest) if row.sum), None)
    series.is_signed = True
    # The hour in which a sensor begins is partial, and the bill says that already.
    series.missing = _gaps(finest) | (seen_in_part - {series.start})
    fine_steps = _power_steps((row for row in rows.fine if row not in made_up), plausible)
    return Worked(series, list(fine_steps), partial_hours=partial)


def _partial_hours(rows: SensorRows, made_up: Collection[Row]) -> dict[Moment, Millionths]:
    """Find the hours with rows missing, whose mean the recorder takes for the whole hour's."""
    if not rows.fine:
        return {}
    lately = bisect_left(rows.hourly, (hour_of(rows.fine[0].start) - HOUR,))
    closed, partial = {row.start for row in rows.hourly[lately:]}, {}
    for hour, group in groupby(rows.fine, lambda row: hour_of(row.start)):
        seen = [row for row in group if row not in made_up]
        may_be_purged = hour == hour_of(rows.fine[0].start) and hour - HOUR in closed
        if hour in closed and len(seen) < HOUR // FIVE_MINUTES and not may_be_purged:
            partial[hour] = sum(row.sum for row in seen)
    return partial


def _made_up(fine: Sequence[Row], downtimes: Sequence[Downtime]) -> set[Row]:
    """Return the rows that the recorder filled in afterwards, from the last value before a stop."""
    found: set[Row] = set()
    for start, end in downtimes:
        if inside := [row for row in reversed(fine) if start <= row.start and row.end <= end]:
            found.update(next(groupby(inside, attrgetter("sum")))[1])
    return found


def _power_steps(rows: Iterable[Row], plausible: Plausible) -> Iterator[Step]:
    for row in rows:
        if row.sum:
            is_possible = abs(row.sum) < NOISE or plausible.is_possible(
                abs(row.sum), row.end - row.start
            )
            yield Step(row, row.sum, row.start, Verdict.USED if is_possible else Verdict.UNLIKELY)


def _spanning(rows: Sequence[Row], slot: int = HOUR) -> Series:
    return Series(slot, start=rows[0].start, end=rows[-1].end) if rows else Series(slot)


def _gaps(rows: Sequence[Row], slot: int = HOUR) -> set[Moment]:
    return {
        start
        for before, row in pairwise(rows)
        if before.end < row.start
        for start in range(before.end - before.end % slot, row.start, slot)
    }
