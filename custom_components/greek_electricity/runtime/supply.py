"""The parts that run for one config entry."""

from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.service import async_get_config_entry

from ..base.const import DOMAIN
from ..feeds.supply import SupplyFeeds
from ..host.wording import Wording
from ..insights.snapshot import Snapshot
from ..storage.journal import Journal
from .coordinator import SupplyCoordinator
from .history import CostHistory

type SupplyEntry = ConfigEntry[Supply]


@dataclass(frozen=True)
class Supply:
    """A loaded supply."""

    entry: ConfigEntry
    coordinator: SupplyCoordinator
    feeds: SupplyFeeds
    journal: Journal
    history: CostHistory
    wording: Wording  # in Home Assistant's language

    @property
    def snapshot(self) -> Snapshot:
        """Return the supply as it was last worked out."""
        return self.coordinator.data


def get_supply(hass: HomeAssistant, entry_id: str | None) -> Supply:
    """Return a loaded supply, or the only one. Raises a translated error."""
    entry: SupplyEntry = async_get_config_entry(hass, DOMAIN, entry_id)
    return entry.runtime_data
