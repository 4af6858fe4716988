"""Keeps the rows that the user pasted.

Format 1 is a line of JSON for each, gzipped and in base 64. Plain JSON would take 4 MB of memory
at each start, which the process does not give back.
"""

from base64 import b64decode, b64encode
from collections.abc import Iterable
import gzip
from io import BytesIO
import json
import logging
from typing import Final
import zlib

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
    def _store(self) -> Store[dict[str, str]]:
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
        except (
            HomeAssistantError,
            NotImplementedError,
            EOFError,
            OSError,
            zlib.error,
            *READ_ERRORS,
        ) as error:
            _LOGGER.warning("The pasted prices cannot be read. Paste them again: %r", error)
        return []

    async def async_save(self, listings: list[Listing]) -> None:
        """Write the rows now, or remove the file if there are none."""
        if listings:
            rows = await self._hass.async_add_executor_job(_encode, listings)
            await self._store.async_save({"rows": rows})
        else:
            await self._store.async_remove()


def _encode(listings: Iterable[Listing]) -> str:
    with gzip.open(packed := BytesIO(), "wt", encoding="utf-8") as lines:
        for listing in listings:
            print(json.dumps(as_plain(listing), ensure_ascii=False), file=lines)
    return b64encode(packed.getvalue()).decode()


def _decode(rows: str) -> list[Listing]:
    reader = Reader()
    with gzip.open(BytesIO(b64decode(rows)), "rt", encoding="utf-8") as lines:
        return [reader.build(Listing, json.loads(line)) for line in lines]
