"""Split what a set of sensors measured into import, export and production.

Phases are netted against each other before the split, as a utility's meter is taken to do.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..base.calendar import HOUR, Moment, hour_of
from .meters import MeterSet
from .rows import Millionths
from .spreading import Series

_PHASES = 3


class Flows(NamedTuple):
    """Each flow's series, by source. None has a negative amount."""

    imported: dict[str, Series]
    exported: dict[str, Series]
    produced: dict[str, Series]


class NettedGroup(NamedTuple):
    """Sensors that are netted against each other."""

    inward: tuple[str, ...]
    outward: tuple[str, ...]

    @classmethod
    def of(cls, meter_set: MeterSet, series: Mapping[str, Series]) -> NettedGroup:
        """Return the signed sensors of a set, or its counters of import and export by phase."""
        export = tuple(source for source in meter_set.export if source not in meter_set.energy)
        if export and len(meter_set.energy) >= _PHASES:
            return cls(meter_set.energy, export)
        signed = (source for source in meter_set.energy if series[source].is_signed)
        return cls(tuple(signed), ())

    @property
    def key(self) -> str:
        """Return the name under which it is remembered."""
        return f"{' '.join(sorted(self.inward))},{' '.join(sorted(self.outward))}"

    @classmethod
    def renamed_key(cls, key: str, old: str, new: str) -> str:
        """Return a group's key once one of its sensors has another name."""
        sides = (side.split() for side in key.split(","))
        return cls(*(tuple(new if name == old else name for name in side) for side in sides)).key

    def net(self, series: Mapping[str, Series]) -> Mapping[Moment, Millionths]:
        """Return import less export in each slot."""
        if len(self.inward) == 1 and not self.outward:
            return series[self.inward[0]].amounts
        net: Counter[int] = Counter()
        for source in self.inward:
            net.update(series[source].amounts)
        for source in self.outward:
            net.subtract(series[source].amounts)
        return net


def both_ways(group: NettedGroup, fine: Mapping[str, Series]) -> dict[Moment, Millionths]:
    """Return the energy that went both in and out within each hour, which its total hides."""
    inward: Counter[int] = Counter()
    outward: Counter[int] = Counter()
    for start, amount in group.net(fine).items():
        (inward if amount > 0 else outward)[hour_of(start)] += abs(amount)
    return dict(inward & outward)


def flows_of(
    meter_set: MeterSet,
    series: Mapping[str, Series],
    hidden: Mapping[str, Mapping[Moment, Millionths]],
) -> Flows:
    """Return a set's flows. `hidden` has what went both ways, by group and hour."""
    group = NettedGroup.of(meter_set, series)
    apart = [source for source in meter_set.sources if source not in group.inward]
    imported, exported, produced = (
        {source: _one_way(series[source]) for source in sources}
        for sources in (apart, meter_set.export, meter_set.production)
    )
    if not group.inward:
        return Flows(imported, exported, produced)
    net, both = group.net(series), hidden.get(group.key, {})
    first = series[group.inward[0]]
    was_read = range(hour_of(first.start or 0), first.end or 0, HOUR)

    def towards(sign: int, sources: Sequence[str]) -> dict[str, Series]:
        """Give the group's whole flow to its first sensor. The others still tell their gaps."""
        amounts = _above_zero(net) if sign > 0 else _below_zero(net)
        for hour in filter(was_read.__contains__, both):
            amounts[hour] = amounts.get(hour, 0) + both[hour]
        return {
            source: replace(series[source], amounts={} if index else amounts)
            for index, source in enumerate(sources)
        }

    imported |= towards(1, group.inward)
    if group.outward:
        exported = towards(-1, group.outward)
    elif set(meter_set.export) <= set(meter_set.energy):
        # No sensor of its own measures the export, so the signed ones do.
        exported = towards(-1, group.inward)
        if not meter_set.export and not exported[group.inward[0]].amounts:
            exported = {}
    return Flows(imported, exported, produced)


def _one_way(series: Series) -> Series:
    return replace(series, amounts=_above_zero(series.amounts)) if series.is_signed else series


def _above_zero(amounts: Mapping[Moment, Millionths]) -> dict[Moment, Millionths]:
    return {at: amount for at, amount in amounts.items() if amount > 0}


def _below_zero(amounts: Mapping[Moment, Millionths]) -> dict[Moment, Millionths]:
    return {at: -amount for at, amount in amounts.items() if amount < 0}
