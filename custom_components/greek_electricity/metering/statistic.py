"""Keep the hourly cost statistic equal to the bills."""

import asyncio
from collections.abc import Callable, Mapping
from decimal import Decimal
from itertools import batched

from homeassistant.components.recorder.models import (
    StatisticData,
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.recorder.statistics import async_add_external_statistics
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from .. import clock
from ..billing.calendar import HOUR
from ..const import CURRENCY, DOMAIN
from .rows import MILLIONTHS, Row, async_wait_for_recorder, read_around

# Each chunk keeps the recorder from its other work for about half a second.
_CHUNK = 250
# The hour in progress takes the bill's change of rounding, up to this much.
_SLACK = MILLIONTHS // 20
_LONGEST_PERIOD = 190 * 24  # hours


def cost_statistic_id(entry_id: str) -> str:
    """Return the id of a supply's cost statistic."""
    return f"{DOMAIN}:{entry_id.lower()}_cost"


class CostStatistic:
    """Writes only what differs from the stored rows, so any write can be repeated."""

    def __init__(self, hass: HomeAssistant, entry_id: str, name: str) -> None:
        self._hass = hass
        self.id = cost_statistic_id(entry_id)
        self._metadata = StatisticMetaData(
            has_sum=True,
            mean_type=StatisticMeanType.NONE,
            name=name,
            source=DOMAIN,
            statistic_id=self.id,
            unit_class=None,
            unit_of_measurement=CURRENCY,
        )
        self.lock = asyncio.Lock()
        self._written: list[Row] = []  # the rows of the last write, where it finished

    async def async_write(
        self,
        costs: Mapping[int, Decimal],
        keep: Callable[[int], bool],
        on_progress: Callable[[float], None] | None = None,
    ) -> None:
        """Store hours' costs, continuing the sum. Hours to `keep` keep a stored amount."""
        if not costs:
            return
        self._written = []
        # A write that a reload cut short may still be in the recorder's queue.
        await async_wait_for_recorder(self._hass)
        rows, changed = await get_instance(self._hass).async_add_executor_job(
            self._plan, costs, keep
        )
        for index, chunk in enumerate(batched(changed, _CHUNK, strict=False)):
            if on_progress and len(changed) > _CHUNK:
                on_progress(index * _CHUNK / len(changed))
            await self._async_import(chunk)
        self._written = rows

    async def async_write_last_hour(self, costs: Mapping[int, Decimal]) -> bool:
        """Bring a running period up to date through its last hour alone, if that is enough."""
        if not costs or not self._written:
            return False
        first, last = min(costs), max(costs)
        earlier = [row for row in self._written if first <= row.start < last]
        if len(earlier) != len(costs) - 1 or self._written[-1].start > last:
            return False
        amount = int(sum(costs.values()) * MILLIONTHS) - sum(
            row.state for row in earlier
        )
        if abs(amount - costs[last] * MILLIONTHS) > _SLACK:
            return False
        tail = self._written[-1]
        before = tail.sum - tail.state if tail.start == last else tail.sum
        row = Row(last, last + HOUR, before + amount, amount)
        if row != tail:
            self._written = []
            await self._async_import((row,))
            self._written = [*earlier, row]
        return True

    def _plan(
        self, costs: Mapping[int, Decimal], keep: Callable[[int], bool]
    ) -> tuple[list[Row], list[Row]]:
        """Return the rows from the first of the hours on, and those that must be written."""
        first = min(costs)
        end = max(clock.now(), *costs) + HOUR
        stored = {
            row.start: row for row in read_around(self._hass, self.id, first, end, end)
        }
        total = next(
            (row.sum for row in reversed(stored.values()) if row.start < first), 0
        )
        rows = []
        for hour in sorted(
            hour for hour in stored.keys() | costs.keys() if hour >= first
        ):
            if hour in stored and (hour not in costs or keep(hour)):
                amount = stored[hour].state
            else:
                amount = int(costs[hour] * MILLIONTHS)
            total += amount
            rows.append(Row(hour, hour + HOUR, total, amount))
        return rows[-_LONGEST_PERIOD:], [
            row for row in rows if row != stored.get(row.start)
        ]

    async def _async_import(self, rows: tuple[Row, ...]) -> None:
        # The state is the hour's own cost, which outlives a sum left half rewritten.
        statistics = [
            StatisticData(
                start=dt_util.utc_from_timestamp(row.start),
                state=row.state / MILLIONTHS,
                sum=row.sum / MILLIONTHS,
            )
            for row in rows
        ]
        async_add_external_statistics(self._hass, self._metadata, statistics)
        await async_wait_for_recorder(self._hass)
