"""Place a meter's energy in time, spreading what arrived late."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..base.calendar import HOUR, Moment, hour_of
from .cleaning import Step
from .rows import Millionths


class Jump(NamedTuple):
    """Energy used while the meter or Home Assistant was away, and when the recorder saw it."""

    start: Moment
    end: Moment
    seen: Moment
    amount: Millionths


@dataclass
class Series:
    """One meter's energy, in millionths of a kWh by the start of each slot."""

    slot: int = HOUR
    amounts: dict[int, int] = field(default_factory=lambda: defaultdict(int))
    estimated: set[int] = field(default_factory=set)
    glitches: list[int] = field(default_factory=list)
    start: int | None = None
    end: int | None = None

    def spread(self, amount: int, start: int, end: int) -> None:
        """Add energy evenly over a time. It is an estimate where that spans slots."""
        slots = range(start - start % self.slot, end, self.slot)
        given = 0
        for slot in slots:
            due = amount * (min(end, slot + self.slot) - start) // (end - start)
            self.amounts[slot] += due - given
            given = due
        if len(slots) > 1:
            self.estimated.update(slots)

    def take_back(self, jump: Jump, available: int) -> int:
        """Move a jump to the time in which it was used, and return how much that was."""
        amount = min(available, jump.amount)
        self.spread(amount, jump.start, jump.end)
        if hour_of(jump.start) < hour_of(jump.seen):
            self.estimated.add(hour_of(jump.start))
        return amount


def place(steps: Iterable[Step], jumps: Sequence[Jump] = (), slot: int = HOUR) -> Series:
    """Put each step in its own slot, or over the gap or the downtime before it."""
    series = Series(slot)
    by_hour = defaultdict(list)
    for jump in jumps:
        by_hour[hour_of(jump.seen)].append(jump)
    previous: Step | None = None
    for step in steps:
        row, amount, since = step.row, step.amount, step.since
        if previous is None:
            series.start = row.start
        elif previous.row.end < since:
            since = previous.row.end
        for jump in by_hour.get(hour_of(row.start), ()) if by_hour else ():
            # Where the meter was gone for longer than we were, it is a gap like any other.
            if row.start <= jump.seen < row.end and since >= hour_of(jump.start) - HOUR:
                amount, since = amount - series.take_back(jump, amount), row.start
        if since < row.start:
            series.spread(amount, since, row.end)
        elif amount:
            series.amounts[row.start - row.start % slot] += amount
        if step.is_glitch:
            series.glitches.append(hour_of(row.start))
        series.end, previous = row.end, step
    return series
