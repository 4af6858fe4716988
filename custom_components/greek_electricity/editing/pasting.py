"""Read a pasted page, and put its prices to use."""

from datetime import date

from homeassistant.core import HomeAssistant

from ..base.const import DOMAIN
from ..catalogue.model import Catalogue
from ..feeds.catalogue import async_get_catalogue_feed
from ..feeds.price_file import form_address, repository_link
from ..host import clock
from ..register.merge import Merged
from ..register.page import Page, check_size, read_page


async def async_read_page(hass: HomeAssistant, text: str) -> Page:
    """Read a pasted text. One that is too long is refused at once."""
    check_size(text)
    return await hass.async_add_executor_job(read_page, text, clock.today())


def share_link(hass: HomeAssistant, page: Page, checked: Catalogue) -> str | None:
    """Return the project's form for a page, if the page has a month that other homes lack."""
    known = max(product.last_sold or date.min for product in checked.products.values())
    has_news = any(listing.month > known for listing in page.listings)
    return form_address(repository_link(hass)) if has_news else None


async def async_import_page(hass: HomeAssistant, page: Page) -> Merged:
    """Store a page, and return once the running supplies show its prices."""
    merged = await (await async_get_catalogue_feed(hass)).async_import(page)
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        await entry.runtime_data.coordinator.async_refresh()
    return merged
