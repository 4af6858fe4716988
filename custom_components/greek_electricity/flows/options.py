"""The settings that have working defaults."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import (
    BooleanSelector,
    DateSelector,
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
import probatio as vol

from ..base.calendar import HOUR, hour_of, next_whole_hour
from ..base.const import (
    CONF_BILLING_DAY,
    CONF_BILLING_MONTHS,
    CONF_BROADCAST_FEE,
    CONF_CHEAPEST_HOURS,
    CONF_CONTRACT_START,
    CONF_ENERGY,
    CONF_ENERGY_REDUCED,
    CONF_ENTSOE_TOKEN,
    CONF_HOURLY_METER,
    CONF_MOVED_BOUNDARIES,
    CONF_MUNICIPAL,
    CONF_ONLINE_ACCOUNT,
    CONF_PAYS_ON_TIME,
    CONF_PERIOD_START,
    CONF_SAVING_TARGET,
    CONF_SOCIAL_LIMIT,
    CONF_SOCIAL_TARIFF,
    CONF_SPIKE_THRESHOLD,
    CONF_UNRECORDED,
    SOCIAL_TARIFFS,
)
from ..base.typed_input import FACTOR, KWH, InvalidInput, Quantity, parse_date, parse_fields
from ..editing import amendments
from ..feeds.market_prices import async_check_token
from ..host import clock
from ..insights.snapshot import Snapshot
from ..storage.settings import Values
from .fields import ChoiceSelector, Fields, figures, number_box
from .supply import METERS

TOKEN = TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))
_LONGEST_TOKEN = 200
_MUNICIPAL = {
    "area": Quantity(100_000, 1, can_be_thousands=True),
    "fee_rate": Quantity(50),
    "tax_rate": Quantity(50),
    "zone_price": Quantity(50_000, 10, can_be_thousands=True),
    "age_factor": FACTOR,
}
_MUNICIPAL_UNITS = {
    "area": "m²",
    "fee_rate": "€/m²",
    "tax_rate": "€/m²",
    "zone_price": "€/m²",
    "age_factor": None,
}
_SO_FAR = {"kwh_so_far": "normal", "reduced_kwh_so_far": "reduced"}


def starts_inside_period(snapshot: Snapshot | None) -> bool:
    """Tell whether the meter's history begins after the running period did."""
    if snapshot is None or snapshot.usage.recorded_from is None:
        return False
    return snapshot.usage.recorded_from > snapshot.running.period.start


def option_fields(values: Values, snapshot: Snapshot | None) -> Fields:
    """Return the form, starting from some values."""

    def required(key: str) -> vol.Required:
        value = values[key]
        return vol.Required(key, default=str(value) if key == CONF_BILLING_MONTHS else value)

    fields: Fields = {}
    if snapshot and starts_inside_period(snapshot):
        is_zoned = snapshot.hourly.pricing.contract.history[-1].dual_zone
        fields |= figures(dict.fromkeys(list(_SO_FAR)[: 1 + is_zoned], "kWh"))
    return fields | {
        required(CONF_SPIKE_THRESHOLD): number_box(0, 5000, "€/MWh", 0.01),
        required(CONF_CHEAPEST_HOURS): number_box(1, 23),
        vol.Optional(CONF_CONTRACT_START): DateSelector(),
        required(CONF_BILLING_MONTHS): ChoiceSelector(CONF_BILLING_MONTHS, ("1", "2", "4")),
        vol.Optional(CONF_PERIOD_START): DateSelector(),
        required(CONF_PAYS_ON_TIME): BooleanSelector(),
        required(CONF_ONLINE_ACCOUNT): BooleanSelector(),
        required(CONF_BROADCAST_FEE): BooleanSelector(),
        required(CONF_SAVING_TARGET): BooleanSelector(),
        required(CONF_HOURLY_METER): BooleanSelector(),
        required(CONF_SOCIAL_TARIFF): ChoiceSelector(CONF_SOCIAL_TARIFF, SOCIAL_TARIFFS),
        required(CONF_SOCIAL_LIMIT): number_box(100, 5000, "kWh"),
        vol.Optional(CONF_ENERGY_REDUCED): METERS,
        vol.Optional(CONF_ENTSOE_TOKEN): TOKEN,
        vol.Optional(CONF_MUNICIPAL): section(
            vol.Schema(figures(_MUNICIPAL_UNITS)), {"collapsed": not values.get(CONF_MUNICIPAL)}
        ),
    }


def parse_options(typed: Mapping[str, Any], values: Values, snapshot: Snapshot | None) -> Values:
    """Return the entry's values with the form's in them."""
    if 0 < typed[CONF_SPIKE_THRESHOLD] < 1:
        raise InvalidInput("threshold_unit", CONF_SPIKE_THRESHOLD)
    if CONF_CONTRACT_START in typed:
        parse_date(typed[CONF_CONTRACT_START], CONF_CONTRACT_START)
    new = {**values, **{key: typed.get(key) for key in amendments.OPTION_KEYS}}
    for key in (CONF_BILLING_MONTHS, CONF_CHEAPEST_HOURS, CONF_SOCIAL_LIMIT):
        new[key] = int(new[key])
    # The dashboard suggests both zones' sensors as `energy`, so they move between the two.
    reduced = new[CONF_ENERGY_REDUCED] = typed.get(CONF_ENERGY_REDUCED, [])
    new[CONF_ENERGY] = [source for source in values.get(CONF_ENERGY, ()) if source not in reduced]
    was_reduced = values.get(CONF_ENERGY_REDUCED, ())
    if set(reduced) <= {*values.get(CONF_ENERGY, ()), *was_reduced}:  # or else they are replaced
        new[CONF_ENERGY] += [source for source in was_reduced if source not in reduced]
    new[CONF_MUNICIPAL] = _parse_municipal(typed.get(CONF_MUNICIPAL, {}))
    if snapshot and (so_far := parse_fields(typed, dict.fromkeys(_SO_FAR, KWH))):
        new[CONF_UNRECORDED] = _unrecorded(so_far, snapshot)
    return _with_period(new, values)


async def async_parse_token(
    hass: HomeAssistant, typed: Mapping[str, Any], values: Values
) -> str | None:
    """Return the token, unless ENTSO-E rejects it. One that cannot be checked is kept."""
    if not (token := "".join(typed.get(CONF_ENTSOE_TOKEN, "").split())):
        return None
    is_plain = token.isascii() and token.isprintable() and len(token) <= _LONGEST_TOKEN
    if not is_plain or (
        token != values.get(CONF_ENTSOE_TOKEN) and await async_check_token(hass, token) is False
    ):
        raise InvalidInput("invalid_token", CONF_ENTSOE_TOKEN)
    return token


def _with_period(new: Values, old: Values) -> Values:
    if new[CONF_PERIOD_START] is None:
        if new[CONF_BILLING_MONTHS] > 1:
            raise InvalidInput("period_start_needed", CONF_PERIOD_START)
        return new
    first: date = parse_date(new[CONF_PERIOD_START], CONF_PERIOD_START)
    if all(new[key] == old.get(key) for key in (CONF_PERIOD_START, CONF_BILLING_MONTHS)):
        return new
    if new[CONF_BILLING_MONTHS] > 1:
        # Later dates from paper bills would cut the longer period short.
        moves = old.get(CONF_MOVED_BOUNDARIES, ())
        new = {
            **new,
            CONF_MOVED_BOUNDARIES: [move for move in moves if move[1] < str(first)] or None,
        }
    if not new.get(CONF_MOVED_BOUNDARIES):
        return {**new, CONF_BILLING_DAY: first.day}
    return amendments.with_period_start(new, first)


def _parse_municipal(typed: Mapping[str, Any]) -> dict[str, str] | None:
    try:
        parsed = parse_fields(typed, _MUNICIPAL)
    except InvalidInput as error:
        error.field = CONF_MUNICIPAL  # A form shows errors on a section, not inside it.
        raise
    if parsed and ("area" not in parsed or ("zone_price" in parsed) != ("age_factor" in parsed)):
        raise InvalidInput("municipal_incomplete", CONF_MUNICIPAL)
    return parsed or None


def _unrecorded(so_far: Mapping[str, str], snapshot: Snapshot) -> Values:
    """Take what was recorded off the kWh that the user read from the meter."""
    usage, period = snapshot.usage, snapshot.running.period
    pricing = snapshot.hourly.pricing
    zones = pricing.catalogue.zones if pricing.contract.history[-1].dual_zone else None
    recorded = usage.total(range(usage.recorded_from or 0, period.end, HOUR), zones)._asdict()
    before = {}
    for field, zone in list(_SO_FAR.items())[: 2 if zones else 1]:
        if field not in so_far:
            raise InvalidInput("required", field)
        if (kwh := Decimal(so_far[field]) - recorded[zone]) < 0:
            raise InvalidInput("less_than_recorded", field, lowest=round(recorded[zone], 1))
        before[zone] = str(kwh)
    awaited = [next_whole_hour(usage.end or 0), hour_of(clock.now())]
    return {"end": usage.recorded_from, "kwh": before, "awaited": awaited}
