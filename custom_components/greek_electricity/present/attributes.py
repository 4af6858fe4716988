"""The attributes of a supply's entities."""

from ..base.calendar import HOUR, ONE_DAY
from ..base.notes import estimate
from ..billing.tariff import Price
from ..host.wording import Wording
from ..insights.amount_due import work_out_amount_due
from ..insights.pattern import FEWEST_DAYS
from ..insights.snapshot import Snapshot
from .responses import (
    Json,
    due_response,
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


def _price(snapshot: Snapshot, wording: Wording, hour: int) -> Json:
    hourly = snapshot.hourly
    price, expected = hourly.prices.get(hour), hourly.expected.get(hour)
    return {
        "expected_price": expected and number(expected.total),
        **notes_response(price.notes if price else hourly.obstacles, wording),
    }


def current_price(snapshot: Snapshot, wording: Wording) -> Json:
    """Return what chart cards and planners read."""
    hourly = snapshot.hourly
    tomorrow = hourly.whole_day(hourly.today + ONE_DAY)
    return {
        "raw_today": _chart(hourly.priced_hours(hourly.today)),
        "raw_tomorrow": _chart(tomorrow),
        "tomorrow_valid": bool(tomorrow),
        **_price(snapshot, wording, hourly.hour),
    }


def next_hour_price(snapshot: Snapshot, wording: Wording) -> Json:
    """Return the next hour's expected price."""
    return _price(snapshot, wording, snapshot.hourly.hour + HOUR)


def supply_price(snapshot: Snapshot, wording: Wording) -> Json:
    """Return whether the supplier's price is an estimate."""
    price = snapshot.hourly.now
    return notes_response(price.notes if price else snapshot.hourly.obstacles, wording)


def next_month_price(snapshot: Snapshot, wording: Wording) -> Json | None:
    """Return the forecast's range."""
    if (forecast := snapshot.hourly.next_month) is None:
        return None
    return next_month_response(forecast) | {"notes": wording.notes(forecast.notes)}


def bill(snapshot: Snapshot, wording: Wording) -> Json:
    """Return the running bill's sections, or why there is none."""
    if running := snapshot.running.bill:
        return running_response(snapshot) | totals_response(running, wording)
    return running_response(snapshot) | notes_response(snapshot.running.obstacles, wording)


def cost_today(snapshot: Snapshot, wording: Wording) -> Json:
    """Return how far today's cost goes."""
    return {
        "estimated": snapshot.running.bill is None or snapshot.running.bill.estimated,
        "data_until": running_response(snapshot)["data_until"],
    }


def previous_bill(snapshot: Snapshot, wording: Wording) -> Json | None:
    """Return the last period's sections."""
    if (previous := snapshot.hourly.previous_bill) is None:
        return None
    return {
        **period_response(previous.period),
        "kwh": number(previous.used.of(None)),
        **totals_response(previous, wording),
    }


def projected_bill(snapshot: Snapshot, wording: Wording) -> Json:
    """Return the projection's range, or why there is none."""
    if projection := snapshot.hourly.projection:
        notes = wording.notes(projection.bill.notes)
        return projection_response(projection) | {"notes": notes}
    why = snapshot.running.obstacles or (estimate("too_little_history", days=FEWEST_DAYS),)
    return {"notes": wording.notes(why)}


def tier_remaining(snapshot: Snapshot, wording: Wording) -> Json | None:
    """Return which limit comes next."""
    limit = snapshot.running.next_limit
    return limit_response(limit) if limit else None


def tier_warning(snapshot: Snapshot, wording: Wording) -> Json | None:
    """Return when the limit will be passed, and at what cost."""
    projection = snapshot.hourly.projection
    return warning_response(projection.warning) if projection and projection.warning else None


def cheapest_hours(snapshot: Snapshot, wording: Wording) -> Json:
    """Return today's cheapest hours."""
    hourly = snapshot.hourly
    hours = hourly.cheapest_hours(hourly.today)
    return {"hours": [hour_response(hour) for hour in hours]}


def price_spike(snapshot: Snapshot, wording: Wording) -> Json:
    """Return the threshold, and whether a spike reaches the user's price."""
    hourly = snapshot.hourly
    return {
        "threshold": number(hourly.spike_threshold),
        "affects_price": hourly.product.follows_market,
    }


def market_price(snapshot: Snapshot, wording: Wording) -> Json | None:
    """Say so where the prices are made up."""
    return {"demo_data": True} if snapshot.inputs.is_demo else None


def amount_due(snapshot: Snapshot, wording: Wording) -> Json:
    """Return what comes off the projection, and about when the rest is due."""
    projected, due = projected_bill(snapshot, wording), work_out_amount_due(snapshot)
    return {**(due_response(due) if due else {}), "notes": projected["notes"]}
