"""What the entities of plans and devices share."""

from collections.abc import Callable, Iterable
from typing import ClassVar

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import callback
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.signal_type import SignalTypeFormat

from ..base.const import DOMAIN, PLAN_SUBENTRY
from ..base.typed_input import InvalidInput
from ..contract.plans import RUN, parse_run
from ..insights.snapshot import Snapshot
from ..storage.flush import async_flush
from .signals import SIGNAL_PLANS
from .supply import Supply


class SubentryEntity(Entity):
    """An entity on the device of a plan, or of a device whose cost is followed."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    _unrecorded_attributes = frozenset({"periods", "notes"})
    _signal: ClassVar[SignalTypeFormat[()]]

    def __init__(
        self, supply: Supply, subentry: ConfigSubentry, description: EntityDescription
    ) -> None:
        self._supply, self._subentry, self.entity_description = supply, subentry, description
        self._attr_translation_key = f"{subentry.subentry_type}_{description.key}"
        self._attr_unique_id = f"{subentry.subentry_id}_{description.key}"
        self._attr_device_info = dr.DeviceInfo(
            identifiers={(DOMAIN, subentry.subentry_id)},
            entry_type=dr.DeviceEntryType.SERVICE,
            name=subentry.title,
        )
        self._shown: object = None

    async def async_added_to_hass(self) -> None:
        """Follow the supply's plans or devices."""
        signal = self._signal.format(self._supply.entry.entry_id)
        self.async_on_remove(async_dispatcher_connect(self.hass, signal, self._async_show))

    @callback
    def _async_show(self) -> None:
        if self._subentry.subentry_id not in self._supply.entry.subentries:
            return
        if (device := self.device_entry) and device.name != self._subentry.title:
            dr.async_get(self.hass).async_update_device(device.id, name=self._subentry.title)
        shown = (
            self.available,
            self.state,
            self.unit_of_measurement,
            self.state_attributes,
            self.extra_state_attributes,
        )
        if shown != self._shown:
            self._shown = shown
            self.async_write_ha_state()


class PlanEntity(SubentryEntity):
    """An entity of a plan."""

    _signal = SIGNAL_PLANS

    def __init__(
        self, supply: Supply, subentry: ConfigSubentry, description: EntityDescription
    ) -> None:
        super().__init__(supply, subentry, description)
        self._plan = supply.running_loads.plans.get(subentry.subentry_id)

    async def _async_change(self, **settings: str) -> None:
        """Store some of a run's settings, unless it could then not be run."""
        # As with the actions that edit, an automation may, and of the users only administrators.
        if (context := self._context) and context.user_id:
            user = await self.hass.auth.async_get_user(context.user_id)
            if user is None or not user.is_admin:
                raise Unauthorized(context, entity_id=self.entity_id)
        data = {**self._subentry.data, **settings}
        try:
            data |= parse_run(data)
        except InvalidInput as error:
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key=error.key,
                translation_placeholders={"field": self._subentry.title, **error.details},
            ) from error
        self.hass.config_entries.async_update_subentry(
            self._supply.entry, self._subentry, data=data
        )
        await async_flush(self.hass)
        await self._supply.running_loads.plans.async_revise()


def is_run(subentry: ConfigSubentry) -> bool:
    """Tell whether a subentry is a plan with an amount and a deadline."""
    return subentry.subentry_type == PLAN_SUBENTRY and subentry.data["kind"] == RUN


@callback
def async_keep_subentry_entities[D: EntityDescription](
    supply: Supply,
    descriptions_of: Callable[[ConfigSubentry], Iterable[D]],
    create: Callable[[Supply, ConfigSubentry, D], SubentryEntity],
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add each subentry's entities as it comes. Home Assistant removes them with it."""
    added: set[tuple[str, str]] = set()

    @callback
    def update(_snapshot: Snapshot) -> None:
        for subentry_id, subentry in supply.entry.subentries.items():
            if new := [
                each for each in descriptions_of(subentry) if (subentry_id, each.key) not in added
            ]:
                added.update((subentry_id, description.key) for description in new)
                entities = [create(supply, subentry, description) for description in new]
                async_add_entities(entities, config_subentry_id=subentry_id)

    supply.coordinator.async_add_follower(update)
