"""Turn a meter's rows into the energy that was really used."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..base.calendar import HOUR
from .rows import MILLIONTHS, Row

# No low-voltage supply draws more. It does not follow the agreed power, which people
# leave at its default.
_IMPOSSIBLE_KW = 250
# A counter that seems to have gone back to zero and all the way up again is believed
# only up to this much, and this much more an hour.
_CLIMB_KWH = 40
_CLIMB_KW = 10
_FIRST_ROW_AT_MOST = 60 * MILLIONTHS
_SURELY_REAL = _CLIMB_KWH * MILLIONTHS


class Step(NamedTuple):
    """Energy that one row brought in, and since when it may have been used."""

    row: Row
    amount: int
    since: int
    is_glitch: bool = False


@dataclass
class _Anchor:
    """A good row that a meter may come back to after a fault."""

    row: Row
    moved: int  # when the reading last changed
    counted: int  # the energy counted up to it


def _possible(seconds: int) -> float:
    return _IMPOSSIBLE_KW * max(1, seconds / HOUR) * MILLIONTHS


def _believable_climb(seconds: int) -> float:
    return (_CLIMB_KWH + _CLIMB_KW * max(1, seconds / HOUR)) * MILLIONTHS


def steps(rows: Sequence[Row]) -> Iterator[Step]:
    """Yield each row's energy, free of glitches, dips and resets. Never negative."""
    if not rows:
        return
    # The recorder starts a sum at zero; an import may start it at the meter's reading.
    first = rows[0]
    yield Step(first, first.sum if 0 <= first.sum <= _FIRST_ROW_AT_MOST else 0, first.start)
    cleaner = _Cleaner(first)
    for row in rows[1:]:
        yield cleaner.step(row)


class _Cleaner:
    """Follows a meter from row to row."""

    def __init__(self, first: Row) -> None:
        self._last = _Anchor(first, first.start, 0)
        self._anchors: deque[_Anchor] = deque(maxlen=4)
        self._owed = 0  # how far the sum has dipped below what was counted
        self._collapsed = False  # the dip took most of the reading

    def step(self, row: Row) -> Step:
        last = self._last
        change = row.sum - last.row.sum
        if not change and row.state == last.row.state:
            last.row = row
            return Step(row, 0, row.start)
        if 0 < change <= _SURELY_REAL and row.state > last.row.state and not self._owed:
            last.row, last.moved = row, row.end
            last.counted += change
            return Step(row, change, row.start)
        believable = _believable_climb(row.end - last.moved)
        step = (
            self._ordinary(row, change)
            if 0 <= change <= believable
            else self._odd(row, change, believable)
        )
        if row.state < last.row.state or step.is_glitch:
            self._anchors.appendleft(last)
        self._last = _Anchor(row, row.end, last.counted + step.amount)
        return step

    def _ordinary(self, row: Row, change: int) -> Step:
        if self._collapsed and 0 < change < self._owed:
            # It carries on from the low reading, so that was a reset and not a dip.
            change += self._last.row.state
            self._owed = 0
        repaid = min(self._owed, change)
        self._owed -= repaid
        self._collapsed = self._collapsed and not change
        return Step(row, change - repaid, row.start)

    def _odd(self, row: Row, change: int, believable: float) -> Step:
        """Handle a sum that fell, or rose by more than a household uses."""
        last = self._last
        rise = row.state - last.row.state
        if -believable <= change < 0 and rise < 0:
            self._owed -= change
            self._collapsed = row.state < last.row.state / 2
            return Step(row, 0, row.start)
        if change > 0 and (step := self._back_and_reset(row)):
            return step
        for anchor in (*self._anchors, last) if rise > believable else (last, *self._anchors):
            used = row.state - anchor.row.state
            if 0 <= used <= _possible(row.end - anchor.moved):
                amount = max(0, used - (last.counted - anchor.counted))
                # An anchor explains a rise only where it accounts for less of it.
                if change < 0 or amount < change - believable / 2:
                    self._owed = 0
                    since = row.start if anchor is last else anchor.row.end
                    return Step(row, amount, since, abs(change - amount) > believable / 2)
        if 0 < change <= _possible(row.end - last.moved):
            return self._ordinary(row, change)
        restarted = rise < 0 and 0 <= row.state <= believable
        return Step(row, row.state if restarted else 0, row.start, is_glitch=True)

    def _back_and_reset(self, row: Row) -> Step | None:
        """Handle a drop-out that ended in the row of a reset, so that only the sum tells."""
        for anchor in (self._last, *self._anchors):
            # The sum holds the reading at the drop-out once too often.
            counted = self._last.counted - anchor.counted
            amount = row.sum - anchor.row.sum - (anchor.row.state + counted) - counted
            believable = _believable_climb(row.end - anchor.moved)
            if row.state + believable < anchor.row.state and 0 <= amount <= believable:
                return Step(row, amount, anchor.row.end, is_glitch=True)
        return None
