"""Write what a supply's export earns. Its cost less this is its bill."""

from collections.abc import Sequence

from homeassistant.core import HomeAssistant

from ..base.calendar import Moment
from ..base.const import CURRENCY
from ..base.statistic_ids import compensation_statistic_id
from ..billing.bill import Bill
from ..billing.hourly_costs import hourly_credits
from ..host.wording import Wording
from ..insights.inputs import SupplyInputs
from ..insights.statistic_plan import Leeway
from ..recorder.statistic import HourlyStatistic


class CompensationStatistic:
    """Follows each write of the cost, for a supply that is or was on a solar scheme."""

    def __init__(self, hass: HomeAssistant, entry_id: str, wording: Wording) -> None:
        self._statistic = HourlyStatistic(hass, compensation_statistic_id(entry_id), CURRENCY)
        self._wording, self._is_kept = wording, False

    async def async_prepare(self, inputs: SupplyInputs) -> None:
        """Decide whether it is written. One that was written before goes on, or would go stale."""
        self._statistic.name = f"{inputs.name} ({self._wording.label('statistic', 'compensation')})"
        self._is_kept = (
            bool(inputs.settings.contract.schemes) or await self._statistic.async_exists()
        )

    async def async_is_as_written(self) -> bool:
        """Tell whether the user has left it alone."""
        return await self._statistic.async_is_as_written()

    async def async_write(
        self,
        bill: Bill | None,
        keep: Sequence[range],
        start: Moment,
        end: Moment | None = None,
        leeway: Leeway = Leeway.NONE,
    ) -> None:
        """Write the credit of a bill's hours, or without one clear them."""
        if self._is_kept:
            earnings = hourly_credits(bill) if bill else {}
            await self._statistic.async_write(earnings, keep, start, end, leeway)
