"""What the card shows of a supply's plans and devices."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..base.const import DOMAIN
from ..host import clock
from ..host.wording import Wording
from ..present.loads import device_response, optional, schedule_attributes
from ..present.responses import Json
from ..runtime.supply import Supply


def loads_overview(hass: HomeAssistant, supply: Supply, wording: Wording) -> Json:
    """Write each plan, with the switches that the card presses, and each device."""
    registry, now = er.async_get(hass), clock.now()

    def switch(plan_id: str, key: str, until: int) -> Json | None:
        entity_id = registry.async_get_entity_id(Platform.SWITCH, DOMAIN, f"{plan_id}_{key}")
        return {"entity_id": entity_id, "on": now < until} if entity_id else None

    plans = [
        {
            "name": plan.subentry.title,
            "kind": plan.subentry.data["kind"],
            "on": plan.memory.is_on,
            "cost": optional(schedule.cost),
            "saving": optional(schedule.saving),
            "run_now": switch(plan.subentry.subentry_id, "run_now", plan.memory.forced_until),
            "skip": switch(plan.subentry.subentry_id, "skip", plan.memory.skipped_until),
            **schedule_attributes(schedule, wording),
        }
        for plan in supply.plans.all
        if (schedule := plan.schedule)
    ]
    devices = [
        {"name": device.title, **device_response(figures, wording)}
        for device in supply.devices.all
        if (figures := supply.devices.figures_of(device))
    ]
    return {"plans": plans, "devices": devices}
