"""Find energy that reached the recorder late, while its five-minute rows still show it.

An hourly row cannot tell what a meter caught up on from what was used afterwards.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from homeassistant.core import HomeAssistant

from ..base.calendar import HOUR, QUARTER, hour_of
from ..storage.journal import SHORTEST_DOWNTIME, Journal
from ..usage.cleaning import steps
from ..usage.rows import Row
from ..usage.spreading import Jump
from .access import async_query
from .rows import SHORT_TERM, read_before, read_rows

# A meter that has not moved this long after a start has nothing to catch up on.
_CATCH_UP = HOUR // 2


def _after_downtime(rows: Sequence[Row], start: int, end: int) -> Jump | None:
    """Find what a meter caught up on after a downtime, which leaves flat rows."""
    # The first row has none before it to be compared with.
    for step in list(steps(rows))[1:]:
        row = step.row
        if not step.amount or row.start >= end + _CATCH_UP:
            continue
        if row.end > end:
            is_long = end - start >= SHORTEST_DOWNTIME
            return Jump(start, end, row.start, step.amount) if is_long else None
        # The recorder saw it move, so it was still running, even if we were not.
        start = max(start, row.end)
    return None


def _after_gaps(rows: Sequence[Row]) -> Iterator[Jump]:
    """Find what a meter caught up on after being unavailable, which leaves no rows."""
    for last, step in pairwise(steps(rows)):
        before, row = last.row, step.row
        if step.amount and before.end < row.start and before.end < hour_of(row.start):
            # It went and came back somewhere inside these two rows. Whole hours are preferred.
            start = before.start if before.start % HOUR == 0 and not last.amount else before.end
            yield Jump(
                start, row.start if row.start % HOUR == 0 else row.end, row.start, step.amount
            )


class JumpFinder:
    """Keeps the jumps of a supply's live meters in its journal."""

    def __init__(self, hass: HomeAssistant, journal: Journal) -> None:
        self._hass, self._journal = hass, journal
        self._searched_from: dict[str, int] = {}  # the last row seen of each meter

    async def async_check_downtimes(self, sources: Sequence[str], now: int) -> None:
        """Look after each downtime, until the meters have had time to catch up."""
        journal = self._journal
        for start, end in list(journal.data["downtimes"]):
            for source in sources:
                jump = await async_query(self._hass, self._read_downtime, source, start, end)
                if jump:
                    journal.add_jump(source, jump)
            if now > end + _CATCH_UP + QUARTER:
                journal.data["downtimes"].remove([start, end])
                journal.async_save_soon()

    async def async_check_gaps(self, sources: Sequence[str], now: int) -> None:
        """Look through the rows that are new since the last time."""
        for source in sources:
            for jump in await async_query(self._hass, self._read_gaps, source, now):
                self._journal.add_jump(source, jump)

    def _read_downtime(self, source: str, start: int, end: int) -> Jump | None:
        before = read_before(self._hass, source, hour_of(start))[-1:]
        since = before[0].end if before else hour_of(start) - HOUR
        rows = read_rows(self._hass, source, since, end + _CATCH_UP, "5minute")
        return _after_downtime(before + rows, start, end)

    def _read_gaps(self, source: str, now: int) -> list[Jump]:
        since = self._searched_from.get(source, now - SHORT_TERM)
        if rows := read_rows(self._hass, source, since, now, "5minute"):
            # Two rows, so that the later one's own energy is known next time.
            self._searched_from[source] = rows[-2:][0].start
        return list(_after_gaps(rows))
