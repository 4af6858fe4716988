"""The attributes of a supply's entities."""

from ..base.calendar import HOUR, ONE_DAY
from ..base.notes import estimate
from ..billing.tariff import Price
from ..insights.pattern import FEWEST_DAYS
from ..runtime.coordinator import SupplyCoordinator
from .responses import (
    Json,
    hour_response,
    limit_response,
    next_month_response,
    notes_response,
    number,
    period_response,
    projection_response,
    running_response,
    totals_response,
    warning_response,
)


def _chart(prices: list[Price]) -> list[Json]:
    return [hour_response(price.start) | {"value": number(price.total)} for price in prices]


def _price(coordinator: SupplyCoordinator, hour: int) -> Json:
    hourly = coordinator.data.hourly
    price, expected = hourly.prices.get(hour), hourly.expected.get(hour)
    return {
        "expected_price": expected and number(expected.total),
        **notes_response(price.notes if price else (), coordinator.wording),
    }


def current_price(coordinator: SupplyCoordinator) -> Json:
    """Return what chart cards and planners read."""
    hourly = coordinator.data.hourly
    tomorrow = hourly.whole_day(hourly.today + ONE_DAY)
    return {
        "raw_today": _chart(hourly.priced_hours(hourly.today)),
        "raw_tomorrow": _chart(tomorrow),
        "tomorrow_valid": bool(tomorrow),
        **_price(coordinator, hourly.hour),
    }


def next_hour_price(coordinator: SupplyCoordinator) -> Json:
    """Return the next hour's expected price."""
    return _price(coordinator, coordinator.data.hourly.hour + HOUR)


def supply_price(coordinator: SupplyCoordinator) -> Json:
    """Return whether the supplier's price is an estimate."""
    price = coordinator.data.hourly.now
    return notes_response(price.notes if price else (), coordinator.wording)


def next_month_price(coordinator: SupplyCoordinator) -> Json | None:
    """Return the forecast's range."""
    if (forecast := coordinator.data.hourly.next_month) is None:
        return None
    return next_month_response(forecast) | {"notes": coordinator.wording.notes(forecast.notes)}


def bill(coordinator: SupplyCoordinator) -> Json:
    """Return the running bill's sections, or why there is none."""
    data = coordinator.data
    if running := data.running.bill:
        return running_response(data) | totals_response(running, coordinator.wording)
    return running_response(data) | notes_response(data.running.obstacles, coordinator.wording)


def cost_today(coordinator: SupplyCoordinator) -> Json:
    """Return how far today's cost goes."""
    data = coordinator.data
    return {
        "estimated": data.running.bill is None or data.running.bill.estimated,
        "data_until": running_response(data)["data_until"],
    }


def previous_bill(coordinator: SupplyCoordinator) -> Json | None:
    """Return the last period's sections."""
    if (previous := coordinator.data.hourly.previous_bill) is None:
        return None
    return {
        **period_response(previous.period),
        "kwh": number(previous.used.of(None)),
        **totals_response(previous, coordinator.wording),
    }


def projected_bill(coordinator: SupplyCoordinator) -> Json:
    """Return the projection's range, or why there is none."""
    if projection := coordinator.data.hourly.projection:
        notes = coordinator.wording.notes(projection.bill.notes)
        return projection_response(projection) | {"notes": notes}
    why = coordinator.data.running.obstacles or (estimate("too_little_history", days=FEWEST_DAYS),)
    return {"notes": coordinator.wording.notes(why)}


def tier_remaining(coordinator: SupplyCoordinator) -> Json | None:
    """Return which limit comes next."""
    limit = coordinator.data.running.next_limit
    return limit_response(limit) if limit else None


def tier_warning(coordinator: SupplyCoordinator) -> Json | None:
    """Return when the limit will be passed, and at what cost."""
    projection = coordinator.data.hourly.projection
    return warning_response(projection.warning) if projection and projection.warning else None


def cheapest_hours(coordinator: SupplyCoordinator) -> Json:
    """Return today's cheapest hours."""
    hourly = coordinator.data.hourly
    hours = hourly.cheapest_hours(hourly.today, coordinator.settings.cheapest_hours)
    return {"hours": [hour_response(hour) for hour in hours]}


def price_spike(coordinator: SupplyCoordinator) -> Json:
    """Return the threshold, and whether a spike reaches the user's price."""
    hourly = coordinator.data.hourly
    return {
        "threshold": number(coordinator.settings.spike_threshold),
        "affects_price": hourly.pricing.product_on(hourly.today).follows_market,
    }
