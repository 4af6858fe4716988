"""Greek electricity prices and bills."""

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.typing import ConfigType

from .api.actions import async_setup_services
from .api.websocket import SIGNAL_CHANGED, async_setup_websocket
from .base.const import DOMAIN
from .feeds.market_prices import async_get_feed, async_remove_cache
from .frontend import async_register_card
from .host.wording import async_get_wording
from .recorder.dashboard import async_get_dashboard
from .runtime.alerts import Alerts
from .runtime.bookkeeper import Bookkeeper
from .runtime.coordinator import SupplyCoordinator
from .runtime.issues import Issues, async_clear_issues
from .runtime.supply import Supply, SupplyEntry
from .storage.journal import Journal
from .storage.settings import async_get_catalogue

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = (Platform.BINARY_SENSOR, Platform.EVENT, Platform.SENSOR)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Set up what all supplies share."""

    async def async_on_dashboard_change() -> None:
        for entry in hass.config_entries.async_loaded_entries(DOMAIN):
            entry.runtime_data.coordinator.async_wake()

    async_setup_services(hass)
    async_setup_websocket(hass)
    await async_register_card(hass)
    (await async_get_dashboard(hass)).manager.async_listen_updates(async_on_dashboard_change)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: SupplyEntry) -> bool:
    """Set up a supply from cached prices and recorded usage, without the network."""
    journal = Journal(hass, entry)
    coordinator = SupplyCoordinator(
        hass,
        entry,
        catalogue=await async_get_catalogue(hass),
        feed=await async_get_feed(hass),
        journal=journal,
        dashboard=await async_get_dashboard(hass),
        wording=await async_get_wording(hass),
    )
    await journal.async_open()
    entry.async_on_unload(journal.async_close)
    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, journal.async_close))
    coordinator.async_start()
    await coordinator.async_config_entry_first_refresh()
    bookkeeper = Bookkeeper(hass, coordinator) if coordinator.settings.has_meter else None
    entry.runtime_data = Supply(coordinator, bookkeeper)
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)

    @callback
    def async_on_started(hass: HomeAssistant) -> None:
        # Only now do automations listen, and the recorder write.
        updates = [Alerts(hass, coordinator).async_update, Issues(hass, coordinator).async_update]
        if bookkeeper:
            updates.append(bookkeeper.async_update)
        for update in updates:
            entry.async_on_unload(coordinator.async_add_listener(update))
            update()

    @callback
    def async_tell_cards() -> None:
        async_dispatcher_send(hass, SIGNAL_CHANGED.format(entry.entry_id))

    entry.async_on_unload(async_at_started(hass, async_on_started))
    entry.async_on_unload(coordinator.async_add_listener(async_tell_cards))
    return True


async def async_unload_entry(hass: HomeAssistant, entry: SupplyEntry) -> bool:
    """Unload a supply."""
    if entry.disabled_by:
        async_clear_issues(hass, entry.entry_id, keep=set())
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: SupplyEntry) -> None:
    """Delete a supply's files. Its cost statistic is the user's history, and stays."""
    async_clear_issues(hass, entry.entry_id)
    await Journal(hass, entry).async_remove()
    if not hass.config_entries.async_entries(DOMAIN):
        await async_remove_cache(hass)
