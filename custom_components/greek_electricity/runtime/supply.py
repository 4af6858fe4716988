"""The parts that run for one config entry."""

from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.service import async_get_config_entry

from ..base.const import DOMAIN
from ..feeds.supply import SupplyFeeds
from ..host.wording import Wording
from ..insights.snapshot import Snapshot
from ..storage.journal import Journal
from .coordinator import SupplyCoordinator
from .devices import Devices
from .history import CostHistory
from .plans import Plans

type SupplyEntry = ConfigEntry[Supply]


@dataclass(frozen=True)
class Supply:
    """A loaded supply."""

    entry: ConfigEntry
    coordinator: SupplyCoordinator
    feeds: SupplyFeeds
    journal: Journal
    history: CostHistory
    plans: Plans
    devices: Devices
    wording: Wording  # in Home Assistant's language
    platforms: list[Platform]  # those that were set up

    @property
    def snapshot(self) -> Snapshot:
        """Return the supply as it was last worked out."""
        return self.coordinator.data


def get_supply(hass: HomeAssistant, entry_id: str | None) -> Supply:
    """Return a loaded supply, or the only one. Raises a translated error."""
    if (
        entry_id is None
        and len(
            hass.config_entries.async_entries(DOMAIN, include_ignore=False, include_disabled=False)
        )
        > 1
    ):
        raise ServiceValidationError(translation_domain=DOMAIN, translation_key="supply_needed")
    entry: SupplyEntry = async_get_config_entry(hass, DOMAIN, entry_id)
    return entry.runtime_data
