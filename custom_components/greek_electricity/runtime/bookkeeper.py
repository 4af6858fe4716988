"""Keep a supply's cost statistic up to date, the distant past included."""

import asyncio
from datetime import date
from decimal import Decimal
import logging

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.signal_type import SignalTypeFormat

from ..base.calendar import HOUR, ONE_DAY, add_months, athens_day, midnight
from ..base.const import DOMAIN
from ..host import clock
from ..insights.history import is_billable, past_costs
from ..insights.snapshot import HourlyFigures
from ..market.view import Market
from ..recorder.access import RecorderError, async_cancel_at_stop
from ..recorder.drift import without_drift
from ..recorder.reader import Reading
from ..recorder.statistic import CostStatistic
from ..usage.deleted import deleted_hours, note_priced
from ..usage.meters import FOR_GOOD
from .coordinator import SupplyCoordinator

_LOGGER = logging.getLogger(__name__)
SIGNAL_PROGRESS: SignalTypeFormat[()] = SignalTypeFormat(f"{DOMAIN}_progress_{{}}")
_MONTHS_OF_HISTORY = 24
# The daily pass keeps clear of midnight, and of the recorder's purge at 04:12.
_DAY_BEGINS = 3 * HOUR


class Bookkeeper:
    """Writes the last two periods as they change, and checks two years once a day.

    A pass writes only the rows that differ, so after a restart it simply runs again.
    """

    def __init__(self, hass: HomeAssistant, coordinator: SupplyCoordinator) -> None:
        self._hass, self._coordinator = hass, coordinator
        self._entry = entry = coordinator.config_entry
        name = f"{entry.title} ({coordinator.wording.label('statistic', 'cost')})"
        self.statistic = CostStatistic(hass, entry.entry_id, name)
        self.progress = 0  # percent
        self._pass: asyncio.Task[bool] | None = None
        self._pass_from: date | None = None
        self._pass_inputs: object = None
        # The market prices that a pass found lacking.
        self._incomplete_with: Market | None = None
        self._written_hourly: HourlyFigures | None = None
        self._written_previous: dict[int, Decimal] = {}

    @callback
    def async_update(self) -> None:
        """Write whatever the coordinator's new data calls for."""
        if not self._coordinator.last_update_success or (self._pass and not self._pass.done()):
            return
        has_new_prices = self._incomplete_with not in (None, self._coordinator.feed.prices)
        if has_new_prices or self._inputs() != self._pass_inputs:
            self._async_start_pass(add_months(clock.today(), -_MONTHS_OF_HISTORY))
        elif not self._coordinator.awaits_last_row:
            task = self._entry.async_create_task(self._hass, self._async_follow())
            async_cancel_at_stop(self._hass, task)

    async def async_recalculate(self, first: date) -> None:
        """Price the history again from a day. The work outlives a caller that gives up."""
        await asyncio.wait([task := self._async_start_pass(first)])
        if task.cancelled() or not task.result():
            raise HomeAssistantError(
                translation_domain=DOMAIN, translation_key="history_unfinished"
            )

    @callback
    def _async_start_pass(self, first: date) -> asyncio.Task[bool]:
        self._pass_from = min(first, self._pass_from or first)
        if self._pass is None or self._pass.done():
            self._pass = self._entry.async_create_background_task(
                self._hass, self._async_run_passes(), f"{DOMAIN} history", eager_start=False
            )
        return self._pass

    def _inputs(self) -> object:
        """Return what calls for another pass when it changes."""
        coordinator = self._coordinator
        return (
            athens_day(clock.now() - _DAY_BEGINS),
            coordinator.settings,
            # History that arrives for the first time, such as a utility's.
            coordinator.data.hourly.previous_bill is None,
        )

    async def _async_run_passes(self) -> bool:
        """Run until no pass is asked for, and tell whether they finished."""
        try:
            while first := self._pass_from:
                self._pass_from = None
                async with self.statistic.lock:
                    await self._async_write_history(first)
        except RecorderError as error:
            self._try_again_later(error)
            return False
        self._pass = None
        self.async_update()
        return True

    async def _async_write_history(self, first: date) -> None:
        """Write one period at a time, oldest first, so that little is in memory at once."""
        coordinator = self._coordinator
        journal, pricing = coordinator.journal, coordinator.pricing
        self._pass_inputs, self._incomplete_with = self._inputs(), None
        if unfinished := journal.data["recalculating_from"]:
            first = min(first, athens_day(unfinished))
        journal.data["recalculating_from"] = midnight(first)
        journal.async_save_soon()
        running = coordinator.data.running.period
        periods = list(pricing.contract.cycle.periods(first, running.first - ONE_DAY))
        unpriced, reading = 0, None
        for done, period in enumerate(periods, 1):
            # The periods before the meter's history have nothing to read.
            if reading is None or period.end > (reading.usage.start or 0):
                reading = await coordinator.async_read_meters(period.start, period.end)
            usage, keep = reading.usage, self._deleted_hours(reading)
            bill, costs = await self._hass.async_add_executor_job(
                past_costs, pricing, period, usage
            )
            is_due = bill is not None or is_billable(pricing, period, usage)
            was_due = any(each.start < period.end and period.start < each.stop for each in keep)
            if bill is None and (is_due or was_due):
                keep = [period.hours()]
            if is_due and (needed := coordinator.market_needed_from(period)):
                coordinator.feed.async_want_history(needed)
                unpriced += bill is None
                if bill is None or bill.estimated:
                    self._incomplete_with = pricing.market
            # A pass that finds nothing to write is no news.
            if await self.statistic.async_write(costs, keep, period.start, period.end):
                self._set_progress(100 * (done - unpriced) // (len(periods) + 1))
        costs = coordinator.data.running.costs or {}
        await self.statistic.async_write(costs, self._recent_hours_to_keep(costs), running.start)
        self._written_hourly, self._written_previous = None, {}
        journal.data["recalculating_from"] = None
        journal.async_save_soon()
        self._set_progress(100 - 100 * unpriced // (len(periods) + 1))

    async def _async_follow(self) -> None:
        try:
            async with self.statistic.lock:
                if await self.statistic.async_is_as_written():
                    await self._async_write_recent()
                else:
                    self._pass_inputs = None  # The next update writes all of it again.
        except RecorderError as error:
            self._try_again_later(error)

    async def _async_write_recent(self) -> None:
        snapshot = self._coordinator.data
        hourly, costs = snapshot.hourly, snapshot.running.costs or {}
        deleted, last = self._deleted_hours(self._coordinator.reading), max(costs, default=0)
        if (
            hourly is self._written_hourly
            and not any(last in hours for hours in deleted)
            and await self.statistic.async_write_last_hour(costs)
        ):
            return
        previous = hourly.previous_costs
        changed = {} if previous == self._written_previous else previous
        if costs := changed | without_drift(costs, self.statistic.last_written):
            await self.statistic.async_write(costs, self._recent_hours_to_keep(costs), min(costs))
        self._written_hourly, self._written_previous = hourly, previous

    def _try_again_later(self, error: RecorderError) -> None:
        _LOGGER.warning("Writing costs stopped, and will be tried again: %s", error.__cause__)
        self._pass_inputs = None

    def _deleted_hours(self, reading: Reading) -> list[range]:
        """Return the hours that were priced from statistics that have since been deleted."""
        coordinator = self._coordinator
        priced = coordinator.journal.data["priced"]
        note_priced(priced, reading.series)
        return deleted_hours(priced, coordinator.settings.meters, reading.series)

    def _recent_hours_to_keep(self, costs: dict[int, Decimal]) -> list[range]:
        """Return the deleted hours, and those that some costs do not reach."""
        outside = [range(min(costs, default=0)), range(max(costs, default=0) + 1, FOR_GOOD)]
        return self._deleted_hours(self._coordinator.reading) + outside

    def _set_progress(self, percent: int) -> None:
        if percent != self.progress:
            self.progress = percent
            async_dispatcher_send(self._hass, SIGNAL_PROGRESS.format(self._entry.entry_id))
