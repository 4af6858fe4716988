"""Keep a supply's cost statistic up to date, the distant past included."""

import asyncio
from collections.abc import Callable
from datetime import date
from decimal import Decimal
import logging

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.signal_type import SignalTypeFormat

from . import clock
from .billing.calendar import HOUR, ONE_DAY, add_months, day_of, midnight
from .billing.contract import Market
from .billing.usage import Usage
from .const import DOMAIN
from .coordinator import SupplyCoordinator
from .insights.history import is_billable, past_costs
from .insights.snapshot import Outlook
from .metering.access import RecorderError, async_cancel_at_stop
from .metering.drift import without_drift
from .metering.statistic import CostStatistic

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
        self._written_outlook: Outlook | None = None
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
            day_of(clock.now() - _DAY_BEGINS),
            coordinator.settings,
            # History that arrives for the first time, such as a utility's.
            coordinator.data.outlook.previous_bill is None,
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
        journal, basis = coordinator.journal, coordinator.basis
        self._pass_inputs, self._incomplete_with = self._inputs(), None
        if unfinished := journal.data["recalculating_from"]:
            first = min(first, day_of(unfinished))
        journal.data["recalculating_from"] = midnight(first)
        journal.async_save_soon()
        running = coordinator.data.running.period
        periods = list(basis.contract.schedule.periods(first, running.first - ONE_DAY))
        unpriced, history_starts = 0, 0
        for done, period in enumerate(periods, 1):
            if period.end <= history_starts:
                continue
            usage = await coordinator.async_read_usage(period.start, period.end)
            history_starts = usage.start or history_starts
            bill, costs = await self._hass.async_add_executor_job(past_costs, basis, period, usage)
            if is_billable(basis, period, usage) and (
                needed := coordinator.market_needed_from(period)
            ):
                coordinator.feed.async_want_history(needed)
                unpriced += bill is None
                if bill is None or bill.estimated:
                    self._incomplete_with = basis.market
            # A pass that finds nothing to write is no news.
            if await self.statistic.async_write(
                costs, self._hours_to_keep(usage), period.start, period.end
            ):
                self._set_progress(100 * (done - unpriced) // (len(periods) + 1))
        snapshot = coordinator.data
        keep = self._hours_to_keep(snapshot.usage)
        await self.statistic.async_write(snapshot.running.costs or {}, keep, running.start)
        self._written_outlook, self._written_previous = None, {}
        journal.data["recalculating_from"] = None
        journal.async_save_soon()
        self._set_progress(100 - 100 * unpriced // (len(periods) + 1))

    async def _async_follow(self) -> None:
        try:
            async with self.statistic.lock:
                await self._async_write_recent()
        except RecorderError as error:
            self._try_again_later(error)

    async def _async_write_recent(self) -> None:
        snapshot = self._coordinator.data
        outlook, costs = snapshot.outlook, snapshot.running.costs or {}
        keep = self._hours_to_keep(snapshot.usage)
        if (
            outlook is self._written_outlook
            and not keep(max(costs, default=0))
            and await self.statistic.async_write_last_hour(costs)
        ):
            return
        previous = outlook.previous_costs
        changed = {} if previous == self._written_previous else previous
        if costs := changed | without_drift(costs, self.statistic.last_written):
            await self.statistic.async_write(costs, keep, min(costs))
        self._written_outlook, self._written_previous = outlook, previous

    def _try_again_later(self, error: RecorderError) -> None:
        _LOGGER.warning("Writing costs stopped, and will be tried again: %s", error.__cause__)
        self._pass_inputs = None

    def _hours_to_keep(self, usage: Usage) -> Callable[[int], bool]:
        """Tell which hours were priced from statistics that have since been deleted."""
        journal = self._coordinator.journal
        start, end = usage.recorded_from, usage.end
        first, last = journal.data["priced"] or (start or 0, end or 0)
        if start is None or end is None:
            return lambda hour: first <= hour < last
        journal.data["priced"] = [min(first, start), max(last, end)]
        return lambda hour: first <= hour < last and not (usage.start or start) <= hour < end

    def _set_progress(self, percent: int) -> None:
        if percent != self.progress:
            self.progress = percent
            async_dispatcher_send(self._hass, SIGNAL_PROGRESS.format(self._entry.entry_id))
