"""Load the code of plans and devices, and their platforms, only for a supply that has one."""

from contextlib import suppress
from typing import TYPE_CHECKING

from homeassistant.config_entries import ConfigEntry, ConfigEntryState, OperationNotAllowed
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ..base.const import DEVICE_SUBENTRY, PLAN_SUBENTRY
from ..feeds.supply import SupplyFeeds
from ..host.modules import async_import
from ..host.wording import Wording
from ..insights.snapshot import Snapshot
from ..storage.plan_store import async_get_plan_store
from .coordinator import SupplyCoordinator

if TYPE_CHECKING:
    from .loads import Loads
    from .plan import RunningPlan

_PLAN_PLATFORMS = (Platform.CALENDAR, Platform.NUMBER, Platform.SWITCH, Platform.TIME)


async def async_restore_loads(hass: HomeAssistant) -> None:
    """End what a crash left switched, even if its plan or its supply is gone."""
    if (await async_get_plan_store(hass)).holds:
        await async_import(hass, "runtime.switchboard")
        from .switchboard import async_get_switchboard

        await async_get_switchboard(hass)


class OptionalLoads:
    """Holds a supply's `Loads` from its first plan or device on."""

    def __init__(
        self,
        hass: HomeAssistant,
        coordinator: SupplyCoordinator,
        feeds: SupplyFeeds,
        wording: Wording,
    ) -> None:
        self._hass, self._coordinator, self._feeds, self._wording = (
            hass,
            coordinator,
            feeds,
            wording,
        )
        self._entry: ConfigEntry = coordinator.config_entry
        self.loaded: Loads | None = None
        self.platforms: list[Platform] = []  # the plans' own, once they are set up
        self._add_entities: dict[Platform, AddConfigEntryEntitiesCallback] = {}
        self._is_started = self._is_loading = self._is_stopped = False

    @property
    def plans(self) -> list[RunningPlan]:
        """Return the supply's plans."""
        return self.loaded.plans.all if self.loaded else []

    @callback
    def async_add_platform(self, platform: Platform, add: AddConfigEntryEntitiesCallback) -> None:
        """Keep the way to add entities to a platform that every supply has."""
        self._add_entities[platform] = add

    @callback
    def async_start(self) -> None:
        """Let the plans act, now or once there are any."""
        self._is_started = True
        if self.loaded:
            self.loaded.async_start(self._coordinator)

    async def async_load(self) -> None:
        """Load whatever the entry's plans and devices lack."""
        hass, entry = self._hass, self._entry
        if self._lacks_code:
            for module in ("runtime.loads", "runtime.load_entities"):
                await async_import(hass, module)
            from .load_entities import async_keep_load_entities
            from .loads import Loads
            from .switchboard import async_get_switchboard

            switchboard = await async_get_switchboard(hass)
            if self._is_stopped:
                return
            self.loaded = Loads(hass, entry, self._feeds, switchboard, self._wording)
            async_keep_load_entities(entry.runtime_data, self._add_entities)
            if self._is_started:
                self.loaded.async_start(self._coordinator)
        if self._lacks_platforms:
            await hass.config_entries.async_forward_entry_setups(entry, _PLAN_PLATFORMS)
            self.platforms = list(_PLAN_PLATFORMS)

    @callback
    def async_update(self, _snapshot: Snapshot) -> None:
        """Load it once a running supply gets its first plan or device."""
        is_running = self._entry.state is ConfigEntryState.LOADED
        if is_running and not self._is_loading and (self._lacks_code or self._lacks_platforms):
            self._is_loading = True
            # It is no task of the entry's, as an unload waits for those while it holds the lock.
            self._hass.async_create_task(self._async_load_later())

    async def async_stop(self) -> None:
        """Release the plans' loads and start nothing more, as the supply is being unloaded."""
        self._is_stopped = True
        if self.loaded:
            await self.loaded.plans.async_stop()

    async def _async_load_later(self) -> None:
        with suppress(OperationNotAllowed):  # It was unloaded meanwhile.
            await self.async_load()
            self._is_loading = False
            self._coordinator.async_wake()  # The card then finds the plan's switches.

    @property
    def _lacks_code(self) -> bool:
        kinds = {subentry.subentry_type for subentry in self._entry.subentries.values()}
        return self.loaded is None and not kinds.isdisjoint((PLAN_SUBENTRY, DEVICE_SUBENTRY))

    @property
    def _lacks_platforms(self) -> bool:
        return not self.platforms and bool(self._entry.get_subentries_of_type(PLAN_SUBENTRY))
