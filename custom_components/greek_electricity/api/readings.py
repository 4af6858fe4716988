"""The actions on meter readings, and on a sensor's doubtful energy."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import probatio as vol

from ..base.calendar import HOUR, hour_of
from ..base.typed_input import InvalidInput, parse_time
from ..editing.editor import async_get_editor
from ..editing.readings import READING_FIELDS, async_add_reading, async_answer, async_remove_reading
from ..present.readings import doubts_response, readings_response
from ..present.responses import Json, iso
from ..runtime.supply import Supply
from ..usage.model import Doubt, Usage
from .arguments import AS_TYPED, SUPPLY_SCHEMA, Action, Arguments
from .queries import queries_of

_ADD_READING_SCHEMA = SUPPLY_SCHEMA.extend(
    {
        **{vol.Optional(key): AS_TYPED for key in ("at", "meter", "replaces", *READING_FIELDS)},
        vol.Optional("confirm", default=False): cv.boolean,
    }
)
_REMOVE_READING_SCHEMA = SUPPLY_SCHEMA.extend({vol.Required("at"): AS_TYPED})
_ANSWER_SCHEMA = SUPPLY_SCHEMA.extend(
    {
        vol.Required("sensor"): cv.string,
        vol.Required("at"): AS_TYPED,
        vol.Optional("real"): cv.boolean,
    }
)


async def _add_reading(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    reading = async_add_reading(
        await async_get_editor(hass, supply.entry, supply.wording.language), data
    )
    return {"at": iso(reading.at), **await _after_edit(supply)}


async def _remove_reading(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    async_remove_reading(await async_get_editor(hass, supply.entry), data["at"])
    return await _after_edit(supply)


async def _after_edit(supply: Supply) -> Json:
    await supply.coordinator.async_refresh()
    return readings_response(supply.feeds.settings.meters.readings, supply.snapshot.usage.checks)


async def _list_readings(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    meters = supply.feeds.settings.meters
    can_be_checked = len(meters.readings) > 1 and meters.sources_since(0)
    usage = await queries_of(hass, supply).async_usage_of_history() if can_be_checked else Usage()
    return readings_response(meters.readings, usage.checks)


async def _list_meter_questions(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    return doubts_response((await queries_of(hass, supply).async_usage_of_history()).all_doubts)


async def _answer_meter_question(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    source, hour = data["sensor"].strip(), hour_of(int(parse_time(data["at"], "at").timestamp()))

    async def async_doubts() -> list[Doubt]:
        usage = await queries_of(hass, supply).async_usage(hour, hour + HOUR)
        return [doubt for doubt in usage.all_doubts if (doubt.source, doubt.hour) == (source, hour)]

    is_answered = hour in supply.feeds.settings.meters.answers.get(source, {})
    if not is_answered and not await async_doubts():
        raise InvalidInput("no_such_question", "at", sensor=source)
    async_answer(await async_get_editor(hass, supply.entry), source, hour, data.get("real"))
    await supply.coordinator.async_refresh()
    return doubts_response(await async_doubts())


READING_QUESTIONS = {
    "list_readings": Action(SUPPLY_SCHEMA, _list_readings, can_be_long=True),
    "list_meter_questions": Action(SUPPLY_SCHEMA, _list_meter_questions, can_be_long=True),
}
READING_COMMANDS = {
    "add_reading": Action(_ADD_READING_SCHEMA, _add_reading),
    "remove_reading": Action(_REMOVE_READING_SCHEMA, _remove_reading),
    "answer_meter_question": Action(_ANSWER_SCHEMA, _answer_meter_question),
}
