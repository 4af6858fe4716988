"""Gather one supply's inputs from their feeds."""

from collections.abc import Callable

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import (
    EVENT_RECORDER_5MIN_STATISTICS_GENERATED,
    EVENT_RECORDER_HOURLY_STATISTICS_GENERATED,
)
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..base.calendar import athens_day
from ..base.const import CONF_ENTSOE_TOKEN
from ..billing.inputs import PricingInputs
from ..contract.bill_reset import reset_for
from ..contract.settings import Settings
from ..editing import amendments
from ..editing.meter_changes import with_renamed_meter
from ..host import clock
from ..insights.inputs import SupplyInputs
from ..recorder.access import async_wait_for_recorder
from ..recorder.dashboard import Dashboard
from ..storage.journal import Journal
from ..storage.settings import read_settings, values_of
from ..usage.reading import Reading
from .catalogue import SIGNAL_CATALOGUE, CatalogueFeed
from .market_prices import PriceFeed
from .usage import UsageFeed


class SupplyFeeds:
    """Knows where each input of a supply comes from, and when one may have changed."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        *,
        catalogue: CatalogueFeed,
        market: PriceFeed,
        dashboard: Dashboard,
        journal: Journal,
    ) -> None:
        self._hass, self._entry = hass, entry
        self._catalogue, self._dashboard, self._journal = catalogue, dashboard, journal
        self.market = market
        self.usage = UsageFeed(hass, journal)
        self._settings: Settings | None = None
        self._settings_source: object = None

    @property
    def settings(self) -> Settings:
        """Return the settings as they are stored now."""
        catalogue = self._catalogue.catalogue
        source = (self._entry.data, self._entry.options, catalogue)
        if self._settings is None or source != self._settings_source:
            self._settings = read_settings(values_of(self._entry), catalogue)
            self._settings_source = source
        return self._settings

    @property
    def pricing(self) -> PricingInputs:
        """Return what prices depend on now."""
        return PricingInputs(self.settings.contract, self._catalogue.catalogue, self.market.prices)

    async def async_gather(self) -> SupplyInputs:
        """Read what is new, and return every input as one value."""
        now, settings, catalogue = clock.now(), self.settings, self._catalogue.catalogue
        reading, last_reset = Reading(), None
        if settings.has_meter:
            reading = await self.usage.async_read_recent(settings, catalogue, now)
            cycle = settings.contract.cycle
            reset = reset_for(cycle.period_of(athens_day(now)), cycle, self._journal.reset.value)
            self._journal.reset.async_set(reset)
            last_reset = reset.at
        self._journal.async_note_alive()
        return SupplyInputs(
            now=now,
            name=self._entry.title,
            settings=settings,
            catalogue=catalogue,
            market=self.market.prices,
            reading=reading,
            last_reset=last_reset,
            has_export=self._dashboard.has_export,
            is_demo=self.market.is_demo,
        )

    @callback
    def async_subscribe(self, wake: Callable[[], None]) -> None:
        """Call `wake` whenever an input may have changed, until the entry is unloaded."""
        hass, entry = self._hass, self._entry

        async def async_on_rows(_event: Event) -> None:
            if self.settings.has_meter:
                # The event comes before the rows are committed.
                await async_wait_for_recorder(hass)
                wake()

        async def async_on_rename(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
            await self._async_follow_rename(
                str(event.data.get("old_entity_id")), event.data["entity_id"]
            )
            wake()

        for unsubscribe in (
            clock.async_track_hours(hass, wake),
            async_dispatcher_connect(hass, SIGNAL_CATALOGUE, wake),
            self.market.async_subscribe(
                wake,
                token=entry.options.get(CONF_ENTSOE_TOKEN),
                on_token_rejected=lambda: entry.async_start_reauth(hass),
            ),
            hass.bus.async_listen(EVENT_RECORDER_5MIN_STATISTICS_GENERATED, async_on_rows),
            hass.bus.async_listen(
                EVENT_RECORDER_HOURLY_STATISTICS_GENERATED, self.usage.async_distrust_rows
            ),
            hass.bus.async_listen(
                er.EVENT_ENTITY_REGISTRY_UPDATED, async_on_rename, self._is_meter_renamed
            ),
        ):
            entry.async_on_unload(unsubscribe)

    @callback
    def _is_meter_renamed(self, data: er.EventEntityRegistryUpdatedData) -> bool:
        old = data.get("old_entity_id")
        return old is not None and old in self.settings.meters.sources_since(0)

    async def _async_follow_rename(self, old: str, new: str) -> None:
        # The recorder moves the statistics to the new name.
        await async_wait_for_recorder(self._hass)
        self._journal.async_rename_source(old, new)
        renamed = with_renamed_meter(values_of(self._entry), old, new)
        amendments.store(self._hass, self._entry, renamed)
