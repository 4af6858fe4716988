"""The figures of a product that the catalogue does not have."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import TextSelector
import probatio as vol

from ..base.typed_input import (
    FACTOR,
    FEE,
    KWH,
    PERCENT,
    PRICE,
    SMALL_PRICE,
    InvalidInput,
    Quantity,
    parse_fields,
)
from ..catalogue.custom import MECHANISM_PRESETS, OWN_RATES
from .fields import ChoiceSelector, Fields, figures

_PER_KWH = "€/kWh"
_LONGEST_NAME = 60
_KINDS = {
    "fee": FEE,
    "price": PRICE,
    "multiplier": FACTOR,
    "price_reduced": PRICE,
    "tier_limit": KWH,
    "price_above": PRICE,
    "promotion": PERCENT,
    "on_time_discount": PERCENT,
    "alpha": FACTOR,
    "lower": PRICE,
    "upper": PRICE,
    "term_months": Quantity(60, 1),
}
_OWN_RATES = dict.fromkeys(OWN_RATES, SMALL_PRICE) | {"distribution_power": Quantity(500)}
_OWN_MECHANISM = ("alpha", "lower", "upper")


def custom_fields(product_id: str) -> Fields:
    """Ask for the figures that a kind of product has."""
    fields: Fields = {vol.Optional("name"): TextSelector()}
    fields |= figures({"fee": "€", "price": _PER_KWH}, required=("fee", "price"))
    if product_id == "custom_dynamic":
        fields |= figures({"multiplier": None}, required=("multiplier",))
    else:
        fields |= figures({"price_reduced": _PER_KWH, "tier_limit": "kWh", "price_above": _PER_KWH})
        modes = ChoiceSelector("tier_mode", ("marginal", "whole_volume"))
        fields[vol.Required("tier_mode", default="marginal")] = modes
    fields |= figures({"on_time_discount": "%"})
    if product_id == "custom_variable":
        fields |= figures({"promotion": "%"})
        presets = ChoiceSelector("mechanism", ("none", *MECHANISM_PRESETS, "own"))
        fields[vol.Required("mechanism", default="none")] = presets
        fields |= figures({"alpha": None, "lower": _PER_KWH, "upper": _PER_KWH})
    fields |= figures({"term_months": None})
    own_rates = figures(dict.fromkeys(OWN_RATES, _PER_KWH) | {"distribution_power": "€/kVA"})
    fields[vol.Optional("own_rates")] = section(vol.Schema(own_rates), {"collapsed": True})
    return fields


def parse_custom(product_id: str, typed: Mapping[str, Any]) -> dict[str, Any]:
    """Return the figures to store."""
    parsed: dict[str, Any] = parse_fields(typed, _KINDS)
    _check_consistent(product_id, parsed, typed.get("mechanism"))
    if len(name := " ".join(typed.get("name", "").split())) > _LONGEST_NAME:
        raise InvalidInput("too_long", "name", highest=_LONGEST_NAME)
    try:
        own_rates = parse_fields(typed.get("own_rates", {}), _OWN_RATES)
    except InvalidInput as error:
        error.field = "own_rates"  # A form shows errors on a section, not inside it.
        raise
    choices = {key: typed[key] for key in ("tier_mode", "mechanism") if key in typed}
    return parsed | choices | {"name": name, "own_rates": own_rates}


def _check_consistent(product_id: str, parsed: Mapping[str, str], mechanism: str | None) -> None:
    needed = ["fee", "price"]
    if product_id == "custom_dynamic":
        needed.append("multiplier")
    if "tier_limit" in parsed or "price_above" in parsed:
        needed += ["tier_limit", "price_above"]
    if mechanism == "own":
        needed += _OWN_MECHANISM
    elif parsed.keys() & _OWN_MECHANISM:
        raise InvalidInput("mechanism_unused", "mechanism")
    for field in needed:
        if field not in parsed:
            raise InvalidInput("required", field)
    if "lower" in parsed and Decimal(parsed["lower"]) > Decimal(parsed["upper"]):
        raise InvalidInput("reversed_band", "upper")
    if sum(Decimal(parsed.get(key, 0)) for key in ("promotion", "on_time_discount")) > 100:
        raise InvalidInput("discounts_too_high", "on_time_discount")
