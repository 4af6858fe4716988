"""The fields of the dated settings, which several forms show."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import (
    BooleanSelector,
    DateSelector,
    StatisticSelector,
    StatisticSelectorConfig,
)
import probatio as vol

from ..base.const import (
    CONF_BANK_CLEARS_ON,
    CONF_BANKED_KWH,
    CONF_BILLING_MONTHS,
    CONF_CONTRACT_START,
    CONF_CUSTOM,
    CONF_EFFECTIVE_FROM,
    CONF_ENERGY,
    CONF_ENERGY_EXPORT,
    CONF_ENERGY_PRODUCTION,
    CONF_ENERGY_REDUCED,
    CONF_EXIT_FEE,
    CONF_EXPORT_FEE,
    CONF_FEED_IN_PRICE,
    CONF_MUNICIPAL,
    CONF_POWER_KVA,
    CONF_PRODUCT,
    CONF_SOCIAL_LIMIT,
    CONF_SOCIAL_TARIFF,
    CONF_SOLAR_SCHEME,
    SOCIAL_TARIFFS,
)
from ..base.typed_input import parse_date
from ..contract.edits import Edit, changed_from
from ..contract.meters import Sensors
from ..contract.solar import SCHEME_OF, SCHEMES
from ..contract.timeline import (
    DEFAULT_TERMS,
    PANEL_KEYS,
    SWITCHES,
    ContractTimeline,
    InForce,
    Values,
)
from ..contract.typed_settings import BILLING_MONTHS, parse_settings
from ..editing.editor import Editor
from ..host import clock
from .fields import ChoiceSelector, Fields, FigureSelector, figures
from .product import product_field
from .step import Typed

SOLAR_KEYS = (CONF_SOLAR_SCHEME, *PANEL_KEYS)
_METERS = StatisticSelector(StatisticSelectorConfig(multiple=True))
_MUNICIPAL_UNITS = {
    "area": "m²",
    "fee_rate": "€/m²",
    "tax_rate": "€/m²",
    "zone_price": "€/m²",
    "age_factor": None,
    "property_rate": "‰",
    "development_rate": "‰",
}
_ALWAYS_FILLED = {
    **dict.fromkeys(SWITCHES, BooleanSelector()),
    CONF_POWER_KVA: FigureSelector("kVA"),
    CONF_SOCIAL_TARIFF: ChoiceSelector(CONF_SOCIAL_TARIFF, SOCIAL_TARIFFS),
    CONF_SOLAR_SCHEME: ChoiceSelector(CONF_SOLAR_SCHEME, SCHEMES),
    CONF_SOCIAL_LIMIT: FigureSelector("kWh"),
}
# A form leaves out a field that was emptied, so these can have no default.
_CAN_BE_EMPTY = {
    CONF_CONTRACT_START: DateSelector(),
    CONF_ENERGY: _METERS,
    CONF_ENERGY_REDUCED: _METERS,
    CONF_ENERGY_EXPORT: _METERS,
    CONF_ENERGY_PRODUCTION: _METERS,
    CONF_EXIT_FEE: FigureSelector("€"),
    CONF_BANKED_KWH: FigureSelector("kWh"),
    CONF_BANK_CLEARS_ON: DateSelector(),
    CONF_FEED_IN_PRICE: FigureSelector("€/kWh"),
    CONF_EXPORT_FEE: FigureSelector("€/kWh"),
}


def shown_values(in_force: InForce) -> Values:
    """Return settings as a form shows them, with each sensor in one list."""
    return {**in_force.values, **Sensors.of(in_force.values).as_settings()}


def keys_that_apply(timeline: ContractTimeline) -> list[str]:
    """Return the dated settings, but for those of panels or a scheme that the home never had."""
    steps = [step.values for step in timeline.steps]
    filled = {key for values in steps for key in changed_from(DEFAULT_TERMS, values)}
    filled.update(key for day in timeline.dates for key in timeline.changes[day].settings)
    schemes = {values[CONF_SOLAR_SCHEME] for values in steps}
    hidden = {key for key, scheme in SCHEME_OF.items() if scheme not in schemes} - filled
    if filled.isdisjoint(SOLAR_KEYS):
        hidden.update(SOLAR_KEYS)
    return [key for key in DEFAULT_TERMS if key not in hidden]


def term_fields(keys: Iterable[str], values: Values, editor: Editor) -> Fields:
    """Return the fields of some settings, starting from some values."""
    fields: Fields = {}
    for key in keys:
        if key == CONF_PRODUCT:
            fields |= product_field(editor, values[key])
        elif key == CONF_BILLING_MONTHS:
            fields[vol.Required(key, default=str(values[key]))] = ChoiceSelector(
                key, BILLING_MONTHS
            )
        elif key in _ALWAYS_FILLED:
            fields[vol.Required(key, default=values[key])] = _ALWAYS_FILLED[key]
        elif key in _CAN_BE_EMPTY:
            fields[vol.Optional(key)] = _CAN_BE_EMPTY[key]
        elif key == CONF_MUNICIPAL:
            schema = vol.Schema(figures(_MUNICIPAL_UNITS))
            fields[vol.Optional(key)] = section(schema, {"collapsed": not values[key]})
    return fields


def suggested_terms(values: Values) -> Values:
    """Return what to fill into the fields that have no default."""
    return {key: values[key] for key in (*_CAN_BE_EMPTY, CONF_MUNICIPAL) if values[key] is not None}


def parse_terms(keys: Iterable[str], typed: Typed) -> dict[str, Any]:
    """Return the settings that some fields gave. A field that is left out was emptied."""
    return parse_settings({key: typed.get(key) for key in keys if key != CONF_CUSTOM})


def parse_day(typed: Typed) -> date | None:
    """Return the day from which a form's changes apply, if it has one."""
    if CONF_EFFECTIVE_FROM not in typed:
        return None
    return parse_date(typed[CONF_EFFECTIVE_FROM], CONF_EFFECTIVE_FROM)


def edit_of(settings: Values, day: date | None) -> Edit:
    """Return a change from a day, or without one a correction of today's terms."""
    return Edit(day, settings) if day else Edit(clock.today(), settings, is_correction=True)
