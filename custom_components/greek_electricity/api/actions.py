"""Register the actions, and translate what they refuse."""

from homeassistant.const import ATTR_CONFIG_ENTRY_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.service import async_register_admin_service

from ..base.const import DOMAIN
from ..base.notes import CannotPrice
from ..base.typed_input import InvalidInput
from ..host.wording import async_get_wording
from ..present.responses import Json
from ..runtime.supply import get_supply
from .registry import ACTIONS, COMMANDS, QUESTIONS, async_run


@callback
def async_setup_actions(hass: HomeAssistant) -> None:
    """Register the actions. Those that change settings or history are for administrators."""
    for name, action in QUESTIONS.items():
        hass.services.async_register(
            DOMAIN, name, _async_handle, action.schema, SupportsResponse.ONLY
        )
    for name, action in COMMANDS.items():
        async_register_admin_service(
            hass, DOMAIN, name, _async_handle, action.schema, SupportsResponse.OPTIONAL
        )


async def _async_handle(call: ServiceCall) -> Json:
    try:
        entry_id = call.data.get(ATTR_CONFIG_ENTRY_ID)
        supply = None if ACTIONS[call.service].is_shared else get_supply(call.hass, entry_id)
        return await async_run(call.hass, call.service, supply, call.data)
    except CannotPrice as error:
        key, details = error.reason.key, (await async_get_wording(call.hass)).details(error.reason)
    except InvalidInput as error:
        key, details = error.key, {"field": error.field, **error.details}
    raise ServiceValidationError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=details
    )
