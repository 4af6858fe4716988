"""Change a supply's stored values, leaving the days before a change as they were."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..base.calendar import ONE_DAY, add_months
from ..base.const import (
    CONF_BILLING_DAY,
    CONF_BILLING_MONTHS,
    CONF_BROADCAST_FEE,
    CONF_CHEAPEST_HOURS,
    CONF_CONTRACT_START,
    CONF_CUSTOM,
    CONF_DIRECT_DEBIT,
    CONF_DUAL_ZONE,
    CONF_EARLIER_TERMS,
    CONF_EFFECTIVE_FROM,
    CONF_ENERGY_REDUCED,
    CONF_ENTSOE_TOKEN,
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
)
from ..base.typed_input import InvalidInput
from ..host import clock
from ..storage.settings import Values, read_cycle, values_of
from .meter_changes import async_movable_change, async_with_meters, without_last_change

OPTION_KEYS = (
    CONF_BILLING_MONTHS,
    CONF_BROADCAST_FEE,
    CONF_CHEAPEST_HOURS,
    CONF_CONTRACT_START,
    CONF_ENERGY_REDUCED,
    CONF_ENTSOE_TOKEN,
    CONF_HOURLY_METER,
    CONF_MUNICIPAL,
    CONF_ONLINE_ACCOUNT,
    CONF_PAYS_ON_TIME,
    CONF_PERIOD_START,
    CONF_SAVING_TARGET,
    CONF_SOCIAL_LIMIT,
    CONF_SOCIAL_TARIFF,
    CONF_SPIKE_THRESHOLD,
)
_TERM_KEYS = (CONF_PRODUCT, CONF_CUSTOM, CONF_DUAL_ZONE, CONF_POWER_KVA, CONF_DIRECT_DEBIT)


def split(values: Values) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return values as an entry's data and its options. None stands for absent."""
    present = {key: value for key, value in values.items() if value is not None}
    options = {key: present.pop(key) for key in OPTION_KEYS if key in present}
    return present, options


def store(hass: HomeAssistant, entry: ConfigEntry, values: Values) -> None:
    """Write values to an entry."""
    data, options = split(values)
    hass.config_entries.async_update_entry(entry, data=data, options=options)


def with_terms(values: Values, new: Values, since: date | None, *, renewed: bool = False) -> Values:
    """Change the terms from a date, or without one correct the latest terms."""
    terms = {key: new.get(key) for key in _TERM_KEYS}
    old = {key: values.get(key) for key in _TERM_KEYS}
    if since is None or (terms == old and not renewed):
        return {**values, **terms}
    old |= {key: values.get(key) for key in (CONF_CONTRACT_START, CONF_EFFECTIVE_FROM)}
    first = since.isoformat()
    if renewed or _contract_of(terms) != _contract_of(old):
        terms[CONF_CONTRACT_START] = first
    history = (*values.get(CONF_EARLIER_TERMS, ()), old)
    earlier = [each for each in history if (each[CONF_EFFECTIVE_FROM] or "") < first]
    return {**values, **terms, CONF_EARLIER_TERMS: earlier, CONF_EFFECTIVE_FROM: first}


def _contract_of(terms: Values) -> object:
    """Return what tells a contract from another. A custom product's prices can change in one."""
    custom = terms[CONF_CUSTOM] or {}
    return terms[CONF_PRODUCT], custom.get("name"), custom.get("term_months")


async def async_reconfigured(
    hass: HomeAssistant, entry: ConfigEntry, typed: Values, since: date | None, ends: date | None
) -> Values:
    """Apply the reconfigure form. `ends` is the last day of the latest contract."""
    values = values_of(entry)
    has_ended = bool(since and ends and since > ends)
    has_new_prices = typed.get(CONF_CUSTOM) != values.get(CONF_CUSTOM)
    new = with_terms(values, typed, since, renewed=has_ended and has_new_prices)
    new = await async_with_meters(hass, entry.entry_id, new, typed, since)
    new = with_billing_day(new, typed[CONF_BILLING_DAY], since, clock.today())
    if since and _filled(new) == _filled(values):
        return await _async_redated(hass, entry, since, ends if has_ended else None)
    return new


async def _async_redated(
    hass: HomeAssistant, entry: ConfigEntry, day: date, ended: date | None
) -> Values:
    """Apply a date alone to what is nearest: the last changes, or a contract's end to renew."""
    values: Values = values_of(entry)
    meters_on = await async_movable_change(hass, values, day)
    terms_on = (first := values.get(CONF_EFFECTIVE_FROM)) and date.fromisoformat(first)
    renewal_on = ended and ended + ONE_DAY
    if not (days := [each for each in (renewal_on, meters_on, terms_on) if each]):
        raise InvalidInput("date_without_change")
    nearest = min(days, key=lambda each: abs(each - day))
    if nearest == renewal_on:
        return with_terms(values, values, day, renewed=True)
    if nearest == meters_on:
        before = without_last_change(values)
        values = await async_with_meters(hass, entry.entry_id, before, values, day)
    return _with_last_change_on(values, day) if nearest == terms_on else values


def check_order(values: Values, typed: Values, since: date) -> None:
    """Refuse a change that would pull a later change of product forward unasked."""
    changed = {key for key in _TERM_KEYS if key in typed and typed[key] != values.get(key)}
    if (
        changed
        and CONF_PRODUCT not in changed
        and since.isoformat() < values.get(CONF_EFFECTIVE_FROM, "")
    ):
        raise InvalidInput("before_last_change", CONF_EFFECTIVE_FROM)


def _filled(values: Values) -> Values:
    return {key: value for key, value in values.items() if value}


def _with_last_change_on(values: Values, day: date) -> Values:
    """Correct the date of the last change of terms."""
    first, was = day.isoformat(), values[CONF_EFFECTIVE_FROM]
    earlier = [
        each for each in values[CONF_EARLIER_TERMS] if (each[CONF_EFFECTIVE_FROM] or "") < first
    ]
    moved = {
        key: first for key in (CONF_EFFECTIVE_FROM, CONF_CONTRACT_START) if values.get(key) == was
    }
    return {**values, **moved, CONF_EARLIER_TERMS: earlier}


def with_period_start(values: Values, day: date) -> Values:
    """Move the nearest boundary between periods to a day."""
    moves = read_cycle(values).moved_to(day).moves
    return {
        **values,
        CONF_MOVED_BOUNDARIES: [[origin.isoformat(), to.isoformat()] for origin, to in moves],
    }


def billing_day_of(values: Values) -> int:
    """Return the day of the month on which periods now begin."""
    cycle = read_cycle(values)
    return cycle.moves[-1][1].day if cycle.moves else cycle.day


def with_billing_day(values: Values, day: int, since: date | None, today: date) -> Values:
    """Change the day on which periods begin, keeping any dates taken from paper bills."""
    if day == billing_day_of(values):
        return values
    if since is None and not values.get(CONF_MOVED_BOUNDARIES):
        return {**values, CONF_BILLING_DAY: day}
    around = since or read_cycle(values).period_of(today).first
    candidates = (add_months(around, step, day) for step in (-1, 0, 1))
    # A shorter month would move every later period to its last day.
    exact = [candidate for candidate in candidates if candidate.day == day]
    return with_period_start(values, min(exact, key=lambda each: abs(each - around)))


def with_typed_prices(
    values: Values, product: str, month: date, rates: Mapping[str, str]
) -> Values:
    """Keep the prices that the user typed for a month."""
    typed = values.get(CONF_TYPED_PRICES, {})
    months = {**typed.get(product, {}), month.isoformat(): dict(rates)}
    return {**values, CONF_TYPED_PRICES: {**typed, product: months}}
