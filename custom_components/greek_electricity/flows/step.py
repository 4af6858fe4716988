"""Show a form, and show it again with what was typed when that is refused."""

from collections.abc import Awaitable, Callable, Mapping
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
) -> R:
    """Run one step of a flow."""
    errors, details = {}, {}
    if typed is not None:
        try:
            return await submit(typed)
        except InvalidInput as error:
            # An error on a field that this form lacks would be shown nowhere.
            errors, details = (
                {error.field if error.field in fields else "base": error.key},
                error.details,
            )
    return flow.async_show_form(
        step_id=step_id,
        data_schema=flow.add_suggested_values_to_schema(
            vol.Schema(fields), suggested if typed is None else typed
        ),
        errors=errors,
        description_placeholders={**(placeholders or {}), **details},
    )
