"""Which of Home Assistant's platforms a supply loads."""

from contextlib import suppress

from homeassistant.config_entries import ConfigEntryState, OperationNotAllowed
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback

from ..insights.snapshot import Snapshot
from .supply import Supply

PLATFORMS = (Platform.BINARY_SENSOR, Platform.EVENT, Platform.SENSOR)
# A home without a plan is spared the memory of these.
PLAN_PLATFORMS = (Platform.CALENDAR, Platform.NUMBER, Platform.SWITCH, Platform.TIME)


class PlanPlatforms:
    """Loads them once a running supply gets its first plan."""

    def __init__(self, hass: HomeAssistant, supply: Supply) -> None:
        self._hass, self._supply = hass, supply
        self._is_begun = Platform.SWITCH in supply.platforms

    @callback
    def async_update(self, snapshot: Snapshot) -> None:
        """Begin, if there is a plan now."""
        is_loaded = self._supply.entry.state is ConfigEntryState.LOADED
        if snapshot.inputs.has_plans and is_loaded and not self._is_begun:
            self._is_begun = True
            # It is no task of the entry's, as an unload waits for those while it holds the lock.
            self._hass.async_create_task(self._async_load())

    async def _async_load(self) -> None:
        supply = self._supply
        with suppress(OperationNotAllowed):  # It was unloaded meanwhile.
            await self._hass.config_entries.async_forward_entry_setups(supply.entry, PLAN_PLATFORMS)
            supply.platforms.extend(PLAN_PLATFORMS)
            supply.coordinator.async_wake()  # The card then finds the plan's switches.
