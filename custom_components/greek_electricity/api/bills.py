"""The actions on paper bills."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import probatio as vol

from ..base.calendar import Period, add_months
from ..base.notes import CannotPrice, remark
from ..base.typed_input import InvalidInput
from ..contract.paper_bills import BillKind, PaperBill
from ..editing.bill_pdf import text_of_pdf
from ..editing.bills import BILL_FIELDS, async_apply_causes, find_bill, parse_bill, with_bill
from ..editing.editor import async_get_editor
from ..paper.text import read_bill_text
from ..present.bills import check_response, form_response, paper_response, unchecked_response
from ..present.responses import Json, number
from ..recorder.access import RecorderError
from ..runtime.supply import Supply
from ..usage.model import Usage
from .arguments import AS_TYPED, LONGEST_YEARS, SUPPLY_SCHEMA, Action, Arguments
from .queries import queries_of

_WHICH_BILL = {vol.Required("start"): AS_TYPED, vol.Optional("kind"): AS_TYPED}
_ADD_BILL_SCHEMA = SUPPLY_SCHEMA.extend(
    {
        **{vol.Optional(key): AS_TYPED for key in BILL_FIELDS},
        vol.Optional("use_kwh", default=False): cv.boolean,
        vol.Optional("replaces"): vol.Schema(_WHICH_BILL),
    }
)
_REMOVE_BILL_SCHEMA = SUPPLY_SCHEMA.extend(_WHICH_BILL)
_APPLY_SCHEMA = _REMOVE_BILL_SCHEMA.extend({vol.Optional("always", default=False): cv.boolean})
_READ_BILL_SCHEMA = vol.Schema({vol.Optional("text", default=""): str, vol.Optional("pdf"): str})


async def _add_bill(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    editor = await async_get_editor(hass, supply.entry, supply.wording.language)
    bill = parse_bill(data, editor.wording)
    replaced = find_bill(editor, data["replaces"]) if "replaces" in data else None
    editor.async_save(with_bill(editor, bill, replaced))
    await supply.coordinator.async_refresh()
    return (await _async_checked(hass, supply, [bill]))[0]


async def _list_bills(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    return {"bills": await _async_checked(hass, supply, supply.feeds.settings.bills)}


async def _remove_bill(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    editor = await async_get_editor(hass, supply.entry, supply.wording.language)
    bill, stored = find_bill(editor, data), editor.stored
    editor.async_save(replace(stored, bills=tuple(each for each in stored.bills if each != bill)))
    await supply.coordinator.async_refresh()
    return {"removed": paper_response(bill)}


async def _apply_bill_causes(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    editor = await async_get_editor(hass, supply.entry, supply.wording.language)
    if (bill := find_bill(editor, data)).kwh is None:
        raise InvalidInput("nothing_to_apply")
    check = await queries_of(hass, supply).async_check(bill)
    async_apply_causes(editor, bill, check, always=data["always"])
    await supply.coordinator.async_refresh()
    return (await _async_checked(hass, supply, [find_bill(editor, data)]))[0]


async def _read_bill(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    def read() -> Json:
        return read_bill_text(text_of_pdf(data["pdf"]) if "pdf" in data else data["text"])

    return {"fields": form_response(await hass.async_add_executor_job(read))}


async def _async_checked(
    hass: HomeAssistant, supply: Supply, bills: Sequence[PaperBill]
) -> list[Json]:
    """Write some bills, oldest first, each with its check and with what the sensors counted."""
    queries, wording, usage = queries_of(hass, supply), supply.wording, Usage()
    if bills and supply.feeds.settings.meters.sources_since(0):
        last = max(bill.period.last for bill in bills)
        days = Period(max(bills[0].period.first, add_months(last, -12 * LONGEST_YEARS)), last)
        with suppress(RecorderError):  # The check itself needs no sensor.
            usage = await queries.async_sensor_usage(days)
    written = []
    for bill in bills:
        checked = unchecked_response(remark("bill_on_account"), wording)
        if bill.kind is BillKind.SETTLEMENT or (bill.kwh is not None and len(bill.printed) > 1):
            try:
                checked = check_response(await queries.async_check(bill), wording)
            except CannotPrice as error:
                checked = unchecked_response(error.reason, wording)
        hours = bill.period.hours()
        sensor_kwh = (
            number(usage.total(hours).of(None), 1) if all(map(usage.knows, hours)) else None
        )
        written.append(paper_response(bill) | checked | {"sensor_kwh": sensor_kwh})
    return written


BILL_QUESTIONS = {"list_bills": Action(SUPPLY_SCHEMA, _list_bills, can_be_long=True)}
BILL_COMMANDS = {
    "add_bill": Action(_ADD_BILL_SCHEMA, _add_bill),
    "remove_bill": Action(_REMOVE_BILL_SCHEMA, _remove_bill),
    "apply_bill_causes": Action(_APPLY_SCHEMA, _apply_bill_causes),
}
# For the card alone. The recorder would store an action's call, with the name and address in it.
READ_BILL = Action(_READ_BILL_SCHEMA, _read_bill)
