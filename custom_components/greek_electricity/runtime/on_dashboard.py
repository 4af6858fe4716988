"""Which statistics stand for a supply on the energy dashboard."""

from homeassistant.core import HomeAssistant

from ..base.statistic_ids import (
    compensation_statistic_id,
    cost_statistic_id,
    energy_statistic_id,
    export_statistic_id,
)
from ..insights.inputs import SupplyInputs
from ..recorder.dashboard import SupplyStatistics
from ..storage.other_supplies import sensors_in_use


def statistics_of(hass: HomeAssistant, entry_id: str, inputs: SupplyInputs) -> SupplyStatistics:
    """Return a supply's own kWh, its meters, and its earlier ones that no other has taken."""
    meters, taken = inputs.settings.meters, sensors_in_use(hass, entry_id)
    imported = (energy_statistic_id(entry_id), *meters.latest, *meters.sources_since(0))
    own = [export_statistic_id(entry_id)] if inputs.works_out_energy else []
    return SupplyStatistics(
        [source for source in imported if source not in taken],
        [*own, *meters.sets[-1].export] if inputs.metering.usage.exported else [],
        cost_statistic_id(entry_id),
        compensation_statistic_id(entry_id) if inputs.settings.contract.schemes else None,
    )
