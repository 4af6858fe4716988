"""The actions that only ask."""

from datetime import date

from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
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
)
from ..base.notes import CannotPrice, distinct
from ..base.typed_input import KVA, KWH, InvalidInput, parse_choice, parse_date, parse_time
from ..billing.inputs import PricingInputs
from ..catalogue.products import Product
from ..contract.paper_bills import paid_on_account
from ..contract.typed_settings import parse_social_tariff
from ..host import clock
from ..insights.planning import RunWish
from ..present.responses import (
    Json,
    bill_response,
    comparison_response,
    iso,
    notes_response,
    number,
    price_response,
)
from ..recorder.checks import async_find_fault
from ..runtime.supply import Supply
from ..usage.model import Volumes
from .arguments import AS_TYPED, LONGEST_YEARS, SUPPLY_SCHEMA, Action, Arguments
from .queries import queries_of

_MOST_DAYS_OF_PRICES = 366
_SWITCHES = (
    CONF_DUAL_ZONE,
    CONF_DIRECT_DEBIT,
    CONF_PAYS_ON_TIME,
    CONF_ONLINE_ACCOUNT,
    CONF_SAVING_TARGET,
    CONF_HOURLY_METER,
)

_CALCULATE_BILL_SCHEMA = SUPPLY_SCHEMA.extend(
    {
        vol.Required("start"): AS_TYPED,
        vol.Required("end"): AS_TYPED,
        vol.Optional("kwh"): AS_TYPED,
        vol.Optional("reduced_kwh"): AS_TYPED,
        vol.Optional(CONF_PRODUCT): cv.string,
        vol.Optional(CONF_POWER_KVA): AS_TYPED,
        vol.Optional(CONF_SOCIAL_TARIFF): AS_TYPED,
        **{vol.Optional(switch): cv.boolean for switch in _SWITCHES},
    }
)
_GET_PRICES_SCHEMA = SUPPLY_SCHEMA.extend(
    {vol.Optional("start"): AS_TYPED, vol.Optional("end"): AS_TYPED}
)
_FIND_CHEAPEST_HOURS_SCHEMA = SUPPLY_SCHEMA.extend(
    {
        vol.Required("duration"): AS_TYPED,
        vol.Optional("earliest"): AS_TYPED,
        vol.Optional("latest"): AS_TYPED,
        vol.Optional("continuous", default=True): cv.boolean,
    }
)
_COMPARE_PRODUCTS_SCHEMA = SUPPLY_SCHEMA.extend(
    {
        vol.Optional("start"): AS_TYPED,
        vol.Optional("end"): AS_TYPED,
        vol.Optional("prices"): AS_TYPED,
    }
)
_CALCULATE_DEVICE_COST_SCHEMA = SUPPLY_SCHEMA.extend(
    {
        vol.Required("energy"): cv.string,
        vol.Required("start"): AS_TYPED,
        vol.Optional("end"): AS_TYPED,
    }
)


def _period(first: date, last: date) -> Period:
    if last < first:
        raise CannotPrice("reversed_range", start=first, end=last)
    if last >= add_months(first, 12 * LONGEST_YEARS):
        raise CannotPrice("range_too_long", years=LONGEST_YEARS)
    return Period(first, last)


def _moment(data: Arguments, field: str) -> int | None:
    return int(parse_time(data[field], field).timestamp()) if field in data else None


def _check_times(start: int, end: int) -> None:
    if end <= start:
        raise CannotPrice("reversed_range", start=local(start), end=local(end))
    if end - start > (_MOST_DAYS_OF_PRICES + 1) * DAY:
        raise CannotPrice("time_range_too_long", days=_MOST_DAYS_OF_PRICES)


def _product(pricing: PricingInputs, product_id: str) -> Product:
    for terms in reversed(pricing.contract.history):
        if terms.product_id == product_id:
            return pricing.product_of(terms)
    if product := pricing.catalogue.products.get(product_id):
        return product
    raise CannotPrice("unknown_product", product=product_id[:80])


def _overridden(pricing: PricingInputs, data: Arguments) -> PricingInputs:
    terms = {switch: data[switch] for switch in _SWITCHES if switch in data}
    if CONF_PRODUCT in data:
        pricing = pricing.with_product(_product(pricing, data[CONF_PRODUCT].strip()))
    if CONF_POWER_KVA in data:
        terms[CONF_POWER_KVA] = KVA.parse(data[CONF_POWER_KVA], CONF_POWER_KVA)
    if CONF_SOCIAL_TARIFF in data:
        terms[CONF_SOCIAL_TARIFF] = parse_social_tariff(data[CONF_SOCIAL_TARIFF])
    return pricing.with_terms(**terms)


async def _calculate_bill(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    period = _period(parse_date(data["start"], "start"), parse_date(data["end"], "end"))
    pricing, readings = _overridden(supply.feeds.pricing, data), None
    if "kwh" in data:
        readings = Volumes(*(KWH.parse(data.get(key, 0), key) for key in ("kwh", "reduced_kwh")))
        if readings.reduced:
            if data.get(CONF_DUAL_ZONE) is False:
                raise CannotPrice("reduced_without_zones")
            pricing = pricing.with_terms(dual_zone=True)
    elif "reduced_kwh" in data:
        raise CannotPrice("reduced_without_kwh")
    bill = await queries_of(hass, supply).async_bill(pricing, period, readings)
    paid = paid_on_account(supply.feeds.settings.bills, period)
    return bill_response(bill, supply.wording) | {
        "on_account": number(paid),
        "due": number(bill.total - paid),
    }


async def _get_prices(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    today = clock.today()
    start = _moment(data, "start") or midnight(today)
    end = _moment(data, "end") or Period(today, max(today, athens_day(start)) + ONE_DAY).end
    _check_times(start, end)
    prices = await queries_of(hass, supply).async_prices(start, end)
    notes = distinct(note for price in prices for note in price.notes)
    return {
        "prices": [price_response(price) for price in prices],
        **notes_response(notes, supply.wording),
    }


async def _find_cheapest_hours(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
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
    wish = RunWish(seconds=seconds, earliest=earliest, latest=latest, continuous=data["continuous"])
    plan, is_complete, notes = await queries_of(hass, supply).async_cheapest(wish)
    return {
        "periods": [{"start": iso(start), "end": iso(end)} for start, end in plan.spans],
        "average_price": number(plan.average_price),
        "complete": is_complete,
        **notes_response(notes, supply.wording),
    }


async def _compare_products(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    prices = parse_choice(data.get("prices", "historical"), "prices", ("historical", "current"))
    span = None
    if "start" in data or "end" in data:
        last = parse_date(data.get("end", clock.today() - ONE_DAY), "end")
        first = parse_date(data.get("start", add_months(last + ONE_DAY, -12)), "start")
        span = _period(first, last)
    comparison = await queries_of(hass, supply).async_compare(span, current=prices == "current")
    return comparison_response(comparison, supply.wording)


async def _calculate_device_cost(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    source = data["energy"].strip()
    start, end = _moment(data, "start") or 0, _moment(data, "end") or clock.now()
    _check_times(start, end)
    if fault := await async_find_fault(hass, source):
        raise InvalidInput(fault, "energy", sensor=source)
    cost = await queries_of(hass, supply).async_device_cost(source, (start, end))
    return {
        "start": iso(start),
        "end": iso(end),
        "kwh": number(cost.kwh),
        "cost": number(cost.cost),
        "average_price": None if cost.average_price is None else number(cost.average_price),
        **notes_response(cost.notes, supply.wording),
    }


QUESTIONS = {
    "calculate_bill": Action(_CALCULATE_BILL_SCHEMA, _calculate_bill, can_be_long=True),
    "get_prices": Action(_GET_PRICES_SCHEMA, _get_prices),
    "find_cheapest_hours": Action(_FIND_CHEAPEST_HOURS_SCHEMA, _find_cheapest_hours),
    "compare_products": Action(_COMPARE_PRODUCTS_SCHEMA, _compare_products, can_be_long=True),
    "calculate_device_cost": Action(
        _CALCULATE_DEVICE_COST_SCHEMA, _calculate_device_cost, can_be_long=True
    ),
}
