"""The modes of each kind of load, and the action that sets one."""

from homeassistant.const import (
    ATTR_ENTITY_ID,
    STATE_OFF,
    STATE_ON,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import Context, HomeAssistant, State, split_entity_id

# The attribute that lists a domain's modes, the action that sets one, and that action's field.
_WITH_MODES = {
    "climate": ("hvac_modes", "set_hvac_mode", "hvac_mode"),
    "water_heater": ("operation_list", "set_operation_mode", "operation_mode"),
}
LOAD_DOMAINS = ("switch", "input_boolean", "fan", "humidifier", "light", *_WITH_MODES)


def mode_of(state: State | None) -> str | None:
    """Return an entity's state, or None while it is not known."""
    return (
        None if state is None or state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN) else state.state
    )


def modes_of(state: State) -> list[str]:
    """Return the modes that a load can be put in."""
    if state.domain in _WITH_MODES:
        return [str(mode) for mode in state.attributes.get(_WITH_MODES[state.domain][0]) or ()]
    return [STATE_ON, STATE_OFF]


async def async_set_mode(hass: HomeAssistant, load: str, mode: str, context: Context) -> None:
    """Tell a load to go into a mode."""
    domain, action, data = split_entity_id(load)[0], f"turn_{mode}", {ATTR_ENTITY_ID: load}
    if domain in _WITH_MODES:
        _, action, field = _WITH_MODES[domain]
        data[field] = mode
    await hass.services.async_call(domain, action, data, blocking=True, context=context)
