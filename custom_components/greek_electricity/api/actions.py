"""The actions: read their input, ask the supply, write the response."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from homeassistant.const import ATTR_CONFIG_ENTRY_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service
import probatio as vol

from ..base.calendar import DAY, ONE_DAY, Period, add_months, athens_day, local, midnight
from ..base.const import (
    CONF_DIRECT_DEBIT,
    CONF_DUAL_ZONE,
    CONF_HOURLY_METER,
    CONF_ONLINE_ACCOUNT,
    CONF_PAYS_ON_TIME,
    CONF_POWER_KVA,
    CONF_PRODUCT,
    CONF_SAVING_TARGET,
    CONF_SOCIAL_TARIFF,
    DOMAIN,
    SOCIAL_TARIFFS,
)
from ..base.notes import CannotPrice, distinct, month_name
from ..base.typed_input import KVA, KWH, InvalidInput, parse_date, parse_month, parse_time
from ..billing.inputs import PricingInputs
from ..catalogue.model import Product
from ..flows.month_prices import MONTH_PRICE_FIELDS, parse_month_prices
from ..host import clock
from ..present.responses import (
    Json,
    bill_response,
    comparison_response,
    iso,
    notes_response,
    number,
    period_response,
    price_response,
)
from ..recorder.checks import async_find_fault
from ..runtime.supply import Supply, get_supply
from ..storage import amendments
from ..storage.settings import values_of
from ..usage.model import Volumes
from . import queries

type Data = Mapping[str, Any]
type Action = Callable[[Supply, Data], Awaitable[Json]]

_LONGEST_YEARS = 5
_MOST_DAYS_OF_PRICES = 366
_TERM_SWITCHES = (CONF_DUAL_ZONE, CONF_DIRECT_DEBIT)
_CONTRACT_SWITCHES = (CONF_PAYS_ON_TIME, CONF_ONLINE_ACCOUNT, CONF_SAVING_TARGET, CONF_HOURLY_METER)


def _period(first: date, last: date) -> Period:
    if last < first:
        raise CannotPrice("reversed_range", start=first, end=last)
    if last >= add_months(first, 12 * _LONGEST_YEARS):
        raise CannotPrice("range_too_long", years=_LONGEST_YEARS)
    return Period(first, last)


def _moment(data: Data, field: str) -> int | None:
    return int(parse_time(data[field], field).timestamp()) if field in data else None


def _check_times(start: int, end: int) -> None:
    if end <= start:
        raise CannotPrice("reversed_range", start=local(start), end=local(end))
    if end - start > (_MOST_DAYS_OF_PRICES + 1) * DAY:
        raise CannotPrice("time_range_too_long", days=_MOST_DAYS_OF_PRICES)


def _choice(data: Data, field: str, choices: tuple[str, ...]) -> str:
    value = str(data.get(field, choices[0])).strip().lower()
    if value not in choices:
        raise InvalidInput("not_a_choice", field, value=value, choices=", ".join(choices))
    return value


def _product(pricing: PricingInputs, product_id: str) -> Product:
    own = {terms.product.id: terms.product for terms in pricing.contract.history}
    if product := own.get(product_id) or pricing.catalogue.products.get(product_id):
        return product
    raise CannotPrice("unknown_product", product=product_id[:80])


def _overridden(pricing: PricingInputs, data: Data) -> PricingInputs:
    terms = {key: data[key] for key in _TERM_SWITCHES if key in data}
    if CONF_PRODUCT in data:
        terms[CONF_PRODUCT] = _product(pricing, data[CONF_PRODUCT].strip())
    if CONF_POWER_KVA in data:
        terms[CONF_POWER_KVA] = KVA.parse(data[CONF_POWER_KVA], CONF_POWER_KVA)
    changes = {key: data[key] for key in _CONTRACT_SWITCHES if key in data}
    if CONF_SOCIAL_TARIFF in data:
        changes[CONF_SOCIAL_TARIFF] = _choice(data, CONF_SOCIAL_TARIFF, SOCIAL_TARIFFS)
    return replace(pricing, contract=replace(pricing.contract, **changes)).with_terms(**terms)


async def _calculate_bill(supply: Supply, data: Data) -> Json:
    coordinator = supply.coordinator
    period = _period(parse_date(data["start"], "start"), parse_date(data["end"], "end"))
    pricing, readings = _overridden(coordinator.pricing, data), None
    if "kwh" in data:
        readings = Volumes(*(KWH.parse(data.get(key, 0), key) for key in ("kwh", "reduced_kwh")))
        if readings.reduced:
            if data.get(CONF_DUAL_ZONE) is False:
                raise CannotPrice("reduced_without_zones")
            pricing = pricing.with_terms(dual_zone=True)
    elif "reduced_kwh" in data:
        raise CannotPrice("reduced_without_kwh")
    bill = await queries.async_bill(coordinator, pricing, period, readings)
    return bill_response(bill, coordinator.wording)


async def _get_prices(supply: Supply, data: Data) -> Json:
    today = clock.today()
    start = _moment(data, "start") or midnight(today)
    end = _moment(data, "end") or Period(today, max(today, athens_day(start)) + ONE_DAY).end
    _check_times(start, end)
    prices = await queries.async_prices(supply.coordinator, start, end)
    notes = distinct(note for price in prices for note in price.notes)
    return {
        "prices": [price_response(price) for price in prices],
        **notes_response(notes, supply.coordinator.wording),
    }


async def _find_cheapest_hours(supply: Supply, data: Data) -> Json:
    try:
        seconds = int(cv.time_period(data["duration"]).total_seconds())
    except vol.Invalid, OverflowError, ValueError:
        raise InvalidInput("not_a_duration", "duration", value=data["duration"]) from None
    if seconds < 60:
        raise CannotPrice("duration_too_short")
    now = clock.now()
    earliest, latest = (max(now, _moment(data, "earliest") or now), _moment(data, "latest"))
    if latest is not None:
        if latest <= now:
            raise CannotPrice("deadline_passed", time=local(latest))
        if latest <= earliest:
            raise CannotPrice("reversed_range", start=local(earliest), end=local(latest))
        if seconds > latest - earliest:
            raise CannotPrice("duration_too_long", minutes=(latest - earliest) // 60)
    plan, complete, notes = await queries.async_cheapest(
        supply.coordinator, seconds, earliest, latest, continuous=data["continuous"]
    )
    return {
        "periods": [{"start": iso(start), "end": iso(end)} for start, end in plan.spans],
        "average_price": number(plan.average_price),
        "complete": complete,
        **notes_response(distinct(notes), supply.coordinator.wording),
    }


async def _compare_products(supply: Supply, data: Data) -> Json:
    current = _choice(data, "prices", ("historical", "current")) == "current"
    span = None
    if "start" in data or "end" in data:
        last = parse_date(data.get("end", clock.today() - ONE_DAY), "end")
        first = parse_date(data.get("start", add_months(last + ONE_DAY, -12)), "start")
        span = _period(first, last)
    comparison = await queries.async_compare(supply.coordinator, span, current=current)
    return comparison_response(comparison, supply.coordinator.wording)


async def _calculate_device_cost(supply: Supply, data: Data) -> Json:
    coordinator, source = supply.coordinator, data["energy"].strip()
    start, end = _moment(data, "start") or 0, _moment(data, "end") or clock.now()
    _check_times(start, end)
    if fault := await async_find_fault(coordinator.hass, source):
        raise InvalidInput(fault, "energy", sensor=source)
    cost = await queries.async_device_cost(coordinator, source, (start, end))
    return {
        "start": iso(start),
        "end": iso(end),
        "kwh": number(cost.kwh),
        "cost": number(cost.cost),
        "average_price": None if cost.average_price is None else number(cost.average_price),
        **notes_response(cost.notes, coordinator.wording),
    }


async def _start_billing_period(supply: Supply, data: Data) -> Json:
    coordinator, day, today = (supply.coordinator, parse_date(data["date"], "date"), clock.today())
    cycle = coordinator.settings.contract.cycle
    # A bill names the next reading, so a date may lie up to a period ahead.
    first, last = (add_months(today, -12 * _LONGEST_YEARS), add_months(today, cycle.months + 1))
    if not first <= day <= last:
        raise CannotPrice("date_out_of_reach", first=first, last=last)
    values = amendments.with_period_start(values_of(coordinator.config_entry), day)
    await coordinator.async_amend(values)
    return period_response(coordinator.data.running.period)


async def _recalculate(supply: Supply, data: Data) -> Json:
    if supply.bookkeeper is None:
        raise CannotPrice("no_meter")
    today = clock.today()
    start, first = (parse_date(data["start"], "start"), add_months(today, -12 * _LONGEST_YEARS))
    if not first <= start <= today:
        raise CannotPrice("date_out_of_reach", first=first, last=today)
    await supply.coordinator.async_read_again()
    await supply.bookkeeper.async_recalculate(start)
    return {"start": start.isoformat(), "statistic_id": supply.bookkeeper.statistic.id}


async def _set_month_prices(supply: Supply, data: Data) -> Json:
    coordinator, month = supply.coordinator, parse_month(data["month"], "month")
    contract, days, today = coordinator.settings.contract, Period.month_of(month), clock.today()
    # In a month with two products: today's, or else the later one that has monthly prices.
    parts = sorted(
        contract.spans_by_terms(days),
        key=lambda each: (each[1].product.is_monthly, today in each[0]),
    )
    terms = parts[-1][1]
    product = terms.product
    if not product.is_monthly or not product.exists_on(month):
        raise CannotPrice("not_monthly", product=coordinator.wording.product(product))
    if product.lists.nearest(month).start == month:
        raise CannotPrice("month_is_published", month=month_name(month))
    rates = parse_month_prices(data, terms, month)
    values = values_of(coordinator.config_entry)
    await coordinator.async_amend(amendments.with_typed_prices(values, product.id, month, rates))
    return {"product": product.id, "month": month.isoformat()}


def _fields(required: tuple[str, ...], optional: tuple[str, ...] = ()) -> dict[Any, Any]:
    """Let any value through, so that a wrong one gets a translated error of ours."""
    return {vol.Required(key): object for key in required} | {
        vol.Optional(key): object for key in optional
    }


_QUESTIONS: dict[str, tuple[Action, dict[Any, Any]]] = {
    "calculate_bill": (
        _calculate_bill,
        _fields(("start", "end"), ("kwh", "reduced_kwh", CONF_POWER_KVA, CONF_SOCIAL_TARIFF))
        | {vol.Optional(key): cv.boolean for key in _TERM_SWITCHES + _CONTRACT_SWITCHES}
        | {vol.Optional(CONF_PRODUCT): cv.string},
    ),
    "get_prices": (_get_prices, _fields((), ("start", "end"))),
    "find_cheapest_hours": (
        _find_cheapest_hours,
        _fields(("duration",), ("earliest", "latest"))
        | {vol.Optional("continuous", default=True): cv.boolean},
    ),
    "compare_products": (_compare_products, _fields((), ("start", "end", "prices"))),
    "calculate_device_cost": (
        _calculate_device_cost,
        _fields(("start",), ("end",)) | {vol.Required("energy"): cv.string},
    ),
}
_COMMANDS: dict[str, tuple[Action, dict[Any, Any]]] = {
    "start_billing_period": (_start_billing_period, _fields(("date",))),
    "recalculate": (_recalculate, _fields(("start",))),
    "set_month_prices": (_set_month_prices, _fields(("month",), tuple(MONTH_PRICE_FIELDS))),
}


def _handler(action: Action) -> Callable[[ServiceCall], Any]:
    async def handle(call: ServiceCall) -> Json:
        supply = get_supply(call.hass, call.data.get(ATTR_CONFIG_ENTRY_ID))
        try:
            return await action(supply, call.data)
        except CannotPrice as error:
            key, details = (error.reason.key, supply.coordinator.wording.details(error.reason))
        except InvalidInput as error:
            key, details = error.key, {"field": error.field, **error.details}
        raise ServiceValidationError(
            translation_domain=DOMAIN, translation_key=key, translation_placeholders=details
        )

    return handle


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions. Those that change settings or history are for administrators."""
    entry = {vol.Optional(ATTR_CONFIG_ENTRY_ID): cv.string}
    for name, (action, fields) in _QUESTIONS.items():
        schema = vol.Schema(entry | fields)
        hass.services.async_register(DOMAIN, name, _handler(action), schema, SupportsResponse.ONLY)
    for name, (action, fields) in _COMMANDS.items():
        schema = vol.Schema(entry | fields)
        async_register_admin_service(
            hass, DOMAIN, name, _handler(action), schema, SupportsResponse.OPTIONAL
        )
