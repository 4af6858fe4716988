"""One model of a counter. Each of its moves is read by the first of these rules that fits.

1. A reading that leaves and comes back was an excursion. Only the difference between the good
   readings around it was used.
2. A reading that falls and climbs on from there has a new base. If that is near zero, the counter
   has begun again, and what it shows was used.
3. A rise was used in its own row. One too large for that belongs to the flat time before it, and
   one too large for that too did not happen.

Where the other reading of events is possible and would cost a kWh or more, the difference is in
doubt, and the household is asked. `habits` has the counters that fall or jump by design.
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from ..base.calendar import DAY, HOUR, Moment
from .habits import is_net, lumps, routine_restarts
from .moves import Move, moves_of
from .plausible import NOISE, Plausible
from .rows import Millionths, Row

LONGEST_EXCURSION = 3 * DAY
# Meters used to be read every four months.
LONGEST_FLAT = 130 * DAY
# A reading has come back close if it is within this share of how far it went.
_CLOSE = 1 / 8
_MOST_OF_THE_WAY = 3 / 4


class Verdict(Enum):
    """How sure it is that some energy was used."""

    USED = auto()
    LIKELY = auto()  # it counts, until the household says otherwise
    UNLIKELY = auto()  # it does not, until the household says otherwise


class Step(NamedTuple):
    """Energy that was used between a moment and the end of a row. Export is negative."""

    row: Row
    amount: Millionths
    since: Moment
    verdict: Verdict = Verdict.USED
    is_glitch: bool = False  # an impossible reading lay in between


class CounterModel:
    """Reads one counter's rows."""

    def __init__(
        self, rows: Sequence[Row], plausible: Plausible, *, has_lumps: bool = False
    ) -> None:
        self._rows, self._plausible = rows, plausible
        self._moves = moves_of(rows)
        self.is_net = is_net(self._moves, plausible)
        if self.is_net:
            self._routine = {
                index
                for index, move in enumerate(self._moves)
                if move.rise < 0 and plausible.is_possible(-move.rise, move.reach)
            }
        else:
            self._routine = routine_restarts(self._moves, plausible)
        self._lumps = lumps(self._moves) if has_lumps else set()

    def steps(self) -> Iterator[Step]:
        """Yield the energy used, in order of time."""
        if not self._rows:
            return
        # The recorder starts a sum at zero, but an import may start it at the meter's reading.
        first = self._rows[0]
        if first.sum > 0 and self._plausible.is_possible(first.sum, first.end - first.start):
            yield Step(first, first.sum, first.start)
        index = 0
        while index < len(self._moves):
            move = self._moves[index]
            if (back := self._return_of(index)) is not None:
                yield from self._excursion(self._moves[index : back + 1])
                index = back
            elif move.new > move.old:
                yield self._used(move, move.rise, is_lump=index in self._lumps)
            elif step := self._new_base(move, is_routine=index in self._routine):
                yield step
            index += 1

    def eventful_rows(self) -> set[Moment]:
        """Return the start of each row that an hourly row would tell differently."""
        starts = set()
        for index, move in enumerate(self._moves):
            is_in_the_sum = index in self._routine and (self.is_net or move.has_restarted)
            if self._is_sudden(move):
                starts |= {move.last_moved.start, move.row.start}
            elif not is_in_the_sum and (move.rise <= -NOISE or move.is_collapse):
                starts.add(move.row.start)
        return starts

    def _is_sudden(self, move: Move) -> bool:
        return self._plausible.is_sudden(move.rise, move.row.end - move.since)

    def _return_of(self, index: int) -> int | None:
        """Return the move with which a reading comes back to where this move took it from."""
        moves, first = self._moves, self._moves[index]
        # An ordinary rise can only be taken back by the very next move.
        last = len(moves) if first.new < first.old or self._is_sudden(first) else index + 2
        for later in range(index + 1, min(last, len(moves))):
            back = moves[later]
            if back.old != moves[later - 1].new:
                break
            if later > index + 1 and back.row.start - first.row.end > LONGEST_EXCURSION:
                break
            if self._comes_back(first, back, is_next=later == index + 1):
                is_routine = index in self._routine or later in self._routine
                return None if is_routine and self._are_possible([first, back]) else later
        return None

    def _comes_back(self, first: Move, back: Move, *, is_next: bool) -> bool:
        beyond, away = back.new - first.old, abs(back.old - first.old)
        if not is_next:
            is_back = (
                beyond < away * _CLOSE and abs(back.rise) >= abs(first.rise) * _MOST_OF_THE_WAY
            )
        else:
            is_back = first.new < first.old or beyond < away / 2
        seconds = back.row.end - first.last_moved.start
        return is_back and beyond >= 0 and self._plausible.is_possible(beyond, seconds)

    def _are_possible(self, moves: Iterable[Move]) -> bool:
        return all(self._plausible.is_possible(move.rise, move.reach) for move in moves)

    def _excursion(self, moves: Sequence[Move]) -> Iterator[Step]:
        first, back = moves[0], moves[-1]
        used = back.new - first.old
        # What it would add to believe every rise.
        extra = sum(max(0, move.rise) for move in moves) - used
        if extra < NOISE:
            yield self._used(back, used)
            return
        is_glitch = not self._plausible.is_possible(extra, HOUR)
        yield Step(back.row, used, first.since, is_glitch=is_glitch)
        if used >= extra * _CLOSE and self._are_possible(moves):
            is_drop_out = any(move.is_collapse for move in moves)
            yield Step(
                back.row, extra, first.since, Verdict.UNLIKELY if is_drop_out else Verdict.LIKELY
            )

    def _new_base(self, move: Move, *, is_routine: bool) -> Step | None:
        if self.is_net and is_routine:
            step = self._used(move, -move.rise)
            return step._replace(amount=-step.amount)
        if is_routine or move.is_collapse or (move.has_restarted and move.new < NOISE):
            return self._used(move, move.new)
        if move.has_restarted and self._plausible.is_possible(move.new, move.reach):
            return self._used(move, move.new)._replace(verdict=Verdict.UNLIKELY)
        return None

    def _used(self, move: Move, amount: Millionths, *, is_lump: bool = False) -> Step:
        """Find the time in which a move's energy was used."""
        row, plausible, since = move.row, self._plausible, move.since
        if amount < NOISE and not is_lump:
            return Step(row, amount, since)
        if not plausible.is_possible(amount, min(move.reach, LONGEST_FLAT)):
            return Step(row, amount, since, Verdict.UNLIKELY)
        if is_lump or plausible.is_sudden(amount, row.end - since):
            since = min(since, max(move.last_moved.end, row.end - LONGEST_FLAT))
        is_unusual = plausible.is_unusual(amount, row.end - since)
        return Step(row, amount, since, Verdict.LIKELY if is_unusual else Verdict.USED)
