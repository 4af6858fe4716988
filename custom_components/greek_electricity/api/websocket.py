"""What the card reads."""

from collections.abc import Awaitable, Callable
from datetime import date
from typing import Any

from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.const import ERR_NOT_FOUND
from homeassistant.components.websocket_api.decorators import async_response, websocket_command
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.util.signal_type import SignalTypeFormat
import probatio as vol

from ..base.calendar import ONE_DAY
from ..base.const import DOMAIN
from ..base.notes import CannotPrice, distinct
from ..host import clock
from ..host.wording import Wording, async_get_wording
from ..present.responses import (
    Json,
    bill_response,
    comparison_response,
    hour_response,
    iso,
    limit_response,
    next_month_response,
    number,
    projection_response,
    running_response,
    warning_response,
)
from ..runtime.bookkeeper import SIGNAL_PROGRESS
from ..runtime.supply import Supply, SupplyEntry
from . import queries

SIGNAL_CHANGED: SignalTypeFormat[()] = SignalTypeFormat(f"{DOMAIN}_changed_{{}}")
_ABOUT_SUPPLY: dict[Any, Any] = {vol.Required("entry_id"): str, vol.Optional("language"): str}


@callback
def async_setup_websocket(hass: HomeAssistant) -> None:
    """Register the card's commands."""
    for command in (_supplies, _subscribe, _bill, _compare):
        async_register_command(hass, command)


def _loaded_entry(
    hass: HomeAssistant, connection: ActiveConnection, message: Json
) -> SupplyEntry | None:
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        if entry.entry_id == message["entry_id"]:
            return entry
    connection.send_error(message["id"], ERR_NOT_FOUND, "The supply is not loaded")
    return None


@websocket_command({vol.Required("type"): f"{DOMAIN}/supplies"})
@callback
def _supplies(hass: HomeAssistant, connection: ActiveConnection, message: Json) -> None:
    supplies = [
        {
            "entry_id": entry.entry_id,
            "title": entry.title,
            "has_meter": entry.runtime_data.coordinator.settings.has_meter,
        }
        for entry in hass.config_entries.async_loaded_entries(DOMAIN)
    ]
    connection.send_result(message["id"], supplies)


@websocket_command({vol.Required("type"): f"{DOMAIN}/subscribe", **_ABOUT_SUPPLY})
@async_response
async def _subscribe(hass: HomeAssistant, connection: ActiveConnection, message: Json) -> None:
    wording = await async_get_wording(hass, message.get("language"))
    if (entry := _loaded_entry(hass, connection, message)) is None:
        return

    @callback
    def send() -> None:
        is_loaded = (
            entry.state is ConfigEntryState.LOADED
            # Otherwise an old hour would go on being shown as now.
            and entry.runtime_data.coordinator.last_update_success
        )
        overview = _overview(entry.runtime_data, wording) if is_loaded else {}
        connection.send_event(message["id"], {"loaded": is_loaded, **overview})

    subscriptions = [
        async_dispatcher_connect(hass, SIGNAL_CHANGED.format(entry.entry_id), send),
        async_dispatcher_connect(hass, SIGNAL_PROGRESS.format(entry.entry_id), send),
        entry.async_on_state_change(send),
    ]

    @callback
    def unsubscribe() -> None:
        for each in subscriptions:
            each()

    connection.subscriptions[message["id"]] = unsubscribe
    connection.send_result(message["id"])
    send()


@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/bill",
        vol.Required("periods_back"): vol.All(int, vol.Range(min=1, max=120)),
        **_ABOUT_SUPPLY,
    }
)
@async_response
async def _bill(hass: HomeAssistant, connection: ActiveConnection, message: Json) -> None:
    async def answer(supply: Supply, wording: Wording) -> Json:
        bill, earlier = await queries.async_past_bill(supply.coordinator, message["periods_back"])
        return {"bill": bill and bill_response(bill, wording), "has_earlier": earlier}

    await _async_answer(hass, connection, message, answer)


@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/compare",
        vol.Optional("prices", default="historical"): vol.In(("historical", "current")),
        **_ABOUT_SUPPLY,
    }
)
@async_response
async def _compare(hass: HomeAssistant, connection: ActiveConnection, message: Json) -> None:
    async def answer(supply: Supply, wording: Wording) -> Json:
        current = message["prices"] == "current"
        comparison = await queries.async_compare(supply.coordinator, None, current=current)
        return comparison_response(comparison, wording)

    await _async_answer(hass, connection, message, answer)


async def _async_answer(
    hass: HomeAssistant,
    connection: ActiveConnection,
    message: Json,
    answer: Callable[[Supply, Wording], Awaitable[Json]],
) -> None:
    wording = await async_get_wording(hass, message.get("language"))
    if (entry := _loaded_entry(hass, connection, message)) is None:
        return
    try:
        connection.send_result(message["id"], await answer(entry.runtime_data, wording))
    except CannotPrice as error:
        connection.send_error(message["id"], error.reason.key, wording.note(error.reason))


def _overview(supply: Supply, wording: Wording) -> Json:
    coordinator = supply.coordinator
    data, settings = coordinator.data, coordinator.settings
    hourly, running = data.hourly, data.running
    product = hourly.pricing.product_on(hourly.today)
    projection, forecast = hourly.projection, hourly.next_month
    warning = projection and projection.warning
    limit = running.next_limit
    if warning:
        # The running bill's own count is the fresher one.
        same = (each for each in running.limits if each.name == warning.limit.name)
        limit = next(same, warning.limit)
    progress = supply.bookkeeper.progress if supply.bookkeeper else 100
    notes = distinct(note for price in hourly.prices.values() for note in price.notes)
    return {
        "title": coordinator.config_entry.title,
        "product_name": wording.product(product),
        "dual_zone": settings.contract.terms_on(hourly.today).dual_zone,
        "follows_market": product.follows_market,
        "has_meter": settings.has_meter,
        "now": iso(clock.now()),
        "demo": coordinator.feed.is_demo,
        "history": None if progress == 100 else {"done": progress, "total": 100},
        "today": _hours(supply, hourly.today),
        "tomorrow": _hours(supply, hourly.today + ONE_DAY),
        "price_notes": wording.notes(notes),
        "bill": running.bill and bill_response(running.bill, wording) | running_response(data),
        "projection": projection
        and {"total": number(projection.bill.total), **projection_response(projection)},
        "tier": limit
        and limit_response(limit) | {"warning": warning and warning_response(warning)},
        "next_month": forecast
        and {"price": number(forecast.price), **next_month_response(forecast)},
    }


def _hours(supply: Supply, day: date) -> list[Json]:
    hourly, settings = supply.coordinator.data.hourly, supply.coordinator.settings
    prices = hourly.planning_prices(day)
    # On a chart, hours at one price are all cheap or none of them.
    marked = {prices[hour] for hour in hourly.cheapest_hours(day, settings.cheapest_hours)}
    marked.discard(max(prices.values(), default=None))
    return [
        {
            **hour_response(price.start),
            "price": number(price.total),
            "market_price": None if price.market is None else number(price.market),
            "zone": price.zone.value,
            "spike": price.market is not None and price.market > settings.spike_threshold,
            "cheapest": prices.get(price.start) in marked,
            "parts": {
                "supply": number(price.supply),
                "regulated": number(price.regulated),
                "taxes": number(price.taxes),
            },
        }
        for price in hourly.priced_hours(day)
    ]
