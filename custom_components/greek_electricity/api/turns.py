"""Have long questions wait for each other, so that memory and the database serve one at a time."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..base.const import DOMAIN
from ..base.notes import CannotPrice

_TURNS: HassKey[_Turns] = HassKey(f"{DOMAIN}_turns")
_MOST_WAITING = 25


@dataclass
class _Turns:
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    waiting: int = 0


@asynccontextmanager
async def async_turn(hass: HomeAssistant) -> AsyncIterator[None]:
    """Wait until no other long question is being answered, or refuse if too many are waiting."""
    turns = hass.data.setdefault(_TURNS, _Turns())
    if turns.waiting >= _MOST_WAITING:
        raise CannotPrice("too_busy")
    turns.waiting += 1
    try:
        async with turns.lock:
            yield
    finally:
        turns.waiting -= 1
