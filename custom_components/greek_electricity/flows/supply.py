"""The set-up form, which reconfiguring shows again."""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import (
    BooleanSelector,
    SelectSelector,
    StatisticSelector,
    StatisticSelectorConfig,
)
import probatio as vol

from ..base.const import (
    CONF_BILLING_DAY,
    CONF_DIRECT_DEBIT,
    CONF_DUAL_ZONE,
    CONF_ENERGY,
    CONF_ENERGY_REDUCED,
    CONF_POWER_KVA,
    CONF_PRODUCT,
)
from ..base.typed_input import KVA, InvalidInput
from ..host import clock
from ..recorder.checks import async_find_fault, async_seem_to_overlap
from ..storage.settings import Values, meters_in_use, read_meters, values_of
from .fields import Fields, number_box

METERS = StatisticSelector(StatisticSelectorConfig(multiple=True))
_MOST_METERS = 12


def supply_fields(products: SelectSelector, values: Values) -> Fields:
    """Return the form, starting from some values."""

    def required(key: str) -> vol.Required:
        return vol.Required(key, default=values.get(key, vol.UNDEFINED))

    fields: Fields = {required(CONF_PRODUCT): products, vol.Optional(CONF_ENERGY): METERS}
    if values.get(CONF_ENERGY_REDUCED):
        fields[vol.Optional(CONF_ENERGY_REDUCED)] = METERS
    return fields | {
        required(CONF_DUAL_ZONE): BooleanSelector(),
        required(CONF_POWER_KVA): number_box(float(KVA.lowest), float(KVA.highest), "kVA", 0.1),
        required(CONF_DIRECT_DEBIT): BooleanSelector(),
        required(CONF_BILLING_DAY): number_box(1, 31),
    }


class MeterCheck:
    """Checks a form's meters. A doubt is raised once, and sending it again overrules it."""

    def __init__(self) -> None:
        self._doubted: list[str] = []

    async def async_check(
        self, hass: HomeAssistant, typed: Mapping[str, Any], entry_id: str | None, field: str
    ) -> None:
        """Refuse meters that cannot be billed on, naming the first and why."""
        sources = [*typed.get(CONF_ENERGY, ()), *typed.get(CONF_ENERGY_REDUCED, ())]
        if len(sources) > _MOST_METERS:
            raise InvalidInput("too_many_meters", field, highest=_MOST_METERS)
        if typed.get(CONF_ENERGY_REDUCED) and not typed.get(CONF_ENERGY):
            raise InvalidInput("no_normal_meter", field)
        entry = hass.config_entries.async_get_entry(entry_id) if entry_id else None
        own = read_meters(values_of(entry)).current if entry else ()
        taken = meters_in_use(hass, exclude_entry_id=entry_id)
        for source in sources:
            if sources.count(source) > 1:
                raise InvalidInput("meter_twice", field, sensor=source)
            if source in taken:
                raise InvalidInput("meter_in_use", field, sensor=source, supply=taken[source])
            if source not in own and (fault := await async_find_fault(hass, source)):
                raise InvalidInput(fault, field, sensor=source)
        is_new = not set(sources) <= set(own) and sources != self._doubted
        if is_new and await async_seem_to_overlap(hass, sources, clock.now()):
            self._doubted = sources
            raise InvalidInput("meters_overlap", field)
