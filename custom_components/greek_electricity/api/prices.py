"""The actions on prices, which serve every supply."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import probatio as vol

from ..editing.pasting import async_import_page, async_read_page
from ..feeds.catalogue import async_get_catalogue
from ..host.wording import async_get_wording
from ..present.prices import import_response, products_response
from ..present.responses import Json
from .arguments import Arguments, SharedAction


async def _import_prices(hass: HomeAssistant, data: Arguments) -> Json:
    page, before = await async_read_page(hass, data["text"]), await async_get_catalogue(hass)
    merged = await async_import_page(hass, page)
    return import_response(page, merged, before, await async_get_wording(hass))


async def _list_products(hass: HomeAssistant, data: Arguments) -> Json:
    return products_response(await async_get_catalogue(hass))


PRICE_QUESTIONS = {"list_products": SharedAction(vol.Schema({}), _list_products)}
PRICE_COMMANDS = {
    "import_prices": SharedAction(vol.Schema({vol.Required("text"): cv.string}), _import_prices)
}
