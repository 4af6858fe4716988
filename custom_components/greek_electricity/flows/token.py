"""The ENTSO-E token."""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import TextSelector, TextSelectorConfig, TextSelectorType

from ..base.const import CONF_ENTSOE_TOKEN
from ..base.typed_input import InvalidInput
from ..contract.timeline import Values
from ..feeds.market_prices import async_check_token

TOKEN = TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))
_LONGEST_TOKEN = 200


async def async_parse_token(
    hass: HomeAssistant, typed: Mapping[str, Any], options: Values
) -> str | None:
    """Return the token, unless ENTSO-E rejects it. One that cannot be checked is kept."""
    if not (token := "".join(typed.get(CONF_ENTSOE_TOKEN, "").split())):
        return None
    is_plain = token.isascii() and token.isprintable() and len(token) <= _LONGEST_TOKEN
    if not is_plain or (
        token != options.get(CONF_ENTSOE_TOKEN) and await async_check_token(hass, token) is False
    ):
        raise InvalidInput("invalid_token", CONF_ENTSOE_TOKEN)
    return token


def with_token(options: Values, token: str | None) -> Values:
    """Return an entry's options with a token, or without any."""
    others = {key: value for key, value in options.items() if key != CONF_ENTSOE_TOKEN}
    return others | ({CONF_ENTSOE_TOKEN: token} if token else {})
