"""The catalogue in force, which all supplies share and which can change while they run."""

import logging

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalType

from ..base.const import DOMAIN
from ..catalogue.loader import load_catalogue
from ..catalogue.model import Catalogue

_LOGGER = logging.getLogger(__name__)
_FEED: HassKey[CatalogueFeed] = HassKey(f"{DOMAIN}_catalogue_feed")
SIGNAL_CATALOGUE: SignalType[()] = SignalType(f"{DOMAIN}_catalogue_changed")


class CatalogueFeed:
    """Holds the catalogue. It is replaced whole, so that a bill never sees two of them."""

    def __init__(self, hass: HomeAssistant, catalogue: Catalogue) -> None:
        self._hass = hass
        self.catalogue = catalogue

    @callback
    def async_replace(self, catalogue: Catalogue) -> None:
        """Have every supply priced from another catalogue."""
        _LOGGER.debug("The catalogue is now revision %s", catalogue.revision)
        self.catalogue = catalogue
        async_dispatcher_send(self._hass, SIGNAL_CATALOGUE)


@singleton(_FEED, async_=True)
async def async_get_catalogue_feed(hass: HomeAssistant) -> CatalogueFeed:
    """Return the shared feed, which starts with the bundled catalogue."""
    return CatalogueFeed(hass, await hass.async_add_executor_job(load_catalogue))


async def async_get_catalogue(hass: HomeAssistant) -> Catalogue:
    """Return the catalogue in force."""
    return (await async_get_catalogue_feed(hass)).catalogue
