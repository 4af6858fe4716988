"""Read dated settings as people type them."""

from collections.abc import Sequence
from typing import Any

from ..base.const import (
    CONF_BANK_CLEARS_ON,
    CONF_BANKED_KWH,
    CONF_BILLING_MONTHS,
    CONF_CONTRACT_START,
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
from ..base.typed_input import (
    KVA,
    PRICE,
    SMALL_PRICE,
    InvalidInput,
    Quantity,
    Unit,
    parse_choice,
    parse_date,
    parse_fields,
)
from .cycle import PERIOD_LENGTHS
from .solar import SCHEME_OF, SCHEMES
from .timeline import METER_KEYS, SENSOR_KEYS, SWITCHES, Values
from .typed_figures import parse_municipal

MOST_METERS = 12
BILLING_MONTHS = tuple(map(str, PERIOD_LENGTHS))
_MONTHS = Quantity(1000, unit=Unit.MONTHS)
SOCIAL_LIMIT = Quantity(5000, 100, can_be_thousands=True, unit=Unit.KWH)
EXIT_FEE = Quantity(2000, can_be_thousands=True, unit=Unit.EUROS)
SOLAR_FIGURES = {
    CONF_BANKED_KWH: Quantity(200_000, can_be_thousands=True, unit=Unit.KWH),
    CONF_FEED_IN_PRICE: PRICE,
    CONF_EXPORT_FEE: SMALL_PRICE,
}


def parse_settings(typed: Values) -> dict[str, Any]:
    """Return some fields' dated settings as they are stored. Custom figures are read apart."""
    settings = {key: typed[key] for key in (CONF_PRODUCT, *SWITCHES) if key in typed}
    for key, quantity in ((CONF_POWER_KVA, KVA), (CONF_SOCIAL_LIMIT, SOCIAL_LIMIT)):
        if key in typed:
            number = quantity.parse(typed[key], key)
            settings[key] = float(number) if number % 1 else int(number)
    if CONF_SOCIAL_TARIFF in typed:
        settings[CONF_SOCIAL_TARIFF] = parse_social_tariff(typed[CONF_SOCIAL_TARIFF])
    if CONF_BILLING_MONTHS in typed:
        months = _MONTHS.parse(typed[CONF_BILLING_MONTHS], CONF_BILLING_MONTHS)
        settings[CONF_BILLING_MONTHS] = int(
            parse_choice(months, CONF_BILLING_MONTHS, BILLING_MONTHS)
        )
    if CONF_CONTRACT_START in typed:
        first_day = typed[CONF_CONTRACT_START]
        settings[CONF_CONTRACT_START] = (
            parse_date(first_day, CONF_CONTRACT_START).isoformat() if first_day else None
        )
    if CONF_MUNICIPAL in typed:
        settings[CONF_MUNICIPAL] = parse_municipal(typed[CONF_MUNICIPAL])
    if CONF_EXIT_FEE in typed:
        settings[CONF_EXIT_FEE] = parse_fields(typed, {CONF_EXIT_FEE: EXIT_FEE}).get(CONF_EXIT_FEE)
    settings |= _parse_solar(typed)
    # A signed sensor may be named both for import and for export.
    for keys in (METER_KEYS, *([key] for key in SENSOR_KEYS if key not in METER_KEYS)):
        settings |= _parse_sensors(typed, keys)
    return settings


def parse_social_tariff(typed: object) -> str:
    """Read a ΚΟΤ class, which bills print in Greek letters."""
    latin = {"α": "a", "β": "b", "γ": "c"}.get(str(typed).strip().lower(), typed)
    return parse_choice(latin, CONF_SOCIAL_TARIFF, SOCIAL_TARIFFS)


def parse_scheme(typed: object) -> str:
    """Read a solar scheme, which people write with spaces or hyphens too."""
    joined = "_".join(str(typed or "none").replace("-", " ").split())
    return parse_choice(joined, CONF_SOLAR_SCHEME, SCHEMES)


def _parse_solar(typed: Values) -> dict[str, str | None]:
    settings: dict[str, str | None] = {key: None for key in SCHEME_OF if key in typed}
    settings |= parse_fields(typed, SOLAR_FIGURES)
    if day := typed.get(CONF_BANK_CLEARS_ON):
        settings[CONF_BANK_CLEARS_ON] = parse_date(day, CONF_BANK_CLEARS_ON).isoformat()
    if CONF_SOLAR_SCHEME in typed:
        settings[CONF_SOLAR_SCHEME] = parse_scheme(typed[CONF_SOLAR_SCHEME])
    return settings


def _parse_sensors(typed: Values, keys: Sequence[str]) -> dict[str, list[str]]:
    lists, seen = {}, set()
    for key in keys:
        if key not in typed:
            continue
        lists[key] = [source.strip() for source in typed[key] or ()]
        for source in lists[key]:
            if source in seen:
                raise InvalidInput("meter_twice", key, sensor=source)
            seen.add(source)
            if len(seen) > MOST_METERS:
                raise InvalidInput("too_many_meters", key, highest=MOST_METERS)
    return lists
