"""Keeps the rows that the user pasted, format 1: each is one line of JSON."""

from collections.abc import Iterable
import json
import logging
from typing import Final

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store

from ..base.const import DOMAIN
from ..catalogue.documents import READ_ERRORS, Reader, as_plain
from ..register.listing import Listing

_LOGGER = logging.getLogger(__name__)
_VERSION: Final = 1


class PastedRows:
    """The rows are read only to build a catalogue, so they take no memory in between."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass

    @property
    def _store(self) -> Store[dict[str, list[str]]]:
        return Store(
            self._hass,
            _VERSION,
            f"{DOMAIN}.pasted_prices",
            atomic_writes=True,
            serialize_in_event_loop=False,
        )

    async def async_load(self) -> list[Listing]:
        """Return every row, or none if the file cannot be read."""
        try:
            if stored := await self._store.async_load():
                return await self._hass.async_add_executor_job(_decode, stored["rows"])
        except (HomeAssistantError, NotImplementedError, *READ_ERRORS) as error:
            _LOGGER.warning("The pasted prices cannot be read. Paste them again: %r", error)
        return []

    async def async_save(self, listings: list[Listing]) -> None:
        """Write the rows now, or remove the file if there are none."""
        if listings:
            rows = await self._hass.async_add_executor_job(_encode, listings)
            await self._store.async_save({"rows": rows})
        else:
            await self._store.async_remove()


def _encode(listings: Iterable[Listing]) -> list[str]:
    return [
        json.dumps(as_plain(listing), ensure_ascii=False, separators=(",", ":"))
        for listing in listings
    ]


def _decode(rows: Iterable[str]) -> list[Listing]:
    reader = Reader()
    return [reader.build(Listing, json.loads(row)) for row in rows]
