"""Read a pasted page, and put its prices to use."""

from homeassistant.core import HomeAssistant

from ..base.const import CONF_PRODUCT, DOMAIN
from ..feeds.catalogue import async_get_catalogue_feed
from ..host import clock
from ..register.merge import Merged
from ..register.page import Page, check_size, read_page
from ..storage.entry import VERSION, read_entry


async def async_read_page(hass: HomeAssistant, text: str) -> Page:
    """Read a pasted text. One that is too long is refused at once."""
    check_size(text)
    return await hass.async_add_executor_job(read_page, text, clock.today())


def products_in_use(hass: HomeAssistant) -> set[str]:
    """Return the ids of the products that any supply's contract names."""
    return {
        step.values[CONF_PRODUCT]
        for entry in hass.config_entries.async_entries(DOMAIN)
        if entry.version <= VERSION
        for step in read_entry(entry).timeline.steps
    }


async def async_import_page(hass: HomeAssistant, page: Page) -> Merged:
    """Store a page, and return once the running supplies show its prices."""
    merged = await (await async_get_catalogue_feed(hass)).async_import(page)
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        await entry.runtime_data.coordinator.async_refresh()
    return merged
