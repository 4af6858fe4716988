"""The catalogue in force, which all supplies share and which can change while they run."""

import asyncio
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date
from hashlib import sha256
import logging

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalType

from ..base.const import DOMAIN
from ..base.typed_input import InvalidInput
from ..catalogue.loader import bundled_catalogue
from ..catalogue.model import Catalogue
from ..register.listing import Listing, updated
from ..register.merge import Merged, merge
from ..register.page import MOST_ROWS, Page
from ..storage.pasted_rows import PastedRows, StoredListings
from .price_file import PriceFileFeed

_LOGGER = logging.getLogger(__name__)
_FEED: HassKey[CatalogueFeed] = HassKey(f"{DOMAIN}_catalogue_feed")
SIGNAL_CATALOGUE: SignalType[()] = SignalType(f"{DOMAIN}_catalogue_changed")


class CatalogueFeed:
    """The checked catalogue with the pasted rows added.

    It is replaced whole, so that a bill never sees two of them.
    """

    def __init__(self, hass: HomeAssistant, bundled: Catalogue) -> None:
        self._hass = hass
        self._pasted = PastedRows(hass)
        self._lock = asyncio.Lock()
        self.catalogue = bundled
        self.price_file = PriceFileFeed(hass, bundled, self.async_rebuild)
        self.pasted_months: dict[date, int] = {}  # how many rows each has

    @callback
    def async_replace(self, catalogue: Catalogue) -> None:
        """Have every supply priced from another catalogue."""
        _LOGGER.debug("The catalogue is now revision %s", catalogue.revision)
        self.catalogue = catalogue
        async_dispatcher_send(self._hass, SIGNAL_CATALOGUE)

    async def async_rebuild(self) -> None:
        """Add the pasted rows to the checked catalogue as it is now."""
        async with self._lock:
            stored = await self._pasted.async_load()
            self._publish(await self._async_merge(stored.rows() if stored.text else None), stored)

    async def async_preview(self, page: Page) -> Merged:
        """Return what importing a page would give."""
        return await self._async_merge(await self._async_stored_with(page))

    async def async_import(self, page: Page) -> Merged:
        """Store a page's rows, and price every supply with them."""
        async with self._lock:
            listings = await self._async_stored_with(page)
            merged = await self._async_merge(listings)
            checked = self.price_file.catalogue
            settled = await self._hass.async_add_executor_job(merged.settled, listings, checked)
            await self._async_keep(merged, settled)
        return merged

    async def async_forget(self, months: Collection[date], in_use: Collection[str]) -> None:
        """Remove the pasted rows of some months, unless a product in use would go with them."""
        async with self._lock:
            rows = (await self._pasted.async_load()).rows()
            kept = await self._hass.async_add_executor_job(
                lambda: [listing for listing in rows if listing.month not in months]
            )
            merged = await self._async_merge(kept)
            for product in self.catalogue.products.values():
                if product.id in in_use and product.id not in merged.catalogue.products:
                    raise InvalidInput("pasted_in_use", "forget_pasted", product=product.title)
            await self._async_keep(merged, kept)

    async def async_remove_files(self) -> None:
        """Go back to the bundled catalogue, once the last supply is removed."""
        await self.price_file.async_forget()
        await self.async_forget(set(self.pasted_months), ())

    async def _async_stored_with(self, page: Page) -> list[Listing]:
        stored = await self._pasted.async_load()
        listings = await self._hass.async_add_executor_job(updated, stored.rows(), page.listings)
        if len(listings) > MOST_ROWS:
            raise InvalidInput("paste_too_many_rows", "text", highest=MOST_ROWS)
        return listings

    async def _async_merge(self, listings: Iterable[Listing] | None) -> Merged:
        checked = self.price_file.catalogue
        if not listings:
            return Merged(checked)
        return await self._hass.async_add_executor_job(merge, checked, listings)

    async def _async_keep(self, merged: Merged, listings: Iterable[Listing]) -> None:
        stored = await self._hass.async_add_executor_job(StoredListings.of, listings)
        await self._pasted.async_save(stored)
        self._publish(merged, stored)

    def _publish(self, merged: Merged, stored: StoredListings) -> None:
        self.pasted_months = merged.rows_by_month
        if stored.text:
            revision = sha256(f"{merged.catalogue.revision} {stored.text}".encode()).hexdigest()
            merged.catalogue = replace(merged.catalogue, revision=revision)
        if merged.catalogue.revision != self.catalogue.revision:
            self.async_replace(merged.catalogue)


@singleton(_FEED, async_=True)
async def async_get_catalogue_feed(hass: HomeAssistant) -> CatalogueFeed:
    """Return the shared feed, with the prices that were stored."""
    feed = CatalogueFeed(hass, await hass.async_add_executor_job(bundled_catalogue))
    await feed.price_file.async_load()
    await feed.async_rebuild()
    return feed


async def async_get_catalogue(hass: HomeAssistant) -> Catalogue:
    """Return the catalogue in force."""
    return (await async_get_catalogue_feed(hass)).catalogue
