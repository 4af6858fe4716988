"""Keep the hourly cost statistic equal to the bills."""

import asyncio
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import batched

from homeassistant.components.recorder.models import (
    StatisticData,
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.recorder.statistics import async_add_external_statistics
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..base.calendar import HOUR
from ..base.const import CURRENCY, DOMAIN
from ..usage.rows import MILLIONTHS, Row
from .access import async_query, async_wait_for_recorder
from .rows import read_before, read_rows

# Each chunk keeps the recorder from its other work for about half a second.
_CHUNK = 250
# Until it ends, the hour in progress takes what it changes in the bill's rounding and in the
# effective rate, up to this much and half its own cost.
_SLACK = MILLIONTHS // 20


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

    @property
    def last_written(self) -> dict[int, Decimal]:
        """Return the costs of the last write, if it ran to the statistic's end."""
        return {row.start: Decimal(row.state) / MILLIONTHS for row in self._written}

    async def async_is_as_written(self) -> bool:
        """Tell whether the last row is still there, as the user can delete or adjust it."""
        if not (last := self._written[-1:]):
            return True
        return await async_query(self._hass, read_rows, self._hass, self.id, last[0].start) == last

    async def async_write(
        self,
        costs: Mapping[int, Decimal],
        keep: Sequence[range],
        start: int,
        end: int | None = None,
    ) -> bool:
        """Store the costs of a time range, continuing the sum, and tell whether any changed.

        Hours to `keep` keep a stored amount, and other stored hours without a cost become zero.
        A caller that gives an end goes on from there, as the later sums are now out of step.
        """
        self._written = []
        # A write that a reload cut short may still be in the recorder's queue.
        await async_wait_for_recorder(self._hass)
        rows, changed = await async_query(self._hass, self._plan, costs, keep, start, end)
        for chunk in batched(changed, _CHUNK, strict=False):
            await self._async_import(chunk)
        self._written = rows if end is None else []
        return bool(changed)

    async def async_write_last_hour(self, costs: Mapping[int, Decimal]) -> bool:
        """Bring a running period up to date through its last hour alone, if that is enough."""
        if not costs or not self._written:
            return False
        first, last = min(costs), max(costs)
        earlier = [row for row in self._written if first <= row.start < last]
        if len(earlier) != len(costs) - 1 or self._written[-1].start > last:
            return False
        amount = int(sum(costs.values()) * MILLIONTHS) - sum(row.state for row in earlier)
        own = costs[last] * MILLIONTHS
        if abs(amount - own) > _SLACK + abs(own) / 2:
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
        self, costs: Mapping[int, Decimal], keep: Sequence[range], start: int, end: int | None
    ) -> tuple[list[Row], list[Row]]:
        """Return a range's rows as they should be, and those of them that differ."""
        stored = {row.start: row for row in read_rows(self._hass, self.id, start, end)}
        total = before[-1].sum if (before := read_before(self._hass, self.id, start)) else 0
        rows = []
        for hour in sorted(stored.keys() | costs.keys()):
            if hour in stored and any(hour in hours for hours in keep):
                amount = stored[hour].state
            else:
                amount = int(costs.get(hour, 0) * MILLIONTHS)
            total += amount
            rows.append(Row(hour, hour + HOUR, total, amount))
        return rows, [row for row in rows if row != stored.get(row.start)]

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
