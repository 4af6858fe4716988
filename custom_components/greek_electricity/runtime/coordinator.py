"""Work a supply out again whenever a reading, a price or the hour changes."""

from datetime import date
import logging

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import (
    EVENT_RECORDER_5MIN_STATISTICS_GENERATED,
    EVENT_RECORDER_HOURLY_STATISTICS_GENERATED,
)
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator, UpdateFailed

from ..base.calendar import DAY, FIVE_MINUTES, HOUR, Period, add_months, athens_day, hour_of
from ..base.const import CONF_ENTSOE_TOKEN, DOMAIN
from ..base.notes import Note, remark
from ..billing.inputs import PricingInputs
from ..catalogue.model import Catalogue
from ..feeds.market_prices import PriceFeed
from ..host import clock
from ..host.wording import Wording
from ..insights.pattern import DAYS_REMEMBERED
from ..insights.snapshot import Snapshot, take_snapshot
from ..recorder.access import RecorderError, async_cancel_at_stop, async_wait_for_recorder
from ..recorder.dashboard import Dashboard
from ..recorder.jumps import JumpFinder
from ..recorder.reader import Reading, async_is_late, async_note_quarters, async_read
from ..storage import amendments
from ..storage.journal import Journal
from ..storage.meter_changes import with_renamed_meter
from ..storage.settings import Values, meters_in_use, read_settings, values_of
from ..usage.model import Usage

_LOGGER = logging.getLogger(__name__)


class SupplyCoordinator(DataUpdateCoordinator[Snapshot]):
    """One supply. It never polls, and accumulates nothing."""

    config_entry: ConfigEntry

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        *,
        catalogue: Catalogue,
        feed: PriceFeed,
        journal: Journal,
        dashboard: Dashboard,
        wording: Wording,
    ) -> None:
        super().__init__(hass, _LOGGER, config_entry=entry, name=entry.title)
        self.catalogue, self.feed, self.journal = catalogue, feed, journal
        self.dashboard, self.wording = dashboard, wording
        self.settings = read_settings(values_of(entry), catalogue)
        self.reading = Reading(Usage(), {}, {})
        self._jumps = JumpFinder(hass, journal)
        self._read_in_hour: int | None = None
        self._hourly_inputs: object = None
        self._is_refresh_queued = False

    @property
    def pricing(self) -> PricingInputs:
        """Return what prices depend on now."""
        return PricingInputs(self.settings.contract, self.catalogue, self.feed.prices)

    @property
    def bill_notes(self) -> tuple[Note, ...]:
        """Return what every bill of recorded usage has to say."""
        return (remark("before_solar"),) if self.dashboard.has_export else ()

    @property
    def own_meters(self) -> list[str]:
        """Return the supply's meters, then its earlier ones that no other supply has taken."""
        meters, taken = self.settings.meters, meters_in_use(self.hass, self.config_entry.entry_id)
        return [each for each in (*meters.current, *meters.sources_since(0)) if each not in taken]

    @property
    def last_reset(self) -> int:
        """Return when the running bill last began again."""
        cycle = self.data.hourly.pricing.contract.cycle
        return self.journal.reset_for(self.data.running.period, cycle)

    @property
    def awaits_last_row(self) -> bool:
        """Tell whether the hour has just turned, and the recorder is about to close it."""
        now = clock.now()
        hour = hour_of(now)
        return self.reading.usage.end == hour - FIVE_MINUTES and now < hour + 10

    @callback
    def async_start(self) -> None:
        """Follow the clock, the prices, the recorder and the meters' names."""
        entry, bus = self.config_entry, self.hass.bus
        subscriptions = [
            clock.async_track_hours(self.hass, self.async_wake),
            self.feed.async_subscribe(
                self.async_wake,
                token=entry.options.get(CONF_ENTSOE_TOKEN),
                on_token_rejected=lambda: entry.async_start_reauth(self.hass),
            ),
        ]
        if self.settings.has_meter:
            subscriptions += [
                bus.async_listen(EVENT_RECORDER_5MIN_STATISTICS_GENERATED, self._async_on_rows),
                bus.async_listen(EVENT_RECORDER_HOURLY_STATISTICS_GENERATED, self._on_hourly_rows),
                bus.async_listen(
                    er.EVENT_ENTITY_REGISTRY_UPDATED, self._async_on_rename, self._is_meter_renamed
                ),
            ]
        for unsubscribe in subscriptions:
            entry.async_on_unload(unsubscribe)

    @callback
    def async_wake(self) -> None:
        """Refresh soon, once for any number of calls."""
        if not self._is_refresh_queued and not self.hass.is_stopping:
            self._is_refresh_queued = True
            hass, entry = self.hass, self.config_entry
            task = entry.async_create_task(hass, self.async_refresh(), eager_start=False)
            async_cancel_at_stop(hass, task)

    async def async_request_refresh(self) -> None:
        """Read everything again, for a user who asks for an update."""
        self._read_in_hour = None
        await super().async_request_refresh()

    async def async_amend(self, values: Values) -> None:
        """Store values that need no reload, and show their effect."""
        amendments.store(self.hass, self.config_entry, values)
        self.settings = read_settings(values_of(self.config_entry), self.catalogue)
        await self.async_read_again()

    async def async_read_again(self) -> None:
        """Refresh now, trusting no row that was read before."""
        self._read_in_hour = None
        await self.async_refresh()

    async def async_read_usage(self, start: int, end: int) -> Usage:
        """Read the usage of the whole billing periods around a time range."""
        return (await self.async_read_meters(start, end)).usage

    async def async_read_meters(self, start: int, end: int) -> Reading:
        """Read that usage with what each meter gave."""
        cycle = self.settings.contract.cycle
        span = (cycle.period_of(athens_day(start)).start, cycle.period_of(athens_day(end - 1)).end)
        return await async_read(self.hass, self.settings.meters, span, clock.now(), self.journal)

    def market_needed_from(self, days: Period, pricing: PricingInputs | None = None) -> date | None:
        """Return the first day whose market price the prices of some days depend on."""
        pricing = pricing or self.pricing
        needed = []
        for span, _ in pricing.contract.spans_by_terms(days):
            product = pricing.product_on(span.first)
            if product.follows_market:
                needed.append(span.first)
            elif product.mechanisms:
                # A published month needs none. An estimate starts from the last of them.
                known = span.first if product.custom else product.lists[-1].start
                if known <= span.last:
                    needed.append(add_months(known, -2, 1))
        return min(needed, default=None)

    async def _async_update_data(self) -> Snapshot:
        self._is_refresh_queued = False
        now, settings = clock.now(), self.settings
        hour, today = hour_of(now), athens_day(now)
        cycle = settings.contract.cycle
        period = cycle.period_of(today)
        start = min(cycle.before(period).start, hour - (DAYS_REMEMBERED + 2) * DAY)
        if settings.has_meter:
            try:
                await self._async_read(start, now)
            except RecorderError as error:
                raise UpdateFailed(
                    translation_domain=DOMAIN, translation_key=error.translation_key
                ) from error
        pricing, usage = self.pricing, self.reading.usage
        # Hour by hour, as energy can move between periods and leave the total as it was.
        past = [usage.hours.get(each, 0) for each in range(start, hour, HOUR)]
        inputs = (hour, settings, pricing.market, past, min(usage.end or 0, hour))
        hourly = self.data.hourly if inputs == self._hourly_inputs else None
        if hourly is None:
            self._want_market(period, today)
        snapshot = await self.hass.async_add_executor_job(
            take_snapshot, pricing, usage, now, self.bill_notes, hourly
        )
        self._hourly_inputs = inputs
        self.journal.async_note_alive()
        return snapshot

    def _want_market(self, period: Period, today: date) -> None:
        following = add_months(today, 1, 1)
        first = period.first if self.settings.has_meter else today
        needed = [self.market_needed_from(Period(first, following))]
        if self.pricing.product_on(following).mechanisms:
            needed.append(add_months(today, -1, 1))
        if days := [day for day in needed if day]:
            self.feed.async_want_history(min(days))

    async def _async_read(self, start: int, now: int) -> None:
        """Read new rows, and once an hour all of the last two periods."""
        meters, earlier = self.settings.meters, self.reading
        live = [each for each in meters.sources_since(start) if not async_is_late(self.hass, each)]
        await self._jumps.async_check_downtimes(live, now)
        if self._read_in_hour is None or not (
            self._read_in_hour == hour_of(now) or self.awaits_last_row
        ):
            self._read_in_hour, earlier = hour_of(now), Reading(Usage(), {}, {})
            await self._jumps.async_check_gaps(live, now)
            if self.settings.contract.hourly_meter:
                tables = self.catalogue.hourly_transmission
                await async_note_quarters(self.hass, meters, self.journal, tables, now)
        self.reading = await async_read(self.hass, meters, (start, now), now, self.journal, earlier)

    async def _async_on_rows(self, _event: Event) -> None:
        # The event comes before the rows are committed.
        await async_wait_for_recorder(self.hass)
        self.async_wake()

    @callback
    def _on_hourly_rows(self, _event: Event) -> None:
        self._read_in_hour = None

    @callback
    def _is_meter_renamed(self, data: er.EventEntityRegistryUpdatedData) -> bool:
        return data.get("old_entity_id") in self.settings.meters.sources_since(0)

    async def _async_on_rename(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        old, new = str(event.data.get("old_entity_id")), event.data["entity_id"]
        # The recorder moves the statistics to the new name.
        await async_wait_for_recorder(self.hass)
        self.journal.rename_source(old, new)
        await self.async_amend(with_renamed_meter(values_of(self.config_entry), old, new))
