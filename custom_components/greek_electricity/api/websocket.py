"""What the card reads and does."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from typing import Any

from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.const import ERR_NOT_FOUND
from homeassistant.components.websocket_api.decorators import async_response, websocket_command
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers.dispatcher import async_dispatcher_connect
import probatio as vol

from ..base.const import DOMAIN
from ..base.notes import CannotPrice
from ..base.typed_input import InvalidInput
from ..host.wording import Wording, async_get_wording
from ..present.overview import overview_response
from ..present.responses import Json, bill_response
from ..runtime.signals import SIGNAL_CHANGED, SIGNAL_DEVICES, SIGNAL_PLANS, SIGNAL_PROGRESS
from ..runtime.supply import Supply, SupplyEntry
from .advice import ADVICE_COMMANDS, ADVICE_QUESTIONS, PRICE_BASES, SIGN_NEXT
from .bills import BILL_COMMANDS, BILL_QUESTIONS, READ_BILL
from .loads import loads_overview
from .queries import queries_of
from .questions import QUESTIONS
from .readings import READING_COMMANDS, READING_QUESTIONS
from .registry import ALL_QUESTIONS

_CARD_ACTIONS = {
    **ADVICE_QUESTIONS,
    **ADVICE_COMMANDS,
    "sign_next": SIGN_NEXT,
    "get_prices": QUESTIONS["get_prices"],
    **READING_QUESTIONS,
    **READING_COMMANDS,
    **BILL_QUESTIONS,
    **BILL_COMMANDS,
    "read_bill": READ_BILL,
}
_ABOUT_SUPPLY: dict[Any, Any] = {vol.Required("entry_id"): str, vol.Optional("language"): str}


@callback
def async_setup_websocket(hass: HomeAssistant) -> None:
    """Register the card's commands."""
    for command in (_supplies, _subscribe, _bill, _compare, _action):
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
            "title": entry.runtime_data.snapshot.inputs.name,
            "has_meter": entry.runtime_data.snapshot.inputs.settings.has_meter,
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
        overview = {}
        if is_loaded:
            supply = entry.runtime_data
            overview = overview_response(supply.snapshot, supply.history.progress, wording)
            overview |= loads_overview(hass, supply, wording)
        connection.send_event(message["id"], {"loaded": is_loaded, **overview})

    subscriptions = [
        async_dispatcher_connect(hass, signal.format(entry.entry_id), send)
        for signal in (SIGNAL_CHANGED, SIGNAL_DEVICES, SIGNAL_PLANS, SIGNAL_PROGRESS)
    ] + [entry.async_on_state_change(send)]

    @callback
    def unsubscribe() -> None:
        for cancel in subscriptions:
            cancel()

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
        bill, earlier, obstacles = await queries_of(hass, supply).async_past_bill(
            message["periods_back"]
        )
        notes = {"notes": wording.notes(obstacles)} if obstacles else {}
        return {"bill": bill and bill_response(bill, wording), "has_earlier": earlier, **notes}

    await _async_answer(hass, connection, message, answer)


@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/compare",
        vol.Optional("prices", default="historical"): vol.In(PRICE_BASES),
        **_ABOUT_SUPPLY,
    }
)
@async_response
async def _compare(hass: HomeAssistant, connection: ActiveConnection, message: Json) -> None:
    async def answer(supply: Supply, wording: Wording) -> Json:
        action, data = ADVICE_QUESTIONS["compare_products"], {"prices": message["prices"]}
        return await action.async_run(hass, replace(supply, wording=wording), data)

    await _async_answer(hass, connection, message, answer)


@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/action",
        vol.Required("action"): vol.In(_CARD_ACTIONS),
        vol.Optional("data", default=dict): dict,
        **_ABOUT_SUPPLY,
    }
)
@async_response
async def _action(hass: HomeAssistant, connection: ActiveConnection, message: Json) -> None:
    """Run an action in the viewer's language, and say which field a refusal is about."""
    if message["action"] not in ALL_QUESTIONS and not connection.user.is_admin:
        raise Unauthorized
    action = _CARD_ACTIONS[message["action"]]

    async def answer(supply: Supply, wording: Wording) -> Json:
        try:
            data = action.schema(message["data"])
            return await action.async_run(hass, replace(supply, wording=wording), data)
        except InvalidInput as error:
            return {
                "refused": {"key": error.key, "field": error.field, "text": wording.refusal(error)}
            }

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
