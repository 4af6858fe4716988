"""Which of Home Assistant's platforms a supply loads."""

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback

from ..insights.snapshot import Snapshot
from .supply import Supply

PLATFORMS = (Platform.BINARY_SENSOR, Platform.EVENT, Platform.SENSOR)
# A home without a plan is spared the memory of these.
PLAN_PLATFORMS = (Platform.CALENDAR, Platform.NUMBER, Platform.SWITCH, Platform.TIME)


@callback
def async_load_plan_platforms(hass: HomeAssistant, supply: Supply, snapshot: Snapshot) -> None:
    """Add them once a running supply gets its first plan."""
    if snapshot.inputs.has_plans and Platform.SWITCH not in supply.platforms:
        hass.async_create_task(_async_load(hass, supply))


async def _async_load(hass: HomeAssistant, supply: Supply) -> None:
    entry = supply.entry
    async with entry.setup_lock:  # It keeps the entry from being unloaded meanwhile.
        is_running = entry.state is ConfigEntryState.LOADED and entry.runtime_data is supply
        if is_running and Platform.SWITCH not in supply.platforms:
            supply.platforms.extend(PLAN_PLATFORMS)
            await hass.config_entries.async_forward_entry_setups(entry, PLAN_PLATFORMS)
            supply.coordinator.async_wake()  # The card then finds the plan's switches.
