"""Keeps the last good price file, format 1."""

import logging
from typing import Any, Final, NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store

from ..base.const import DOMAIN
from .stored_file import drop_if_broken

_LOGGER = logging.getLogger(__name__)
_VERSION: Final = 1


class CachedFile(NamedTuple):
    """A price file, and what asks its server whether it has changed."""

    text: str
    address_digest: str  # the address itself may hold a key
    validators: dict[str, str]  # request headers


class PriceFileCache:
    """A cache: a file that cannot be read is dropped, and fetched again."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store = Store[dict[str, Any]](
            hass,
            _VERSION,
            f"{DOMAIN}.price_file",
            atomic_writes=True,
            serialize_in_event_loop=False,
        )

    async def async_load(self) -> CachedFile | None:
        """Return the file, if there is one."""
        try:
            await self._hass.async_add_executor_job(drop_if_broken, self._store.path)
            stored = await self._store.async_load()
            return CachedFile(**stored) if stored else None
        except (HomeAssistantError, NotImplementedError, OSError, TypeError) as error:
            _LOGGER.debug("Dropping the cached price file: %r", error)
            return None

    async def async_save(self, file: CachedFile | None) -> None:
        """Write a file, or remove the one that is there."""
        await (self._store.async_save(file._asdict()) if file else self._store.async_remove())
