"""Read a config entry into the terms that billing and metering work with."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryError

from ..base.calendar import HOUR, athens_day
from ..base.const import (
    CONF_BILLING_DAY,
    CONF_BILLING_MONTHS,
    CONF_BROADCAST_FEE,
    CONF_CHEAPEST_HOURS,
    CONF_CONTRACT_START,
    CONF_CUSTOM,
    CONF_DIRECT_DEBIT,
    CONF_DUAL_ZONE,
    CONF_EARLIER_METERS,
    CONF_EARLIER_TERMS,
    CONF_EFFECTIVE_FROM,
    CONF_ENERGY,
    CONF_ENERGY_REDUCED,
    CONF_HOURLY_METER,
    CONF_MOVED_BOUNDARIES,
    CONF_MUNICIPAL,
    CONF_ONLINE_ACCOUNT,
    CONF_PAYS_ON_TIME,
    CONF_PERIOD_START,
    CONF_POWER_KVA,
    CONF_PRODUCT,
    CONF_SAVING_TARGET,
    CONF_SOCIAL_LIMIT,
    CONF_SOCIAL_TARIFF,
    CONF_SPIKE_THRESHOLD,
    CONF_TYPED_PRICES,
    CONF_UNRECORDED,
    DEFAULTS,
    DOMAIN,
)
from ..base.timeline import Timeline
from ..catalogue.custom import CUSTOM_COLOURS, read_figures
from ..catalogue.model import Catalogue, Rates, Zones
from ..contract.cycle import BillingCycle
from ..contract.settings import Settings
from ..contract.terms import Contract, Municipal, Terms
from ..host import clock
from ..usage.meters import Meters, MeterSet, Unrecorded
from ..usage.model import Volumes, Zone

type Values = Mapping[str, Any]


def values_of(entry: ConfigEntry) -> dict[str, Any]:
    """Return an entry's data and options over the defaults."""
    return {**DEFAULTS, **entry.data, **entry.options}


def read_settings(values: Values, catalogue: Catalogue) -> Settings:
    """Interpret an entry's values."""
    history = (*values.get(CONF_EARLIER_TERMS, ()), values)
    meters = read_meters(values, catalogue.zones)
    contract = Contract(
        history=_with_zone_meters([_terms(each, values, catalogue) for each in history], meters),
        cycle=read_cycle(values),
        typed_prices={
            product: {
                date.fromisoformat(month): Rates(**_numbers(rates))
                for month, rates in months.items()
            }
            for product, months in values.get(CONF_TYPED_PRICES, {}).items()
        },
    )
    return Settings(
        contract,
        meters,
        _number(values[CONF_SPIKE_THRESHOLD]),
        int(values[CONF_CHEAPEST_HOURS]),
        any(each.sources and each.until > clock.now() for each in meters.sets),
    )


def read_cycle(values: Values) -> BillingCycle:
    """Return when an entry's billing periods begin."""
    return BillingCycle(
        int(values[CONF_BILLING_DAY]),
        int(values[CONF_BILLING_MONTHS]),
        _date(values.get(CONF_PERIOD_START)) or BillingCycle.anchor,
        tuple(
            (date.fromisoformat(origin), date.fromisoformat(to))
            for origin, to in values.get(CONF_MOVED_BOUNDARIES, ())
        ),
    )


def read_meters(values: Values, zones: Timeline[Zones] | None = None) -> Meters:
    """Return an entry's meters over time."""

    def sources(each: Values) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return tuple(each.get(CONF_ENERGY, ())), tuple(each.get(CONF_ENERGY_REDUCED, ()))

    earlier = (
        MeterSet(*sources(each), each["until"], each["shares_hour"])
        for each in values.get(CONF_EARLIER_METERS, ())
    )
    unrecorded = None
    if typed := values.get(CONF_UNRECORDED):
        # They count from the last bill's reading, wherever that period's start is moved to.
        period = read_cycle(values).period_of(athens_day(typed["end"] - 1))
        unrecorded = Unrecorded(
            range(period.start, typed["end"], HOUR),
            Volumes(**_numbers(typed["kwh"])),
            range(typed["awaited"][0], typed["awaited"][1], HOUR),
            zones if Zone.REDUCED in typed["kwh"] else None,
        )
    return Meters((*earlier, MeterSet(*sources(values))), unrecorded)


def meters_in_use(hass: HomeAssistant, exclude_entry_id: str | None = None) -> dict[str, str]:
    """Return the statistics that supplies are billed on, each with its supply's name."""
    return {
        source: entry.title
        for entry in hass.config_entries.async_entries(DOMAIN)
        if entry.entry_id != exclude_entry_id
        for source in read_meters(values_of(entry)).current
    }


def _with_zone_meters(history: list[Terms], meters: Meters) -> tuple[Terms, ...]:
    """Give two zones to the days on which the reduced zone has a meter of its own."""
    is_zoned = {date.min: bool(meters.sets[0].reduced)}
    for before, after in pairwise(meters.sets):
        if bool(before.reduced) != bool(after.reduced):
            is_zoned[athens_day(before.until)] = bool(after.reduced)
    terms_from = {terms.since: terms for terms in history}
    terms, zoned, result = history[0], False, list[Terms]()
    for day in sorted(terms_from.keys() | is_zoned.keys()):
        terms, zoned = terms_from.get(day, terms), is_zoned.get(day, zoned)
        if day in terms_from or not terms.dual_zone:
            result.append(replace(terms, since=day, dual_zone=terms.dual_zone or zoned))
    return tuple(result)


def _terms(values: Values, options: Values, catalogue: Catalogue) -> Terms:
    product_id, municipal = values[CONF_PRODUCT], options.get(CONF_MUNICIPAL)
    if product_id not in CUSTOM_COLOURS and product_id not in catalogue.products:
        raise ConfigEntryError(
            translation_domain=DOMAIN,
            translation_key="unknown_product",
            translation_placeholders={"product": product_id},
        )
    return Terms(
        product_id=product_id,
        custom=read_figures(values[CONF_CUSTOM]) if product_id in CUSTOM_COLOURS else None,
        since=_date(values.get(CONF_EFFECTIVE_FROM)) or date.min,
        dual_zone=values[CONF_DUAL_ZONE],
        power_kva=_number(values[CONF_POWER_KVA]),
        direct_debit=values[CONF_DIRECT_DEBIT],
        signed=_date(values.get(CONF_CONTRACT_START)),
        pays_on_time=options[CONF_PAYS_ON_TIME],
        online_account=options[CONF_ONLINE_ACCOUNT],
        social_tariff=options[CONF_SOCIAL_TARIFF],
        social_limit=_number(options[CONF_SOCIAL_LIMIT]),
        saving_target=options[CONF_SAVING_TARGET],
        hourly_meter=options[CONF_HOURLY_METER],
        broadcast_fee=options[CONF_BROADCAST_FEE],
        municipal=Municipal(**_numbers(municipal)) if municipal else None,
    )


def _number(value: float | str) -> Decimal:
    return Decimal(str(value))


def _numbers(values: Values) -> dict[str, Decimal]:
    return {key: _number(value) for key, value in values.items()}


def _date(value: str | None) -> date | None:
    return date.fromisoformat(value) if value else None


def dashboard_meters(hass: HomeAssistant, entry_id: str, meters: Meters) -> list[str]:
    """Return a supply's meters, then its earlier ones that no other supply has taken."""
    taken = meters_in_use(hass, exclude_entry_id=entry_id)
    return [source for source in (*meters.current, *meters.sources_since(0)) if source not in taken]
