"""A supply's plans and devices together."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..base.const import DOMAIN
from ..contract.plans import form_values
from ..feeds.supply import SupplyFeeds
from ..host import clock
from ..host.wording import Wording
from ..present.loads import device_response
from ..present.responses import Json, iso, optional
from .coordinator import SupplyCoordinator
from .devices import Devices
from .plan import Status
from .plans import Plans
from .switchboard import Switchboard


class Loads:
    """What runs for a supply that has a plan or a device."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        feeds: SupplyFeeds,
        switchboard: Switchboard,
        wording: Wording,
    ) -> None:
        self._hass = hass
        self.plans = Plans(hass, entry, switchboard)
        self.devices = Devices(hass, entry, feeds, wording)

    @callback
    def async_start(self, coordinator: SupplyCoordinator) -> None:
        """Follow the supply, and let the plans act."""
        self.plans.async_start()
        coordinator.async_add_follower(self.plans.async_update)
        coordinator.async_add_follower(self.devices.async_update)

    def overview(self, wording: Wording) -> Json:
        """Write each plan, with the switches that the card presses, and each device."""
        registry, now = er.async_get(self._hass), clock.now()

        def switch(plan_id: str, key: str, until: int) -> Json | None:
            entity_id = registry.async_get_entity_id(Platform.SWITCH, DOMAIN, f"{plan_id}_{key}")
            return {"entity_id": entity_id, "on": now < until} if entity_id else None

        plans = [
            {
                "id": plan.subentry.subentry_id,
                "name": plan.subentry.title,
                "settings": form_values(plan.subentry.data),
                "kind": plan.subentry.data["kind"],
                "on": plan.status in (Status.RUNNING, Status.PAUSING),
                "cost": optional(schedule.cost),
                "saving": optional(schedule.saving),
                "run_now": switch(plan.subentry.subentry_id, "run_now", plan.memory.forced_until),
                "skip": switch(plan.subentry.subentry_id, "skip", plan.memory.skipped_until),
                "skips": schedule.to_skip and iso(schedule.to_skip.end),
                **(plan.describe(wording) or {}),
            }
            for plan in self.plans.all
            if (schedule := plan.schedule)
        ]
        devices = [
            {"name": device.title, **device_response(figures, wording)}
            for device in self.devices.all
            if (figures := self.devices.figures_of(device))
        ]
        return {"plans": plans, "devices": devices}
