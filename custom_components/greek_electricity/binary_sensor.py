"""Spikes, cheap hours, the tier warning, and whether each plan is on."""

from collections.abc import Callable
from dataclasses import dataclass

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .base.const import PLAN_SUBENTRY
from .insights.hourly_figures import HourlyFigures
from .present import attributes
from .present.loads import schedule_attributes
from .present.responses import Json
from .runtime.entity import (
    SupplyEntity,
    SupplyEntityDescription,
    async_keep_entities,
    has_cheap_hours,
    has_meter,
)
from .runtime.subentry_entity import PlanEntity, async_keep_subentry_entities
from .runtime.supply import SupplyEntry

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class SupplyBinarySensorDescription(SupplyEntityDescription, BinarySensorEntityDescription):
    """Describes a binary sensor of a supply."""

    is_on_fn: Callable[[HourlyFigures], bool | None]


BINARY_SENSORS = (
    SupplyBinarySensorDescription(
        key="price_spike",
        is_on_fn=lambda hourly: hourly.is_spike,
        attributes_fn=attributes.price_spike,
    ),
    SupplyBinarySensorDescription(
        key="cheapest_hours",
        applies_fn=has_cheap_hours,
        is_on_fn=lambda hourly: hourly.is_among_cheapest,
        attributes_fn=attributes.cheapest_hours,
    ),
    SupplyBinarySensorDescription(
        key="tier_warning",
        applies_fn=has_meter,
        needs_usage=True,
        is_on_fn=lambda hourly: hourly.will_pass_limit,
        attributes_fn=attributes.tier_warning,
    ),
)

ACTIVE = BinarySensorEntityDescription(key="active")


async def async_setup_entry(
    hass: HomeAssistant, entry: SupplyEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the binary sensors that apply to a supply."""
    async_keep_entities(
        entry.runtime_data,
        Platform.BINARY_SENSOR,
        BINARY_SENSORS,
        SupplyBinarySensor,
        async_add_entities,
    )
    async_keep_subentry_entities(
        entry.runtime_data,
        lambda subentry: [ACTIVE] if subentry.subentry_type == PLAN_SUBENTRY else [],
        PlanBinarySensor,
        async_add_entities,
    )


class SupplyBinarySensor(SupplyEntity, BinarySensorEntity):
    """Something that holds for a supply in this hour."""

    entity_description: SupplyBinarySensorDescription

    @property
    def is_on(self) -> bool | None:
        """Return the state, or None while it is unknown."""
        return self.entity_description.is_on_fn(self.coordinator.data.hourly)


class PlanBinarySensor(PlanEntity, BinarySensorEntity):
    """On while a plan runs its load, or pauses it."""

    @property
    def is_on(self) -> bool | None:
        """Return the state, or None until the plan has been made."""
        return self._plan.memory.is_on if self._plan.schedule else None

    @property
    def extra_state_attributes(self) -> Json | None:
        """Return the plan's times."""
        schedule = self._plan.schedule
        return schedule_attributes(schedule, self._supply.wording) if schedule else None
