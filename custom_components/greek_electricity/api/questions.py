"""The actions that only ask."""

from collections.abc import Mapping
from decimal import Decimal

from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import probatio as vol

from ..base.calendar import DAY, HOUR, ONE_DAY, Moment, Period, athens_day, local, midnight
from ..base.money import to_cents
from ..base.notes import CannotPrice, distinct, remark
from ..base.typed_input import (
    InvalidInput,
    is_bare_date,
    is_time_of_day,
    parse_date,
    parse_fields,
    parse_time,
    parse_time_of_day,
)
from ..contract.plans import PLAN_FIGURES, moment_on
from ..host import clock
from ..insights.planning import RunWish
from ..insights.surplus import REFERENCE_KW
from ..insights.week_ahead import ForecastHour, forecast_end
from ..present.loads import spans_response
from ..present.responses import Json, iso, notes_response, number, optional, price_response
from ..recorder.checks import async_find_fault
from ..runtime.supply import Supply
from .arguments import Arguments
from .queries import Queries

_MOST_DAYS_OF_PRICES = 366
_LOAD_FIGURES = {key: PLAN_FIGURES[key] for key in ("kwh", "power_kw")}


def _moment(data: Arguments, field: str) -> int | None:
    return int(parse_time(data[field], field).timestamp()) if field in data else None


def _check_times(start: int, end: int) -> None:
    if end <= start:
        raise CannotPrice("reversed_range", start=local(start), end=local(end))
    if end - start > (_MOST_DAYS_OF_PRICES + 1) * DAY:
        raise CannotPrice("time_range_too_long", days=_MOST_DAYS_OF_PRICES)


async def async_get_prices(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    """List the all-in price of each hour."""
    today, queries = clock.today(), Queries(hass, supply)
    start = _moment(data, "start") or midnight(today)
    usual_end = Period(today, max(today, athens_day(start)) + ONE_DAY).end
    end = _moment(data, "end") or max(usual_end, forecast_end(today) if data["forecast"] else 0)
    _check_times(start, end)
    forecast = await queries.async_forecast() if data["forecast"] else {}
    prices = await queries.async_prices(start, end, forecast)
    notes = distinct(note for price in prices for note in price.notes)
    if data["forecast"] and not forecast:
        notes += (remark("no_forecast"),)
    return {
        "prices": [
            price_response(price) | _range_response(forecast.get(price.start)) for price in prices
        ],
        **notes_response(notes, supply.wording),
    }


def _range_response(hour: ForecastHour | None) -> Json:
    return {"forecast": True, "low": number(hour.low), "high": number(hour.high)} if hour else {}


def _seconds_to_run(data: Arguments, load: Mapping[str, Decimal]) -> int:
    if ("duration" in data) == ("kwh" in load):
        raise InvalidInput("duration_or_kwh", "duration")
    if "kwh" in load:
        if "power_kw" not in load:
            raise InvalidInput("required", "power_kw")
        return round(load["kwh"] / load["power_kw"] * HOUR)
    try:
        return int(cv.time_period(data["duration"]).total_seconds())
    except vol.Invalid, OverflowError, ValueError:
        raise InvalidInput("not_a_duration", "duration", value=data["duration"]) from None


def _next_time(data: Arguments, field: str, after: Moment) -> Moment:
    time, day = parse_time_of_day(data[field], field), athens_day(after)
    return moment if (moment := moment_on(day, time)) > after else moment_on(day + ONE_DAY, time)


def _window(data: Arguments, now: Moment, seconds: int) -> tuple[Moment, Moment | None]:
    """Read `earliest` and `latest`. Two times of day mean the open window if the run still fits."""
    if is_time_of_day(data.get("earliest")):
        if not is_time_of_day(data.get("latest")):
            return _next_time(data, "earliest", now - 1), _moment(data, "latest")
        opens = _next_time(data, "earliest", now)
        opened = moment_on(
            athens_day(opens) - ONE_DAY, parse_time_of_day(data["earliest"], "earliest")
        )
        if _next_time(data, "latest", opened) - now < seconds:
            opened = opens
        return max(now, opened), _next_time(data, "latest", opened)
    earliest = max(now, _moment(data, "earliest") or now)
    if is_time_of_day(data.get("latest")):
        return earliest, _next_time(data, "latest", earliest)
    return earliest, _moment(data, "latest")


async def async_find_cheapest_hours(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    """Find when a load runs most cheaply."""
    load = {key: Decimal(text) for key, text in parse_fields(data, _LOAD_FIGURES).items()}
    if (seconds := _seconds_to_run(data, load)) < 60:
        raise CannotPrice("duration_too_short")
    now = clock.now()
    earliest, latest = _window(data, now, seconds)
    if latest is not None:
        if latest <= now:
            raise CannotPrice("deadline_passed", time=local(latest))
        if latest <= earliest:
            raise CannotPrice("reversed_range", start=local(earliest), end=local(latest))
        if seconds > latest - earliest:
            raise CannotPrice("duration_too_long", minutes=(latest - earliest) // 60)
    wish = RunWish(
        seconds=seconds,
        earliest=earliest,
        latest=latest,
        power_kw=load.get("power_kw", REFERENCE_KW),
        continuous=data["continuous"],
        uses_forecast=data["forecast"],
    )
    plan, is_complete, notes = await Queries(hass, supply).async_cheapest(wish)
    kwh = load.get("kwh") or load.get("power_kw", 0) * Decimal(seconds) / HOUR
    return {
        "periods": spans_response(plan.spans),
        "average_price": number(plan.average_price),
        **({"cost": number(to_cents(kwh * plan.average_price))} if kwh else {}),
        "complete": is_complete,
        **notes_response(notes, supply.wording),
    }


async def async_calculate_device_cost(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    """Price one sensor's energy."""
    source = data["energy"].strip()
    start, end = _moment(data, "start") or 0, _moment(data, "end") or clock.now()
    if "end" in data and is_bare_date(data["end"]):
        end = midnight(parse_date(data["end"], "end") + ONE_DAY)
    _check_times(start, end)
    if fault := await async_find_fault(hass, source):
        raise InvalidInput(fault, "energy", sensor=source)
    cost = await Queries(hass, supply).async_device_cost(source, (start, end))
    return {
        "start": iso(start),
        "end": iso(end),
        "kwh": number(cost.kwh),
        "cost": number(to_cents(cost.cost)),
        "extra_cost": optional(cost.extra_cost),
        "average_price": optional(cost.average_price),
        **notes_response(cost.notes, supply.wording),
    }
