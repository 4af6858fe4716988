"""Read the five-minute rows in which a meter may have caught up."""

from typing import NamedTuple

from homeassistant.core import HomeAssistant

from ..base.calendar import HOUR, Moment, Span, hour_of
from ..usage.jumps import CATCH_UP, Downtime, jump_after_downtime, jumps_after_gaps
from ..usage.plausible import Plausible
from ..usage.spreading import Jump
from .access import async_query
from .rows import read_before, read_rows


class GapSearch(NamedTuple):
    """The jumps in some rows, and where the next search has to begin."""

    jumps: list[Jump]
    resume_from: Moment


async def async_jump_after(
    hass: HomeAssistant, source: str, downtime: Downtime, plausible: Plausible, *, is_net: bool
) -> Jump | None:
    """Return what a meter caught up on after a downtime, if anything."""
    start, end = downtime

    def read() -> Jump | None:
        before = read_before(hass, source, hour_of(start))[-1:]
        since = before[0].end if before else hour_of(start) - HOUR
        rows = read_rows(hass, source, since, end + CATCH_UP, "5minute")
        return jump_after_downtime(before + rows, downtime, plausible, is_net=is_net)

    return await async_query(hass, read)


async def async_search_gaps(
    hass: HomeAssistant, source: str, span: Span, plausible: Plausible, *, is_net: bool
) -> GapSearch:
    """Return what a meter caught up on after being unavailable."""

    def read() -> GapSearch:
        rows = read_rows(hass, source, *span, "5minute")
        jumps = list(jumps_after_gaps(rows, plausible, is_net=is_net))
        # Two rows are read again, so that the later one's own energy is known next time.
        return GapSearch(jumps, rows[-2:][0].start if rows else span[0])

    return await async_query(hass, read)
