"""Fetch the price file once a day, and keep the newest good one."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import datetime
from hashlib import sha256
import logging
import os
import re
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.helpers.event import async_call_later
from homeassistant.loader import async_get_loaded_integration
from yarl import URL

from ..base.calendar import DAY, HOUR
from ..base.const import CONF_PRICES_URL, DOMAIN
from ..base.fetch_errors import BadReplyError, UnavailableError
from ..base.http import Client
from ..catalogue.loader import CatalogueError
from ..catalogue.model import Catalogue
from ..catalogue.price_file import BRANCH, FILE_NAME, read_price_file
from ..storage.price_file_cache import CachedFile, PriceFileCache
from .market_prices import DEMO_VARIABLE

_LOGGER = logging.getLogger(__name__)
_REPOSITORY = re.compile(r"https://github\.com/([\w-]+/[\w.-]+)", re.ASCII)
_RETRY_AFTER = 6 * HOUR


def published_address(repository_link: str | None) -> str | None:
    """Return where a GitHub repository's workflow publishes the file."""
    found = _REPOSITORY.match(repository_link or "")
    return f"https://raw.githubusercontent.com/{found[1]}/{BRANCH}/{FILE_NAME}" if found else None


class PriceFileFeed:
    """The checked catalogue: the bundled one, or a price file that is newer."""

    def __init__(
        self, hass: HomeAssistant, bundled: Catalogue, on_change: Callable[[], Awaitable[None]]
    ) -> None:
        self._hass, self._bundled, self._on_change = hass, bundled, on_change
        self._cache = PriceFileCache(hass)
        self._followers: set[str] = set()
        self._address: str | None = None
        self._validators: dict[str, dict[str, str]] = {}  # by the digest of their address
        self._task: asyncio.Task[None] | None = None
        self._cancel_timer: CALLBACK_TYPE | None = None
        self._fault: str | None = None
        self.catalogue = bundled

    async def async_load(self) -> None:
        """Take the file that was last fetched, unless a release has overtaken it."""
        if cached := await self._cache.async_load():
            try:
                self.catalogue = await self._async_read(cached.text) or self.catalogue
                self._validators = {cached.address_digest: cached.validators}
            except CatalogueError as error:
                _LOGGER.debug("The cached price file is not used: %s", error)

    async def async_forget(self) -> None:
        """Drop the file."""
        self.catalogue, self._validators = self._bundled, {}
        await self._cache.async_save(None)
        await self._on_change()

    @callback
    def async_follow(self, entry: ConfigEntry) -> None:
        """Fetch the file for as long as a supply runs."""

        async def async_on_update(_hass: HomeAssistant, _entry: ConfigEntry) -> None:
            had_address = self._address is not None
            self._async_follow_address()
            if had_address and self._address is None:
                await self.async_forget()  # The user has taken the address away.

        @callback
        def leave() -> None:
            self._followers.discard(entry.entry_id)
            self._async_follow_address()

        self._followers.add(entry.entry_id)
        entry.async_on_unload(entry.add_update_listener(async_on_update))
        entry.async_on_unload(leave)
        self._async_follow_address()

    def diagnostics(self) -> dict[str, Any]:
        """Return the feed's state, without the address."""
        edition = self.catalogue.edition.isoformat()
        return {"is_on": self._address is not None, "edition": edition, "fault": self._fault}

    @callback
    def _async_follow_address(self) -> None:
        entries = self._hass.config_entries.async_entries(DOMAIN, include_disabled=False)
        typed = [url for entry in entries if (url := entry.options.get(CONF_PRICES_URL))]
        link = async_get_loaded_integration(self._hass, DOMAIN).documentation
        link = None if os.environ.get(DEMO_VARIABLE) else link  # The demo calls nobody.
        address = next(iter(typed), published_address(link)) if self._followers else None
        if address == self._address:
            return
        self._address, self._fault = address, None
        if self._task:
            self._task.cancel()
        if self._cancel_timer:
            self._cancel_timer()
        self._task = self._cancel_timer = None
        self._async_start_fetch()

    @callback
    def _async_start_fetch(self, _time: datetime | None = None) -> None:
        if self._address:
            self._task = self._hass.async_create_background_task(
                self._async_fetch_and_wait(self._address), f"{DOMAIN} price file"
            )

    async def _async_fetch_and_wait(self, address: str) -> None:
        fault = None
        try:
            await self._async_fetch(address)
        except (BadReplyError, CatalogueError, UnavailableError) as error:
            fault = str(error)
        if fault and not self._fault:
            _LOGGER.warning("The price file cannot be used, so prices stay as they are: %s", fault)
        elif self._fault and not fault:
            _LOGGER.info("The price file can be used again")
        self._fault = fault
        again = HassJob(self._async_start_fetch, cancel_on_shutdown=True)
        self._cancel_timer = async_call_later(self._hass, _RETRY_AFTER if fault else DAY, again)

    async def _async_fetch(self, address: str) -> None:
        digest = sha256(address.encode()).hexdigest()
        client = Client(async_get_clientsession(self._hass))
        reply = await client.get_if_changed(URL(address), self._validators.get(digest, {}))
        if reply is None:
            return
        text = reply.body.decode(errors="replace")
        newer = await self._async_read(text)
        self._validators = {digest: reply.validators}
        if newer:
            # Shielded, as a half-taken file would be answered with "not modified" from then on.
            await asyncio.shield(
                self._async_take(newer, CachedFile(text, digest, reply.validators))
            )

    async def _async_take(self, catalogue: Catalogue, file: CachedFile) -> None:
        self.catalogue = catalogue
        await self._cache.async_save(file)
        await self._on_change()

    async def _async_read(self, text: str) -> Catalogue | None:
        """Return a file's catalogue if it is newer than ours. Raise if it is faulty."""
        catalogue = await self._hass.async_add_executor_job(read_price_file, text)
        if catalogue.edition <= self.catalogue.edition:
            return None
        if lacking := self.catalogue.products.keys() - catalogue.products.keys():
            raise CatalogueError(f"it lacks {min(lacking)}")
        return catalogue
