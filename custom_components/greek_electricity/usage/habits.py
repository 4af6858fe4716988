"""What is normal for a counter, though in another it would be a fault."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import groupby, pairwise

from ..base.calendar import HOUR, athens_day, midnight
from .meters import FOR_GOOD
from .moves import Move
from .plausible import Plausible

_FALLS_OF_A_NET_COUNTER = 3
_RESTARTS_OF_AN_HOURLY_COUNTER, _HOURS_AROUND = 3, 6
_LUMPS_IN_A_ROW = 3
LUMPS_APART = 20 * HOUR


def is_net(moves: Sequence[Move], plausible: Plausible) -> bool:
    """Tell whether a counter is import less export. No faulty one falls step by step."""
    falls = {
        index
        for index, move in enumerate(moves)
        if move.new < move.old
        and not move.has_restarted
        and plausible.is_possible(-move.rise, move.reach)
    }
    return sum(index + 1 in falls for index in falls) >= _FALLS_OF_A_NET_COUNTER


def routine_restarts(moves: Sequence[Move], plausible: Plausible) -> set[int]:
    """Return the moves in which a daily or an hourly counter begins again."""
    falls = [
        (index, move)
        for index, move in enumerate(moves)
        if 0 <= move.new < move.old and plausible.is_possible(move.new, move.reach)
    ]
    # A drop-out ends above where it began, and a restart as often below.
    on_the_hour = sorted(
        {
            move.row.start
            for _, move in falls
            if move.has_restarted and move.row.start % HOUR == 0 and move.row.state <= move.old
        }
    )
    routine, midnights = set(), set()
    for index, move in falls:
        start, around = move.row.start, _HOURS_AROUND * HOUR
        nearby = bisect_right(on_the_hour, start + around) - bisect_left(
            on_the_hour, start - around
        )
        # A device's clock can be a little off, and one that sleeps restarts when it wakes.
        night = midnight(athens_day(start + HOUR))
        if move.since - HOUR < night and night not in midnights:
            midnights.add(night)
            routine.add(index)
        elif nearby >= _RESTARTS_OF_AN_HOURLY_COUNTER:
            routine.add(index)
    return routine


def lumps(moves: Sequence[Move]) -> set[int]:
    """Return the rises of a counter that reports once a day, or less often."""
    rises = [index for index, move in enumerate(moves) if move.new > move.old]
    starts = [-LUMPS_APART, *(moves[index].row.start for index in rises), FOR_GOOD]
    is_apart = [later - earlier >= LUMPS_APART for earlier, later in pairwise(starts)]
    found: set[int] = set()
    for is_alone, run in groupby(
        enumerate(rises), lambda at: is_apart[at[0]] and is_apart[at[0] + 1]
    ):
        if is_alone and len(alone := [index for _, index in run]) >= _LUMPS_IN_A_ROW:
            found.update(alone)
    return found
