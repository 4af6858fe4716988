"""Every action by its name, and how one is run."""

from collections.abc import Mapping
from contextlib import nullcontext
from typing import NamedTuple

from homeassistant.core import HomeAssistant
import probatio as vol

from ..host.modules import async_import
from ..present.responses import Json
from ..runtime.supply import Supply
from ..storage.flush import async_flush
from . import schemas
from .arguments import Arguments
from .turns import async_turn


class Action(NamedTuple):
    """What an action takes, and the module whose `async_<name>` answers it."""

    module: str
    schema: vol.Schema
    can_be_long: bool = False  # it may read years of usage
    is_shared: bool = False  # it is about no one supply, and is handed none


QUESTIONS: Mapping[str, Action] = {
    "calculate_bill": Action("calculation", schemas.CALCULATE_BILL, can_be_long=True),
    "get_prices": Action("questions", schemas.GET_PRICES),
    "find_cheapest_hours": Action("questions", schemas.FIND_CHEAPEST_HOURS),
    "calculate_device_cost": Action("questions", schemas.CALCULATE_DEVICE_COST, can_be_long=True),
    "get_message": Action("messages", schemas.GET_MESSAGE, can_be_long=True),
    "compare_products": Action("advice", schemas.COMPARE_PRODUCTS, can_be_long=True),
    "list_offers": Action("advice", schemas.SUPPLY),
    "get_contract": Action("contract", schemas.SUPPLY),
    "list_products": Action("prices", schemas.NOTHING, is_shared=True),
    "list_readings": Action("readings", schemas.SUPPLY, can_be_long=True),
    "list_meter_questions": Action("readings", schemas.SUPPLY, can_be_long=True),
    "list_bills": Action("bills", schemas.SUPPLY, can_be_long=True),
}
# These change settings or history, and are for administrators.
COMMANDS: Mapping[str, Action] = {
    "start_billing_period": Action("commands", schemas.START_BILLING_PERIOD),
    "recalculate": Action("commands", schemas.RECALCULATE),
    "set_month_prices": Action("commands", schemas.SET_MONTH_PRICES),
    "add_offer": Action("advice", schemas.ADD_OFFER),
    "remove_offer": Action("advice", schemas.REMOVE_OFFER),
    "set_advice": Action("advice", schemas.SET_ADVICE),
    "change_contract": Action("contract", schemas.CHANGE_CONTRACT),
    "remove_contract_change": Action("contract", schemas.REMOVE_CONTRACT_CHANGE),
    "import_prices": Action("prices", schemas.IMPORT_PRICES, is_shared=True),
    "add_reading": Action("readings", schemas.ADD_READING),
    "remove_reading": Action("readings", schemas.REMOVE_READING),
    "answer_meter_question": Action("readings", schemas.ANSWER_METER_QUESTION),
    "answer_sensor_question": Action("readings", schemas.ANSWER_SENSOR_QUESTION),
    "add_bill": Action("bills", schemas.ADD_BILL),
    "remove_bill": Action("bills", schemas.REMOVE_BILL),
    "apply_bill_causes": Action("bills", schemas.APPLY_BILL_CAUSES),
}
_FOR_THE_CARD_ALONE: Mapping[str, Action] = {
    # Unlike `change_contract`, it never overwrites a change.
    "sign_next": Action("advice", schemas.SIGN_NEXT),
    "undo_sign": Action("advice", schemas.UNDO_SIGN),
    # The recorder would store an action's call, with the name and address on the bill.
    "read_bill": Action("bills", schemas.READ_BILL),
    "past_bill": Action("calculation", schemas.PAST_BILL),
    # The integration's page has forms for these.
    "list_plan_entities": Action("plans", schemas.SUPPLY),
    "save_plan": Action("plans", schemas.SAVE_PLAN),
    "remove_plan": Action("plans", schemas.REMOVE_PLAN),
}
ACTIONS: Mapping[str, Action] = {**QUESTIONS, **COMMANDS, **_FOR_THE_CARD_ALONE}


async def async_run(hass: HomeAssistant, name: str, supply: Supply | None, data: Arguments) -> Json:
    """Answer an action, in its turn if it can be long. Its module is loaded with the first call."""
    action = ACTIONS[name]
    handle = getattr(await async_import(hass, f"api.{action.module}"), f"async_{name}")
    async with async_turn(hass) if action.can_be_long else nullcontext():
        response: Json = await (
            handle(hass, data) if action.is_shared else handle(hass, supply, data)
        )
    if name not in QUESTIONS:
        await async_flush(hass)
    return response
