"""The parts that run for one config entry."""

from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.service import async_get_config_entry

from ..base.const import DOMAIN
from .bookkeeper import Bookkeeper
from .coordinator import SupplyCoordinator

type SupplyEntry = ConfigEntry[Supply]


@dataclass(frozen=True)
class Supply:
    """A loaded supply."""

    coordinator: SupplyCoordinator
    bookkeeper: Bookkeeper | None  # where there is a meter


def get_supply(hass: HomeAssistant, entry_id: str | None) -> Supply:
    """Return a loaded supply, or the only one. Raises a translated error."""
    entry: SupplyEntry = async_get_config_entry(hass, DOMAIN, entry_id)
    return entry.runtime_data
