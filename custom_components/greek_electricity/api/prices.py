"""The actions on prices, which serve every supply."""

from homeassistant.core import HomeAssistant

from ..editing.pasting import async_import_page, async_read_page
from ..feeds.catalogue import async_get_catalogue
from ..host.wording import async_get_wording
from ..present.prices import import_response, products_response
from ..present.responses import Json
from .arguments import Arguments


async def async_import_prices(hass: HomeAssistant, data: Arguments) -> Json:
    """Take the prices of a pasted page."""
    page, before = await async_read_page(hass, data["text"]), await async_get_catalogue(hass)
    merged = await async_import_page(hass, page)
    return import_response(page, merged, before, await async_get_wording(hass))


async def async_list_products(hass: HomeAssistant, data: Arguments) -> Json:
    """List every product."""
    return products_response(await async_get_catalogue(hass))
