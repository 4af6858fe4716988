"""Check edits to a supply, and store them."""

from dataclasses import dataclass, replace
from datetime import date
import logging

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant, callback

from ..base.const import (
    CONF_CONTRACT_START,
    CONF_CUSTOM,
    CONF_EFFECTIVE_FROM,
    CONF_ENERGY,
    CONF_ENERGY_PRODUCTION,
    CONF_ENERGY_REDUCED,
    CONF_PRODUCT,
    CONF_SOLAR_SCHEME,
)
from ..base.typed_input import InvalidInput
from ..catalogue.custom import CUSTOM_COLOURS, custom_kind_of
from ..catalogue.model import Catalogue
from ..contract.edits import Edit, begins_contract
from ..contract.meters import Sensors
from ..contract.settings import StoredSettings, read_terms
from ..contract.solar import SCHEME_OF
from ..contract.timeline import METER_KEYS, OPENING, SENSOR_KEYS, ContractTimeline, InForce, Values
from ..contract.typed_settings import MOST_METERS
from ..feeds.catalogue import async_get_catalogue
from ..host.wording import Wording, async_get_wording
from ..present.contract import change_titles
from ..storage.entry import async_write_entry, read_entry
from ..storage.other_supplies import OtherSupply, other_supplies
from .sensors import async_check_new_sensors, async_find_takeover, check_sensors_are_free

_LOGGER = logging.getLogger(__name__)
MOST_CHANGES = 200


@dataclass(frozen=True)
class Editor:
    """Edits one supply, or without an entry one that is being set up.

    It keeps no copy of the contract. An edit is applied to what is stored at the moment of
    saving, so a form that was left open cannot undo what was entered in the meantime.
    """

    hass: HomeAssistant
    entry: ConfigEntry | None
    catalogue: Catalogue
    wording: Wording

    @property
    def stored(self) -> StoredSettings:
        """Return the settings as they are now."""
        if self.entry is None:
            return StoredSettings(timeline=ContractTimeline.opening_with({}))
        return read_entry(self.entry)

    async def async_prepare(self, edit: Edit) -> Edit:
        """Ask the recorder about an edit's sensors, and refuse those that cannot be billed on."""
        if edit.settings.keys().isdisjoint(SENSOR_KEYS):
            return edit
        timeline = self.stored.timeline
        await async_check_new_sensors(self.hass, timeline, edit.settings)
        if not edit.is_correction:
            return edit
        return replace(
            edit, takeover=await async_find_takeover(self.hass, self._others, timeline, edit)
        )

    def checked(self, edit: Edit) -> ContractTimeline:
        """Return the contract after an edit, or refuse the edit by name."""
        before = self.stored.timeline
        after = edit.applied_to(before)
        if len(after.dates) > max(MOST_CHANGES, len(before.dates)):
            raise InvalidInput("too_many_changes", highest=MOST_CHANGES)
        in_force = after.in_force(edit.day)
        self._check_product(edit, in_force)
        if figures := edit.settings.get(CONF_CUSTOM):
            _check_figures_are_used(figures, in_force, after)
            are_new_prices = not edit.is_correction and in_force.set_on[CONF_PRODUCT] != edit.day
            if are_new_prices and begins_contract(in_force, edit.day, figures):
                raise InvalidInput("another_contract")
        if not edit.settings.keys().isdisjoint(METER_KEYS):
            _check_sensors(Sensors.of(in_force.values), edit)
        _check_solar(edit.settings, in_force.values)
        check_sensors_are_free(self._others, before, after)
        return after

    @callback
    def async_save(self, stored: StoredSettings) -> None:
        """Store settings. A running supply follows by itself, and one that failed is started."""
        assert self.entry
        _LOGGER.debug("%s now has the contract %s", self.entry.title, stored.timeline.changes)
        async_write_entry(self.hass, self.entry, stored, self.titles(stored.timeline))
        if self.entry.state in (ConfigEntryState.SETUP_ERROR, ConfigEntryState.SETUP_RETRY):
            self.hass.config_entries.async_schedule_reload(self.entry.entry_id)

    @callback
    def async_save_timeline(self, timeline: ContractTimeline) -> None:
        """Store a contract, and leave the other settings as they are."""
        self.async_save(replace(self.stored, timeline=timeline))

    def titles(self, timeline: ContractTimeline) -> dict[date, str]:
        """Return the name under which each change is listed."""
        return change_titles(timeline, self.catalogue, self.wording)

    @property
    def _others(self) -> list[OtherSupply]:
        return other_supplies(self.hass, self.entry.entry_id if self.entry else None)

    def _check_product(self, edit: Edit, in_force: InForce) -> None:
        """Refuse a product that is unknown, or a day before it existed."""
        product_id, signed = in_force.values[CONF_PRODUCT], edit.settings.get(CONF_CONTRACT_START)
        is_named = CONF_PRODUCT in edit.settings
        if is_named and product_id not in (*self.catalogue.products, *CUSTOM_COLOURS):
            raise InvalidInput("unknown_product", CONF_PRODUCT, product=product_id[:80])
        days = {CONF_CONTRACT_START: date.fromisoformat(signed)} if signed else {}
        if is_named and (since := in_force.set_on[CONF_PRODUCT]) != OPENING:
            days[CONF_PRODUCT if edit.is_correction else CONF_EFFECTIVE_FROM] = since
        # A custom product can be priced for as long as Γ1 can.
        product = self.catalogue.products.get(product_id, self.catalogue.default_product)
        for key, day in days.items():
            if day < product.first_day:
                first_day = self.wording.detail(product.first_day)
                raise InvalidInput("before_product", key, product=product.title, date=first_day)


def _check_figures_are_used(figures: Values, in_force: InForce, timeline: ContractTimeline) -> None:
    """Refuse typed figures that would be ignored without a word."""
    if custom_kind_of(figures) != in_force.values[CONF_PRODUCT]:
        raise InvalidInput("not_custom", CONF_CUSTOM)
    if "term_months" in figures and not in_force.values[CONF_CONTRACT_START]:
        raise InvalidInput("start_needed", CONF_CONTRACT_START)
    since = in_force.set_on[CONF_CUSTOM]
    has_zones = any(read_terms(step).dual_zone for step in timeline.steps if step.since >= since)
    if "price_reduced" in figures and not has_zones:
        raise InvalidInput("night_price_unused", "price_reduced")


def _check_solar(settings: Values, values: Values) -> None:
    """Refuse a figure that the scheme would ignore, and a sensor that counts two flows."""
    for key, scheme in SCHEME_OF.items():
        if settings.get(key) not in (None, "0") and scheme != values[CONF_SOLAR_SCHEME]:
            raise InvalidInput("figure_of_other_scheme", key)
    if not settings.keys().isdisjoint(SENSOR_KEYS):
        for source in set(values[CONF_ENERGY_PRODUCTION]) & set(Sensors.of(values).sources):
            raise InvalidInput("meter_twice", CONF_ENERGY_PRODUCTION, sensor=source)


def _check_sensors(sensors: Sensors, edit: Edit) -> None:
    key = CONF_ENERGY_REDUCED if CONF_ENERGY_REDUCED in edit.settings else CONF_ENERGY
    if sensors.reduced and not sensors.energy:
        raise InvalidInput("no_normal_meter", key)
    if len(sensors.sources) > MOST_METERS:
        raise InvalidInput("too_many_meters", key, highest=MOST_METERS)


async def async_get_editor(
    hass: HomeAssistant, entry: ConfigEntry | None, language: str | None = None
) -> Editor:
    """Return the editor of a supply, loaded or not."""
    return Editor(
        hass, entry, await async_get_catalogue(hass), await async_get_wording(hass, language)
    )
