"""Write a supply's hourly cost statistic."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import batched
import logging

from homeassistant.components.recorder.models import (
    StatisticData,
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.recorder.statistics import async_add_external_statistics
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..base.calendar import Moment, local
from ..base.const import CURRENCY, DOMAIN
from ..insights.statistic_plan import Leeway, StoredRows, plan_writes
from ..usage.rows import MILLIONTHS, Row
from .access import async_query, async_wait_for_recorder
from .rows import read_before, read_rows

_LOGGER = logging.getLogger(__name__)
# Each chunk keeps the recorder from its other work for about half a second.
_CHUNK = 250


def cost_statistic_id(entry_id: str) -> str:
    """Return the id of a supply's cost statistic."""
    return f"{DOMAIN}:{entry_id.lower()}_cost"


class CostStatistic:
    """Writes only what differs from the stored rows, so any write can be repeated."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._hass = hass
        self.id = cost_statistic_id(entry_id)
        self.name: str | None = None
        # The rows from a moment to the statistic's end, as the last write left them.
        self._tail: StoredRows | None = None
        self._tail_start: Moment | None = None

    async def async_is_as_written(self) -> bool:
        """Tell whether the last row is still there, as the user can delete or adjust it."""
        if not self._tail or not self._tail.rows:
            return True
        last = self._tail.rows[max(self._tail.rows)]
        return await async_query(self._hass, read_rows, self._hass, self.id, last.start) == [last]

    async def async_write(
        self,
        costs: Mapping[Moment, Decimal],
        keep: Sequence[range],
        start: Moment,
        end: Moment | None = None,
        leeway: Leeway = Leeway.NONE,
    ) -> bool:
        """Store the costs of a time range, continuing the sum, and tell whether any changed.

        A caller that gives an end goes on from there, as the later sums are now out of step.
        """
        stored, self._tail = self._tail, None
        if stored is None or leeway is Leeway.NONE or start != self._tail_start:
            # A write that a reload cut short may still be in the recorder's queue.
            await async_wait_for_recorder(self._hass)
            stored = await async_query(self._hass, self._read, start, end)
        rows = await self._hass.async_add_executor_job(plan_writes, stored, costs, keep, leeway)
        if rows:
            _LOGGER.debug("Writing %d rows of %s from %s", len(rows), self.id, local(rows[0].start))
        for chunk in batched(rows, _CHUNK, strict=False):
            await self._async_import(chunk)
        if end is None:
            self._tail, self._tail_start = stored.after_writing(rows), start
        return bool(rows)

    def _read(self, start: Moment, end: Moment | None) -> StoredRows:
        before = read_before(self._hass, self.id, start)
        rows = read_rows(self._hass, self.id, start, end)
        return StoredRows(before[-1].sum if before else 0, {row.start: row for row in rows})

    async def _async_import(self, rows: tuple[Row, ...]) -> None:
        metadata = StatisticMetaData(
            has_sum=True,
            mean_type=StatisticMeanType.NONE,
            name=self.name,
            source=DOMAIN,
            statistic_id=self.id,
            unit_class=None,
            unit_of_measurement=CURRENCY,
        )
        # The state is the hour's own cost, which outlives a sum left half rewritten.
        statistics = [
            StatisticData(
                start=dt_util.utc_from_timestamp(row.start),
                state=row.state / MILLIONTHS,
                sum=row.sum / MILLIONTHS,
            )
            for row in rows
        ]
        async_add_external_statistics(self._hass, metadata, statistics)
        await async_wait_for_recorder(self._hass)
