"""A supply's usage, kept current from the recorder."""

from collections.abc import Sequence
import logging

from homeassistant.core import HomeAssistant, callback

from ..base.calendar import HOUR, QUARTER, Moment, athens_day, hour_of, local
from ..catalogue.model import Catalogue
from ..contract.settings import Settings
from ..host import clock
from ..insights.inputs import usage_needed_from
from ..recorder.jumps import async_jump_after, async_search_gaps
from ..recorder.reader import async_is_late, async_read, async_read_peak_quarters
from ..recorder.rows import SHORT_TERM
from ..storage.journal import Journal
from ..usage.jumps import CATCH_UP, with_jump
from ..usage.meters import Meters
from ..usage.reading import Reading
from ..usage.rows import to_kwh
from ..usage.spreading import Jump, Series

_LOGGER = logging.getLogger(__name__)


class UsageFeed:
    """Reads a supply's meters, and keeps in its journal what the recorder will purge."""

    def __init__(self, hass: HomeAssistant, journal: Journal) -> None:
        self._hass = hass
        self._downtimes, self._jumps = journal.downtimes, journal.jumps
        self._quarters = journal.quarters
        self.recent = Reading()
        self._read_whole_in: Moment | None = None  # the hour
        self._read_meters: Meters | None = None
        self._read_from: Moment | None = None
        self._gaps_searched_until: dict[str, Moment] = {}

    @callback
    def async_distrust_rows(self, *_: object) -> None:
        """Have the next read of recent usage start over, as past rows may have changed."""
        self._read_whole_in = None

    @callback
    def async_start_over(self) -> None:
        """Forget how far the rows have been searched, as the clock was set back."""
        self._gaps_searched_until.clear()
        self.async_distrust_rows()

    async def async_read_periods(self, settings: Settings, start: Moment, end: Moment) -> Reading:
        """Read the whole billing periods around a time range."""
        cycle = settings.contract.cycle
        span = (cycle.period_of(athens_day(start)).start, cycle.period_of(athens_day(end - 1)).end)
        return await self._async_read(settings.meters, span, clock.now())

    async def async_read_recent(
        self, settings: Settings, catalogue: Catalogue, now: Moment
    ) -> Reading:
        """Read what a snapshot needs: the new rows, and once an hour all of them."""
        meters, earlier = settings.meters, self.recent
        start = usage_needed_from(settings.contract.cycle, now)
        live = [
            source
            for source in meters.sources_since(start)
            if not async_is_late(self._hass, source)
        ]
        await self._async_check_downtimes(live, now)
        if self._must_read_whole(meters, start, now):
            self._read_whole_in, self._read_meters, self._read_from = hour_of(now), meters, start
            earlier = Reading()
            await self._async_check_gaps(live, now)
            if settings.contract.terms_on(athens_day(now)).hourly_meter:
                await self._async_keep_quarters(meters, catalogue, now)
        reading = await self._async_read(meters, (start, now), now, earlier)
        self._log_new_glitches(reading)
        self.recent = reading
        return reading

    def _must_read_whole(self, meters: Meters, start: Moment, now: Moment) -> bool:
        if self._read_whole_in is None or self._read_from is None:
            return True
        if meters != self._read_meters or start < self._read_from:
            return True
        return self._read_whole_in != hour_of(now) and not self.recent.awaits_last_row(now)

    async def _async_read(
        self, meters: Meters, span: tuple[int, int], now: Moment, earlier: Reading | None = None
    ) -> Reading:
        jumps, quarters = self._jumps.value, self._quarters.value
        return await async_read(
            self._hass, meters, span, now, jumps=jumps, quarters=quarters, earlier=earlier
        )

    async def _async_check_downtimes(self, sources: Sequence[str], now: Moment) -> None:
        """Look after each downtime, until the meters have had time to catch up."""
        for downtime in self._downtimes.value:
            for source in sources:
                if jump := await async_jump_after(self._hass, source, downtime):
                    self._keep_jump(source, jump)
            if now > downtime.end + CATCH_UP + QUARTER:
                self._downtimes.async_set(
                    tuple(other for other in self._downtimes.value if other != downtime)
                )

    async def _async_check_gaps(self, sources: Sequence[str], now: Moment) -> None:
        """Look through the rows that are new since the last time."""
        for source in sources:
            since = self._gaps_searched_until.get(source, now - SHORT_TERM)
            search = await async_search_gaps(self._hass, source, since, now)
            self._gaps_searched_until[source] = search.resume_from
            for jump in search.jumps:
                self._keep_jump(source, jump)

    def _keep_jump(self, source: str, jump: Jump) -> None:
        known = self._jumps.value.get(source, ())
        if (jumps := with_jump(known, jump)) != known:
            _LOGGER.debug(
                "%s caught up on %s kWh, used from %s to %s",
                source,
                to_kwh(jump.amount),
                local(jump.start),
                local(jump.end),
            )
            self._jumps.async_set({**self._jumps.value, source: jumps})

    async def _async_keep_quarters(self, meters: Meters, catalogue: Catalogue, now: Moment) -> None:
        since = max(now - SHORT_TERM, max(self._quarters.value, default=0)) - HOUR
        tables = catalogue.hourly_transmission
        found = await async_read_peak_quarters(
            self._hass, meters.sources_at(now), tables, since, now
        )
        self._quarters.async_set({**self._quarters.value, **found})

    def _log_new_glitches(self, reading: Reading) -> None:
        for source, series in reading.series.items():
            known = self.recent.series.get(source, Series()).glitches
            for hour in sorted(set(series.glitches).difference(known)):
                _LOGGER.debug("Ignoring an impossible reading of %s at %s", source, local(hour))
