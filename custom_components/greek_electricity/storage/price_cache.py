"""Keeps market prices on disk."""

import asyncio
from contextlib import suppress
from datetime import date
import logging
from typing import Any, Final

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store

from ..base.const import DOMAIN
from ..base.fetch_errors import BadReplyError
from ..market.parsing import to_price
from ..market.series import MarketDay, MarketPrices
from .stored_file import drop_if_broken

_LOGGER = logging.getLogger(__name__)

_VERSION: Final = 1


class PriceCache:
    """A cache: whatever cannot be read is dropped, and fetched again."""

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
        try:
            await self._hass.async_add_executor_job(drop_if_broken, self._store.path)
            stored = await self._store.async_load()
            if stored is not None:
                return await self._hass.async_add_executor_job(_decode, stored)
        except (
            AttributeError,
            HomeAssistantError,
            KeyError,
            NotImplementedError,
            OSError,
            TypeError,
        ) as error:
            _LOGGER.debug("Rebuilding the price cache: %r", error)
        return MarketPrices()

    async def async_save(self, prices: MarketPrices, oldest: date) -> None:
        """Write the days from `oldest` on."""
        async with self._lock:
            stored = await self._hass.async_add_executor_job(_encode, prices, oldest)
            await self._store.async_save(stored)

    async def async_remove(self) -> None:
        """Delete the file, after any write under way."""
        async with self._lock:
            await self._store.async_remove()


def _encode(prices: MarketPrices, oldest: date) -> dict[str, Any]:
    return {
        "days": {
            day.isoformat(): {"source": known.source, "prices": known.packed_prices.unpack()}
            for day, known in prices.days.items()
            if day >= oldest
        }
    }


def _decode(stored: dict[str, Any]) -> MarketPrices:
    days = []
    for day, known in stored["days"].items():
        with suppress(
            AttributeError, BadReplyError, KeyError, OverflowError, TypeError, ValueError
        ):
            prices = [to_price(price) for price in known["prices"].split()]
            days.append(
                MarketDay.from_prices(date.fromisoformat(day), str(known["source"]), prices)
            )
    return MarketPrices().with_days(days)
