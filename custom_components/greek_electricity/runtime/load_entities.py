"""The sensors and binary sensors of plans and devices."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
)
from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import Platform, UnitOfEnergy
from homeassistant.core import callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ..base.calendar import local
from ..base.const import CURRENCY, DEVICE_SUBENTRY, PLAN_SUBENTRY
from ..host import clock
from ..host.wording import Wording
from ..insights.device_figures import DeviceFigures
from ..insights.schedule import Schedule
from ..present.loads import device_attributes, last_run_attributes
from ..present.responses import Json, notes_response, number, optional
from .signals import SIGNAL_DEVICES
from .subentry_entity import PlanEntity, SubentryEntity, async_keep_subentry_entities, is_run
from .supply import Supply

_MONEY: dict[str, Any] = {
    "device_class": SensorDeviceClass.MONETARY,
    "native_unit_of_measurement": CURRENCY,
    "suggested_display_precision": 2,
}


@dataclass(frozen=True, kw_only=True)
class PlanSensorDescription(SensorEntityDescription):
    """Describes a sensor of a plan."""

    value_fn: Callable[[Schedule], Decimal | datetime | None]


@dataclass(frozen=True, kw_only=True)
class DeviceSensorDescription(SensorEntityDescription):
    """Describes a sensor of a device."""

    value_fn: Callable[[DeviceFigures], Decimal | None]
    attributes_fn: Callable[[DeviceFigures, Wording], Json] = lambda figures, wording: (
        notes_response(figures.notes, wording)
    )


ACTIVE = BinarySensorEntityDescription(key="active")
NEXT_START = PlanSensorDescription(
    key="next_start",
    device_class=SensorDeviceClass.TIMESTAMP,
    value_fn=lambda schedule: local(start) if (start := schedule.next_start(clock.now())) else None,
)
RUN_SENSORS = (
    NEXT_START,
    PlanSensorDescription(key="expected_cost", value_fn=lambda schedule: schedule.cost, **_MONEY),
    PlanSensorDescription(
        key="expected_saving", value_fn=lambda schedule: schedule.saving, **_MONEY
    ),
)
# They have no state class, as each device has a statistic of its own.
DEVICE_SENSORS = (
    DeviceSensorDescription(
        key="cost_today", value_fn=lambda figures: figures.cost_today, **_MONEY
    ),
    DeviceSensorDescription(
        key="period_cost",
        value_fn=lambda figures: figures.period_cost,
        attributes_fn=device_attributes,
        **_MONEY,
    ),
    DeviceSensorDescription(
        key="last_run_cost",
        value_fn=lambda figures: run.cost if (run := figures.last_run) else None,
        attributes_fn=last_run_attributes,
        **_MONEY,
    ),
    DeviceSensorDescription(
        key="last_run_energy",
        device_class=SensorDeviceClass.ENERGY,
        native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
        suggested_display_precision=2,
        value_fn=lambda figures: run.kwh if (run := figures.last_run) else None,
        attributes_fn=last_run_attributes,
    ),
)
EXTRA_COST = DeviceSensorDescription(
    key="extra_cost", value_fn=lambda figures: figures.extra_cost, **_MONEY
)


@callback
def async_keep_load_entities(
    supply: Supply, add_entities: Mapping[Platform, AddConfigEntryEntitiesCallback]
) -> None:
    """Add those of each plan and device, each through its platform."""

    def of_plan(subentry: ConfigSubentry) -> tuple[PlanSensorDescription, ...]:
        if subentry.subentry_type != PLAN_SUBENTRY:
            return ()
        return RUN_SENSORS if is_run(subentry) else (NEXT_START,)

    def of_device(subentry: ConfigSubentry) -> tuple[DeviceSensorDescription, ...]:
        if subentry.subentry_type != DEVICE_SUBENTRY:
            return ()
        return (
            (*DEVICE_SENSORS, EXTRA_COST)
            if supply.snapshot.inputs.settings.has_meter
            else DEVICE_SENSORS
        )

    async_keep_subentry_entities(supply, of_plan, PlanSensor, add_entities[Platform.SENSOR])
    async_keep_subentry_entities(supply, of_device, DeviceSensor, add_entities[Platform.SENSOR])
    async_keep_subentry_entities(
        supply,
        lambda subentry: [ACTIVE] if subentry.subentry_type == PLAN_SUBENTRY else [],
        PlanBinarySensor,
        add_entities[Platform.BINARY_SENSOR],
    )


class PlanSensor(PlanEntity, SensorEntity):
    """A figure of a plan."""

    entity_description: PlanSensorDescription

    @property
    def native_value(self) -> float | datetime | None:
        """Return the figure, or None while it is unknown."""
        schedule = self._plan.schedule
        value = self.entity_description.value_fn(schedule) if schedule else None
        return number(value) if isinstance(value, Decimal) else value


class DeviceSensor(SubentryEntity, SensorEntity):
    """A figure of a device."""

    entity_description: DeviceSensorDescription
    _signal = SIGNAL_DEVICES

    @property
    def native_value(self) -> float | None:
        """Return the figure, or None while it is unknown."""
        figures = self._supply.running_loads.devices.figures_of(self._subentry)
        value = self.entity_description.value_fn(figures) if figures else None
        return optional(value)

    @property
    def extra_state_attributes(self) -> Json | None:
        """Return the description's attributes."""
        figures = self._supply.running_loads.devices.figures_of(self._subentry)
        return (
            self.entity_description.attributes_fn(figures, self._supply.wording)
            if figures
            else None
        )


class PlanBinarySensor(PlanEntity, BinarySensorEntity):
    """On while a plan runs its load, or pauses it."""

    @property
    def is_on(self) -> bool | None:
        """Return the state, or None until the plan has been made."""
        return self._plan.memory.is_on if self._plan.schedule else None

    @property
    def extra_state_attributes(self) -> Json | None:
        """Return the plan's times."""
        return self._plan.describe(self._supply.wording)
