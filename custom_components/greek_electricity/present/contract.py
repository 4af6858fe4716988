"""A contract's changes, in words and as JSON."""

from collections.abc import Mapping
from copy import deepcopy
from datetime import date
from decimal import Decimal
import re
from typing import Any

from ..base.calendar import local
from ..base.const import (
    CONF_BANK_CLEARS_ON,
    CONF_BILLING_MONTHS,
    CONF_CONTRACT_START,
    CONF_CUSTOM,
    CONF_EXIT_FEE,
    CONF_EXPORT_FEE,
    CONF_FEED_IN_PRICE,
    CONF_MUNICIPAL,
    CONF_POWER_KVA,
    CONF_PRODUCT,
    CONF_SOCIAL_TARIFF,
    CONF_SOLAR_SCHEME,
)
from ..catalogue.custom import TEXT_FIGURES, custom_product, read_figures
from ..catalogue.model import Catalogue
from ..contract.edits import changed_from
from ..contract.timeline import DEFAULT_TERMS, OPENING, SENSOR_KEYS, ContractTimeline, Values
from ..contract.typed_settings import SOLAR_FIGURES
from ..host.wording import Wording
from .responses import Json, iso

_MARKDOWN = re.compile(r"([\\`*_\[\]<>&~|#!:@.])")


def describe(settings: Values, catalogue: Catalogue, wording: Wording) -> str:
    """Write some settings on one line."""
    parts = [_product(settings, catalogue, wording)] if CONF_PRODUCT in settings else []
    for key in DEFAULT_TERMS:
        if key in settings and key != CONF_PRODUCT and (key != CONF_CUSTOM or not parts):
            value = _value(key, settings[key], wording)
            # A row on a phone has room for a few words, and "12 kVA" needs no label.
            is_plain = key == CONF_POWER_KVA or (
                key in (CONF_SOCIAL_TARIFF, CONF_SOLAR_SCHEME) and settings[key] != "none"
            )
            parts.append(value if is_plain else f"{wording.label('setting', key)}: {value}")
    return " · ".join(parts)


def change_titles(
    timeline: ContractTimeline, catalogue: Catalogue, wording: Wording
) -> dict[date, str]:
    """Name each change. Home Assistant sorts them by name, so that begins with an ISO date."""
    return {
        day: f"{day} · {describe(timeline.changes[day].settings, catalogue, wording)}"
        for day in timeline.dates
    }


def timeline_markdown(timeline: ContractTimeline, catalogue: Catalogue, wording: Wording) -> str:
    """List the opening terms, but for their defaults, and then every change."""
    opening = changed_from(DEFAULT_TERMS, timeline.changes[OPENING].settings)
    lines = [(wording.label("contract", "opening"), describe(opening, catalogue, wording))]
    for step in timeline.steps[1:]:
        change = timeline.changes[step.since]
        text = describe(change.settings, catalogue, wording)
        if CONF_CUSTOM in change.settings and step.set_on[CONF_CUSTOM] != step.since:
            text += f" ({wording.label('contract', 'unused_prices')})"
        when = local(change.handover.hour) if change.handover else step.since
        lines.append((wording.detail(when), text))
    return "\n".join(f"- **{when}**: {as_plain_markdown(text)}" for when, text in lines)


def as_plain_markdown(text: str) -> str:
    """Keep what a user typed from being read as links, pictures or formatting."""
    return _MARKDOWN.sub(r"\\\1", text)


def contract_response(timeline: ContractTimeline) -> Json:
    """Write every change, oldest first, beginning with the opening terms."""
    changes: list[Json] = [
        {"effective_from": None, "settings": settings_response(timeline.steps[0].values)}
    ]
    for day in timeline.dates:
        change = timeline.changes[day]
        written: Json = {
            "effective_from": day.isoformat(),
            "settings": settings_response(change.settings),
        }
        if change.handover:
            written["sensors_from"] = iso(change.handover.hour)
        changes.append(written)
    return {"changes": changes}


def settings_response(settings: Values) -> Json:
    """Write settings with their figures as numbers."""
    written = deepcopy(dict(settings))
    for key in (*SOLAR_FIGURES, CONF_EXIT_FEE):
        if written.get(key) is not None:
            written[key] = float(written[key])
    for key in (CONF_CUSTOM, CONF_MUNICIPAL):
        if written.get(key):
            written[key] = figures_response(written[key])
    return written


def figures_response(figures: Values) -> Json:
    """Write typed figures with their numbers as numbers."""
    written: Json = {}
    for key, value in figures.items():
        if isinstance(value, Mapping):
            written[key] = figures_response(value)
        else:
            written[key] = value if key in TEXT_FIGURES else float(value)
    return written


def _product(settings: Values, catalogue: Catalogue, wording: Wording) -> str:
    product_id, figures = settings[CONF_PRODUCT], settings.get(CONF_CUSTOM)
    if figures:
        name = wording.product(custom_product(catalogue, product_id, read_figures(figures)))
        return f"{name}, {_value(CONF_CUSTOM, figures, wording)}"
    product = catalogue.products.get(product_id)
    return product.title if product else str(product_id)


def _value(key: str, value: Any, wording: Wording) -> str:
    if isinstance(value, bool):
        return wording.label("contract", "on" if value else "off")
    if not value:
        return wording.label("contract", "nothing")
    if key in SENSOR_KEYS:
        return ", ".join(value)
    if key in (CONF_SOCIAL_TARIFF, CONF_SOLAR_SCHEME, CONF_BILLING_MONTHS):
        return wording.label(key, str(value))
    if key in (CONF_CONTRACT_START, CONF_BANK_CLEARS_ON):
        return wording.detail(date.fromisoformat(value))
    if key == CONF_CUSTOM:
        return _quantity(value["price"], "€/kWh", wording)
    if key in (CONF_FEED_IN_PRICE, CONF_EXPORT_FEE):
        return _quantity(value, "€/kWh", wording)
    if key == CONF_EXIT_FEE:
        return _quantity(value, "€", wording)
    if key == CONF_MUNICIPAL:
        return _quantity(value["area"], "m²", wording)
    return _quantity(value, "kVA" if key == CONF_POWER_KVA else "kWh", wording)


def _quantity(value: float | str, unit: str, wording: Wording) -> str:
    return f"{wording.detail(Decimal(str(value).removesuffix('.0')))} {unit}"
