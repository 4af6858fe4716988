"""Load a part of the integration when it is first needed, so that other homes are spared it."""

from types import ModuleType

from homeassistant.core import HomeAssistant
from homeassistant.helpers.importlib import async_import_module

_ROOT = __name__.removesuffix(".host.modules")


async def async_import(hass: HomeAssistant, name: str) -> ModuleType:
    """Import one of our modules off the event loop. An `import` of it then blocks no more."""
    return await async_import_module(hass, f"{_ROOT}.{name}")
