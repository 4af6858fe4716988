"""The parts that run for one config entry."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.service import async_get_config_entry

from ..base.const import DOMAIN
from ..feeds.supply import SupplyFeeds
from ..host.wording import Wording
from ..insights.snapshot import Snapshot
from ..storage.journal import Journal
from .coordinator import SupplyCoordinator
from .history import CostHistory
from .optional_loads import OptionalLoads

if TYPE_CHECKING:
    from .loads import Loads

type SupplyEntry = ConfigEntry[Supply]


@dataclass(frozen=True)
class Supply:
    """A loaded supply."""

    entry: ConfigEntry
    coordinator: SupplyCoordinator
    feeds: SupplyFeeds
    journal: Journal
    history: CostHistory
    loads: OptionalLoads
    wording: Wording  # in Home Assistant's language

    @property
    def snapshot(self) -> Snapshot:
        """Return the supply as it was last worked out."""
        return self.coordinator.data

    @property
    def running_loads(self) -> Loads:
        """Return the plans and devices, for the entities that exist only with one of them."""
        assert self.loads.loaded
        return self.loads.loaded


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
