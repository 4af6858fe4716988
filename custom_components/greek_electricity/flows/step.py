"""Show a form, and show it again with what was typed when that is refused."""

from collections.abc import Awaitable, Callable, Collection, Mapping
from typing import Any

from homeassistant.data_entry_flow import FlowHandler, FlowResult
import probatio as vol

from ..base.typed_input import InvalidInput
from .fields import Fields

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
    errors, details = {}, {}
    if typed is not None:
        try:
            return await submit(typed)
        except InvalidInput as error:
            # An error on a field that this form lacks would be shown nowhere.
            errors, details = (
                {error.field if error.field in (*fields, *retired) else "base": error.key},
                error.details,
            )
    shown = flow.add_suggested_values_to_schema(
        vol.Schema(fields), suggested if typed is None else typed
    )
    return flow.async_show_form(
        step_id=step_id,
        data_schema=vol.Schema(shown.schema, extra=vol.ALLOW_EXTRA) if retired else shown,
        errors=errors,
        description_placeholders={**(placeholders or {}), **details},
    )
