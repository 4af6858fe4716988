"""Show a form, and show it again with what was typed when that is refused."""

from collections.abc import Awaitable, Callable, Collection, Mapping
from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import (
    ConfigSubentry,
    ConfigSubentryFlow,
    UnknownEntry,
    UnknownSubEntry,
)
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowHandler, FlowResult, FlowResultType, section
from homeassistant.helpers.translation import async_get_translations
import probatio as vol

from ..base.const import DOMAIN
from ..base.notes import remark
from ..base.typed_input import InvalidInput
from ..host.wording import async_get_wording
from ..storage.flush import async_flush, async_write_ahead
from .fields import Fields
from .language import async_viewer_language

type Typed = dict[str, Any]


async def async_form_step[R: FlowResult[Any, Any]](
    flow: FlowHandler[Any, R, Any],
    step_id: str,
    fields: Fields,
    typed: Typed | None,
    submit: Callable[[Typed], Awaitable[R]],
    *,
    suggested: Mapping[str, Any] | None = None,
    placeholders: Mapping[str, str] | None = None,
    retired: Collection[str] = (),
) -> R:
    """Run one step of a flow. `retired` fields are still taken, but no longer shown."""
    errors, details = {}, {"problem": ""}
    if typed is not None:
        try:
            return await async_once_saved(flow, await submit(typed))
        except UnknownEntry, UnknownSubEntry:
            return flow.async_abort(reason="deleted")
        except InvalidInput as error:
            # An error on a field that this form lacks would be shown nowhere.
            errors = {error.field if error.field in (*fields, *retired) else "base": error.key}
            details = {**error.details, "problem": await _async_heading(flow.hass, error)}
            if isinstance(closed := fields.get(error.field), section):
                fields = fields | {error.field: section(closed.schema, {"collapsed": False})}
    shown = flow.add_suggested_values_to_schema(
        vol.Schema(fields), suggested if typed is None else typed
    )
    return flow.async_show_form(
        step_id=step_id,
        data_schema=vol.Schema(shown.schema, extra=vol.ALLOW_EXTRA) if retired else shown,
        errors=errors,
        description_placeholders={**(placeholders or {}), **details},
    )


async def async_once_saved[R: FlowResult[Any, Any]](flow: FlowHandler[Any, R, Any], result: R) -> R:
    """Return a step's result when all that it confirms is on disk."""
    await async_flush(flow.hass)
    if isinstance(flow, ConfigSubentryFlow) and result["type"] is FlowResultType.CREATE_ENTRY:
        entry_id, kind = flow.handler
        subentry = ConfigSubentry(
            data=MappingProxyType(result["data"]),
            subentry_type=kind,
            title=result["title"],
            unique_id=None,
        )
        entry = flow.hass.config_entries.async_get_known_entry(entry_id)
        await async_write_ahead(flow.hass, entry, subentry)
    return result


async def _async_heading(hass: HomeAssistant, error: InvalidInput) -> str:
    """Name the refused field at the top of a long form, as a phone has the field off its screen."""
    wording = await async_get_wording(hass, await async_viewer_language(hass))
    for category in ("config", "options", "config_subentries"):
        texts = await async_get_translations(hass, wording.language, category, {DOMAIN})
        for key, label in texts.items():
            if key.endswith(f".data.{error.figure}"):
                return f"⚠️ **{wording.note(remark('check_field', label=label))}**\n\n"
    return ""
