"""Keeps the last good price file, format 1."""

from typing import Any, Final, NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store
import probatio as vol

from ..base.const import DOMAIN
from ..catalogue.model import Catalogue
from ..catalogue.price_file import read_price_file
from .stored_file import async_load_or_set_aside

_VERSION: Final = 1
_SCHEMA: Final = vol.Schema(
    {"text": str, "address_digest": str, "validators": {vol.Optional(str): str}}, required=True
)


class CachedFile(NamedTuple):
    """A price file, and what asks its server whether it has changed."""

    text: str
    address_digest: str  # the address itself may hold a key
    validators: dict[str, str]  # request headers


def _read(stored: Any) -> tuple[CachedFile, Catalogue]:
    file = CachedFile(**_SCHEMA(stored))
    return file, read_price_file(file.text)


class PriceFileCache:
    """A cache: a file that cannot be read is fetched again."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._store = Store[dict[str, Any]](
            hass,
            _VERSION,
            f"{DOMAIN}.price_file",
            atomic_writes=True,
            serialize_in_event_loop=False,
        )

    async def async_load(self) -> tuple[CachedFile, Catalogue] | None:
        """Return the file and its catalogue, if there is one."""
        return await async_load_or_set_aside(self._store, _read)

    async def async_save(self, file: CachedFile | None) -> None:
        """Write a file, or remove the one that is there."""
        await (self._store.async_save(file._asdict()) if file else self._store.async_remove())
