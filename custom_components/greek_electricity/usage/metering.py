"""A supply's usage, as it was read from its meters."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..base.calendar import FIVE_MINUTES, Moment, hour_of
from .combining import combine
from .fine_rows import FineHours
from .jumps import Downtime
from .meters import Meters
from .model import Usage
from .netting import NettedGroup, both_ways
from .rows import Millionths
from .sources import Kind, Memory, SensorRows, Worked, work_out_counter, work_out_power
from .spreading import Jump, Series, place

# The recorder closes an hour this many seconds after it ends.
_RECORDER_DELAY = 10


@dataclass(frozen=True)
class Remembered:
    """What five-minute rows showed before the recorder purged them. Most of it is by sensor."""

    jumps: Mapping[str, Sequence[Jump]] = field(default_factory=dict)
    fine_hours: Mapping[str, FineHours] = field(default_factory=dict)
    partial_hours: Mapping[str, Mapping[Moment, Millionths]] = field(default_factory=dict)
    both_ways: Mapping[str, Mapping[Moment, Millionths]] = field(default_factory=dict)  # by group
    net_counters: frozenset[str] = frozenset()
    downtimes: Sequence[Downtime] = ()


@dataclass(frozen=True, eq=False)
class Metering:
    """A supply's usage, with what each sensor gave."""

    usage: Usage = field(default_factory=Usage)
    series: Mapping[str, Series] = field(default_factory=dict)
    rows: Mapping[str, SensorRows] = field(default_factory=dict)
    learnt: Remembered = field(default_factory=Remembered)  # from the latest five-minute rows
    is_netted: bool = False  # so its import is what no single sensor shows

    def awaits_last_row(self, now: Moment) -> bool:
        """Tell whether the hour has just turned, and the recorder is about to close it."""
        hour = hour_of(now)
        return self.usage.end == hour - FIVE_MINUTES and now < hour + _RECORDER_DELAY


def work_out_metering(
    meters: Meters, rows: Mapping[str, SensorRows], past: Remembered, *, is_home: bool = True
) -> Metering:
    """Turn the rows of a home's sensors, or of one device's, into usage."""
    worked, memories = {}, {}
    for source, found in rows.items():
        memory = memories[source] = Memory(
            past.jumps.get(source, ()),
            past.fine_hours.get(source, {}),
            past.partial_hours.get(source, {}),
            meters.answers.get(source, {}),
            source in past.net_counters,
        )
        if found.kind is Kind.POWER:
            worked[source] = work_out_power(found, memory, meters.plausible, past.downtimes)
        else:
            worked[source] = work_out_counter(found, memory, meters.plausible, has_lumps=is_home)
    series = {source: each.series for source, each in worked.items()}
    groups = {NettedGroup.of(meter_set, defaultdict(Series, series)) for meter_set in meters.sets}
    hidden = {
        group.key: _larger(
            _both_ways(group, rows, worked, memories), past.both_ways.get(group.key, {})
        )
        for group in groups
        if group.inward
    }
    late = {source for source, found in rows.items() if found.kind.is_late}
    # The hour in progress is worked out anew each time, and kept only once it is over.
    open_hour = hour_of(max((each.fine[-1].end for each in rows.values() if each.fine), default=0))
    learnt = Remembered(
        net_counters=frozenset(
            source
            for source in series
            if series[source].is_signed and rows[source].kind is Kind.COUNTER
        ),
        fine_hours={source: each.fine_hours for source, each in worked.items()},
        partial_hours={source: each.partial_hours for source, each in worked.items()},
        both_ways={
            key: {hour: amount for hour, amount in hours.items() if hour < open_hour}
            for key, hours in hidden.items()
        },
    )
    return Metering(combine(meters, series, late, hidden), series, rows, learnt, bool(hidden))


def _both_ways(
    group: NettedGroup,
    rows: Mapping[str, SensorRows],
    worked: Mapping[str, Worked],
    memories: Mapping[str, Memory],
) -> dict[Moment, Millionths]:
    """Net a group by five minutes, in the hours for which every sensor has such rows."""
    sources = (*group.inward, *group.outward)
    starts = [found.fine[0].start for found in map(rows.get, sources) if found and found.fine]
    if len(starts) < len(sources):
        return {}
    # The steps are those of the hourly series, so late energy lands in the same hours in both.
    fine = {
        source: place(
            Series(FIVE_MINUTES),
            worked[source].fine_steps,
            memories[source].jumps,
            memories[source].answers,
        )
        for source in sources
    }
    return {
        hour: amount
        for hour, amount in both_ways(group, fine).items()
        if hour >= hour_of(max(starts))
    }


def _larger(
    latest: Mapping[Moment, Millionths], kept: Mapping[Moment, Millionths]
) -> dict[Moment, Millionths]:
    """Merge what went both ways. A purge only takes from an hour, and late energy only adds."""
    return {**kept, **{hour: max(amount, kept.get(hour, 0)) for hour, amount in latest.items()}}
