"""The actions on prices, which serve every supply."""

from homeassistant.core import HomeAssistant

from ..editing.pasting import async_import_page, async_read_page, share_link
from ..feeds.catalogue import async_get_catalogue, async_get_catalogue_feed
from ..host.wording import async_get_wording
from ..present.prices import import_response, products_response
from ..present.responses import Json
from .arguments import Arguments


async def async_import_prices(hass: HomeAssistant, data: Arguments) -> Json:
    """Take the prices of a pasted page."""
    page, before = await async_read_page(hass, data["text"]), await async_get_catalogue(hass)
    merged = await async_import_page(hass, page)
    response = import_response(page, merged, before, await async_get_wording(hass))
    checked = (await async_get_catalogue_feed(hass)).price_file.catalogue
    return response | {"share_url": share_link(hass, page, checked)}


async def async_list_products(hass: HomeAssistant, data: Arguments) -> Json:
    """List every product."""
    return products_response(await async_get_catalogue(hass))
