"""Write the kWh of a supply whose sensors do not: one on readings, watts or netted phases."""

from collections.abc import Sequence
from decimal import Decimal

from homeassistant.const import UnitOfEnergy
from homeassistant.core import HomeAssistant

from ..base.calendar import HOUR, Moment, Period
from ..base.money import ZERO
from ..base.statistic_ids import energy_statistic_id, export_statistic_id
from ..host.wording import Wording
from ..insights.inputs import SupplyInputs
from ..recorder.statistic import HourlyStatistic
from ..usage.model import Usage


class EnergyStatistics:
    """A supply's import and export, for the energy dashboard."""

    def __init__(self, hass: HomeAssistant, entry_id: str, wording: Wording) -> None:
        self._wording = wording
        self._imported, self._exported = (
            HourlyStatistic(hass, id_of(entry_id), UnitOfEnergy.KILO_WATT_HOUR)
            for id_of in (energy_statistic_id, export_statistic_id)
        )
        self._existing: set[str] = set()
        # The hours that were over at each statistic's last write, while nothing has moved its sums.
        self._closed_hours: dict[str, dict[Moment, Decimal]] = {}

    async def async_find_existing(self) -> None:
        """Note the statistics that were written before. They go on, or they would go stale."""
        self._closed_hours.clear()
        self._existing = {
            each.id for each in (self._imported, self._exported) if await each.async_exists()
        }

    async def async_write(
        self, inputs: SupplyInputs, usage: Usage, period: Period, keep: Sequence[range]
    ) -> None:
        """Write a period's hours. A later period must be written next, as its sums have moved."""
        is_over = period.end <= inputs.now
        for statistic, name, flow in (
            (self._imported, "energy", usage),
            (self._exported, "export", usage.exported or Usage()),
        ):
            if not inputs.works_out_energy and statistic.id not in self._existing:
                continue
            hours = filter(flow.knows, period.hours(inputs.now))
            kwh = {hour: flow.hours.get(hour, ZERO) for hour in hours}
            closed = {hour: used for hour, used in kwh.items() if hour + HOUR <= (flow.end or 0)}
            if kwh:
                self._existing.add(statistic.id)
            if statistic.id in self._existing:
                # Forgotten first, as this write can fail, or move the running period's sums.
                written = self._closed_hours.pop(statistic.id, None)
                if closed != written:
                    statistic.name = f"{inputs.name} ({self._wording.label('statistic', name)})"
                    end = period.end if is_over else None
                    is_known = (
                        written is not None
                        and end is None
                        and await statistic.async_is_as_written()
                    )
                    await statistic.async_write(
                        kwh, keep, period.start, end, trusts_last_write=is_known
                    )
            if not is_over:
                self._closed_hours[statistic.id] = closed
