"""Tell energy used while Home Assistant was down from energy used after it."""

from collections.abc import Sequence

from ..billing.calendar import HOUR
from .cleaning import steps
from .rows import Row
from .spreading import Jump

# A shorter stop is hardly more than the five minutes that a row covers anyway.
SHORTEST = 600
# A meter that has not moved this long after a start has nothing to catch up on.
CATCH_UP = HOUR // 2


def find_jump(rows: Sequence[Row], start: int, end: int) -> Jump | None:
    """Find what a meter caught up on after a downtime, in the five-minute rows around it."""
    # The first row has none before it to be compared with.
    for step in list(steps(rows))[1:]:
        row = step.row
        if not step.amount or row.start >= end + CATCH_UP:
            continue
        if row.end <= end:
            # The recorder saw it move, so it was still running, even if we were not.
            start = max(start, row.end)
        else:
            return (
                Jump(start, end, row.start, step.amount)
                if end - start >= SHORTEST
                else None
            )
    return None
