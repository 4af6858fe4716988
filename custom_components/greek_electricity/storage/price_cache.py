"""Keeps market prices on disk."""

import asyncio
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
import os
from pathlib import Path
import re
from sys import intern
from typing import Any, BinaryIO, Final

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store
from homeassistant.util.json import json_loads

from ..base.const import DOMAIN
from ..base.fetch_errors import BadReplyError
from ..market.parsing import to_price
from ..market.series import MarketDay, MarketPrices
from .stored_file import async_load_or_set_aside

_VERSION: Final = 1
_BEGINNING: Final = re.compile(rb'{\s*"version":\s*%d,' % _VERSION)
# A day's object holds no other, so it ends at the first closing brace.
_DAY: Final = re.compile(rb'"([\d-]{10})":\s*({[^{]*)$')
# A store ends by closing its data and then itself.
_ENDING: Final = re.compile(rb"}\s*}\s*$")
_PIECE_BYTES: Final = 8192
_TAIL_BYTES: Final = 32


class PriceCache:
    """A cache: whatever cannot be read is fetched again."""

    def __init__(self, hass: HomeAssistant, *, demo: bool) -> None:
        self._hass = hass
        self._store = Store[dict[str, Any]](
            hass,
            _VERSION,
            f"{DOMAIN}.demo_prices" if demo else f"{DOMAIN}.prices",
            atomic_writes=True,
            serialize_in_event_loop=False,
        )
        # Store would let a write under way outlive the file's removal.
        self._lock = asyncio.Lock()

    async def async_load(self) -> MarketPrices:
        """Return the readable days."""
        prices = await self._hass.async_add_executor_job(_read_day_by_day, self._store.path)
        if prices is None:
            prices = await async_load_or_set_aside(self._store, _read_whole)
        return MarketPrices() if prices is None else prices

    async def async_save(self, prices: MarketPrices, oldest: date) -> None:
        """Write the days from `oldest` on."""
        async with self._lock:
            stored = await self._hass.async_add_executor_job(_encode, prices, oldest)
            await self._store.async_save(stored)

    async def async_remove(self) -> None:
        """Delete the file, after any write under way."""
        async with self._lock:
            await self._store.async_remove()


class _StoredDay:
    """A day that is unpacked only while the store writes it."""

    __slots__ = ("_day",)

    def __init__(self, day: MarketDay) -> None:
        self._day = day

    def as_dict(self) -> dict[str, str]:
        return {"source": self._day.source, "prices": self._day.packed_prices.unpack()}


def _encode(prices: MarketPrices, oldest: date) -> dict[str, Any]:
    days = prices.days.items()
    return {"days": {day.isoformat(): _StoredDay(known) for day, known in days if day >= oldest}}


def _read_day_by_day(path: str) -> MarketPrices | None:
    """Read a file of this format, and leave anything else to the store.

    The store parses a file whole, which for two years leaves the process over 1 MB larger.
    """
    with suppress(OSError), Path(path).open("rb", buffering=0) as file:
        beginning = file.read(_PIECE_BYTES)
        file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
        if _BEGINNING.match(beginning) and _ENDING.search(file.read()):
            file.seek(0)
            prices = _decode(_days_in(file))
            return prices if prices.days else None
    return None


def _read_whole(stored: Any) -> MarketPrices:
    return _decode(stored["days"].items())


def _days_in(file: BinaryIO) -> Iterator[tuple[str, Any]]:
    rest = b""
    while piece := file.read(_PIECE_BYTES):
        *parts, rest = (rest + piece).split(b"}")
        for found in filter(None, map(_DAY.search, parts)):
            with suppress(ValueError):
                yield found[1].decode(), json_loads(found[2] + b"}")


def _decode(stored: Iterable[tuple[str, Any]]) -> MarketPrices:
    days = []
    for day, known in stored:
        with suppress(
            AttributeError, BadReplyError, KeyError, OverflowError, TypeError, ValueError
        ):
            prices = [to_price(price) for price in known["prices"].split()]
            source = intern(str(known["source"]))
            days.append(MarketDay.from_prices(date.fromisoformat(day), source, prices))
    return MarketPrices().with_days(days)
