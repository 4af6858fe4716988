"""The actions that only ask."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import probatio as vol

from ..base.calendar import DAY, ONE_DAY, Period, athens_day, local, midnight
from ..base.notes import CannotPrice, distinct
from ..base.typed_input import InvalidInput, parse_time
from ..host import clock
from ..insights.planning import RunWish
from ..present.responses import Json, iso, notes_response, number, price_response
from ..recorder.checks import async_find_fault
from ..runtime.supply import Supply
from .arguments import AS_TYPED, SUPPLY_SCHEMA, Action, Arguments
from .calculation import CALCULATE_BILL
from .queries import queries_of

_MOST_DAYS_OF_PRICES = 366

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
_CALCULATE_DEVICE_COST_SCHEMA = SUPPLY_SCHEMA.extend(
    {
        vol.Required("energy"): cv.string,
        vol.Required("start"): AS_TYPED,
        vol.Optional("end"): AS_TYPED,
    }
)


def _moment(data: Arguments, field: str) -> int | None:
    return int(parse_time(data[field], field).timestamp()) if field in data else None


def _check_times(start: int, end: int) -> None:
    if end <= start:
        raise CannotPrice("reversed_range", start=local(start), end=local(end))
    if end - start > (_MOST_DAYS_OF_PRICES + 1) * DAY:
        raise CannotPrice("time_range_too_long", days=_MOST_DAYS_OF_PRICES)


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
    "calculate_bill": CALCULATE_BILL,
    "get_prices": Action(_GET_PRICES_SCHEMA, _get_prices),
    "find_cheapest_hours": Action(_FIND_CHEAPEST_HOURS_SCHEMA, _find_cheapest_hours),
    "calculate_device_cost": Action(
        _CALCULATE_DEVICE_COST_SCHEMA, _calculate_device_cost, can_be_long=True
    ),
}
