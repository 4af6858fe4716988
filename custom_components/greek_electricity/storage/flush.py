"""Put on disk what Home Assistant would write only after a delay, before we say that it is saved.

It has no public way to do so, which is why this file alone touches its private names.
`scripts/check-power-cut` proves them on the newest release, and the tests on the oldest.
"""

from collections.abc import Iterator
from contextlib import contextmanager
import logging
from typing import Any

from homeassistant.components.energy.data import async_get_manager
from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir

_LOGGER = logging.getLogger(__name__)


async def async_flush(hass: HomeAssistant) -> None:
    """Write what is pending of the config entries, the repairs and the energy dashboard."""
    owners: list[Any] = [hass.config_entries, ir.async_get(hass), await async_get_manager(hass)]
    for owner in owners:
        with _unless_renamed():
            await owner._store._async_handle_write_data()


async def async_write_ahead(
    hass: HomeAssistant, entry: ConfigEntry, subentry: ConfigSubentry
) -> None:
    """Write a subentry that a flow is about to create.

    Home Assistant adds it after the flow's last step and answers at once, with no turn for us.
    Its own write, a second later, replaces this one.
    """
    with _unless_renamed():
        data: dict[str, Any] = hass.config_entries._data_to_save()
        ahead = entry.as_dict()
        ahead["subentries"].append(subentry.as_dict())
        data["entries"] = [
            ahead if each is entry.as_storage_fragment else each for each in data["entries"]
        ]
        await hass.config_entries._store.async_save(data)


@contextmanager
def _unless_renamed() -> Iterator[None]:
    """Fall back on the delayed write, under a Home Assistant that has renamed what we call."""
    try:
        yield
    except AttributeError as error:
        _LOGGER.warning("Changes reach the disk with a delay. Look for an update: %s", error)
