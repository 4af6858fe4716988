"""What every entity of a supply shares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import DeviceEntryType, DeviceInfo
from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from ..base.const import DOMAIN
from ..contract.terms import Terms
from ..host import clock
from ..storage.settings import Settings
from .coordinator import SupplyCoordinator


@dataclass(frozen=True, kw_only=True)
class SupplyEntityDescription(EntityDescription):
    """Describes an entity of a supply."""

    applies_fn: Callable[[Settings], bool] = lambda _: True
    attributes_fn: Callable[[SupplyCoordinator], dict[str, Any] | None] = lambda _: None
    follows_readings: bool = False  # or only the hour and the prices


def has_meter(settings: Settings) -> bool:
    """Tell whether a supply has usage."""
    return settings.has_meter


def any_terms(condition: Callable[[Terms], object]) -> Callable[[Settings], bool]:
    """Make a test of whether today's terms, or later ones, meet a condition."""

    def applies(settings: Settings) -> bool:
        contract = settings.contract
        since = contract.terms_on(clock.today()).since
        return any(condition(terms) for terms in contract.history if terms.since >= since)

    return applies


def has_cheap_hours(settings: Settings) -> bool:
    """Tell whether a supply's price differs from hour to hour."""
    varies = any_terms(lambda terms: terms.dual_zone or terms.product.follows_market)
    return settings.contract.hourly_meter or varies(settings)


@callback
def async_replace_entities(
    hass: HomeAssistant,
    entry: ConfigEntry,
    platform: Platform,
    entities: Sequence[SupplyEntity],
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a platform's entities, and remove those that no longer apply."""
    registry, wanted = er.async_get(hass), {entity.unique_id for entity in entities}
    for known in er.async_entries_for_config_entry(registry, entry.entry_id):
        if known.domain == platform and known.unique_id not in wanted:
            registry.async_remove(known.entity_id)
    async_add_entities(entities)


class SupplyEntity(CoordinatorEntity[SupplyCoordinator]):
    """An entity that is written only when its part of the data is new."""

    entity_description: SupplyEntityDescription
    _attr_has_entity_name = True
    _unrecorded_attributes = frozenset(
        {"raw_today", "raw_tomorrow", "notes", "spikes", "hours", "data_until"}
    )

    def __init__(
        self, coordinator: SupplyCoordinator, description: SupplyEntityDescription
    ) -> None:
        super().__init__(coordinator)
        entry = coordinator.config_entry
        product = coordinator.pricing.product_on(clock.today())
        self.entity_description = description
        self._attr_translation_key = description.key
        self._attr_unique_id = f"{entry.entry_id}_{description.key}"
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, entry.entry_id)},
            entry_type=DeviceEntryType.SERVICE,
            name=entry.title,
            manufacturer=product.supplier or None,
            model=product.name or coordinator.wording.product(product),
        )
        self._shown: object = None

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """Return the description's attributes."""
        return self.entity_description.attributes_fn(self.coordinator)

    @callback
    def _handle_coordinator_update(self) -> None:
        data = self.coordinator.data
        part = data if self.entity_description.follows_readings else data.hourly
        shown = part if self.available else None
        if shown is None or shown is not self._shown:
            self._shown = shown
            self.async_write_ha_state()
