"""Keep a supply's cost statistic up to date, the distant past included."""

import asyncio
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
import logging
from typing import NamedTuple, Self

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.event import async_call_later

from ..base.calendar import (
    HOUR,
    ONE_DAY,
    Moment,
    Period,
    add_months,
    athens_day,
    day_of_checks,
    midnight,
)
from ..base.const import CURRENCY, DOMAIN
from ..base.statistic_ids import cost_statistic_id
from ..catalogue.model import Catalogue
from ..contract.settings import Settings
from ..feeds.market_prices import PriceFeed
from ..feeds.usage import UsageFeed
from ..host import clock
from ..host.wording import Wording
from ..insights.history import is_billable, past_costs
from ..insights.hourly_figures import HourlyFigures
from ..insights.inputs import SupplyInputs
from ..insights.market_needs import market_needed_from
from ..insights.snapshot import Snapshot
from ..insights.statistic_plan import Leeway
from ..market.view import Market
from ..recorder.access import RecorderError, async_cancel_at_stop
from ..recorder.statistic import HourlyStatistic
from ..storage.journal import Part
from ..usage.deleted import PricedSpan, deleted_hours, widened
from ..usage.metering import Metering
from ..usage.meters import FOR_GOOD
from .compensation import CompensationStatistic
from .energy_statistics import EnergyStatistics
from .signals import SIGNAL_PROGRESS

_LOGGER = logging.getLogger(__name__)
MONTHS_OF_HISTORY = 24
_RETRY_SECONDS = 30


class _PassGrounds(NamedTuple):
    """What calls for another pass over the history when it changes."""

    day: date
    settings: Settings
    catalogue: Catalogue
    has_previous_bill: bool  # history can arrive late and all at once, as a utility's does
    kwh_before_previous: Decimal | None  # a lump can reach further back than that
    works_out_energy: bool
    bank_revision: int

    @classmethod
    def of(cls, snapshot: Snapshot) -> Self:
        inputs = snapshot.inputs
        day = day_of_checks(inputs.now)
        previous = inputs.settings.contract.cycle.before(snapshot.running.period)
        return cls(
            day,
            inputs.settings,
            inputs.catalogue,
            snapshot.hourly.previous_bill is not None,
            snapshot.usage.hours.get(previous.start - HOUR),
            inputs.works_out_energy,
            inputs.bank_revision,
        )


class _PeriodOutcome(NamedTuple):
    """What a pass made of one period."""

    was_written: bool
    lacks_prices: bool


class CostHistory:
    """Writes the last two periods as they change, and checks two years once a day.

    A pass writes only the rows that differ, so after a restart it simply runs again.
    """

    _snapshot: Snapshot  # the latest

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        *,
        usage: UsageFeed,
        market: PriceFeed,
        priced: Part[Mapping[str, PricedSpan]],
        rewrite_from: Part[Moment | None],
        wording: Wording,
    ) -> None:
        self._hass, self._entry, self._wording = hass, entry, wording
        self._usage, self._market = usage, market
        self._priced, self._rewrite_from = priced, rewrite_from
        self._statistic = HourlyStatistic(hass, cost_statistic_id(entry.entry_id), CURRENCY)
        self._energy = EnergyStatistics(hass, entry.entry_id, wording)
        self._compensation = CompensationStatistic(hass, entry.entry_id, wording)
        self._writing = asyncio.Lock()
        self.progress = 0  # percent
        self._pass: asyncio.Task[bool] | None = None
        self._pass_from: date | None = None
        self._pass_grounds: _PassGrounds | None = None
        # The market prices that a pass found lacking.
        self._incomplete_with: Market | None = None
        self._written_hourly: HourlyFigures | None = None
        self._written_previous: object = None
        self._cancel_retry: CALLBACK_TYPE | None = None
        self._is_failing = False
        entry.async_on_unload(self._async_cancel_retry)

    @callback
    def async_update(self, snapshot: Snapshot) -> None:
        """Write whatever a new snapshot calls for."""
        self._take(snapshot)
        inputs = snapshot.inputs
        if not inputs.settings.has_meter or inputs.is_usage_unreadable:
            return
        if self._pass and not self._pass.done():
            return
        has_new_prices = self._incomplete_with not in (None, inputs.market)
        if has_new_prices or _PassGrounds.of(snapshot) != self._pass_grounds:
            self._async_start_pass(add_months(inputs.today, -MONTHS_OF_HISTORY))
        elif not inputs.metering.awaits_last_row(clock.now()):
            task = self._entry.async_create_task(self._hass, self._async_follow())
            async_cancel_at_stop(self._hass, task)

    async def async_recalculate(self, snapshot: Snapshot, first: date) -> None:
        """Price the history again from a day. The work outlives a caller that gives up."""
        self._take(snapshot)
        await asyncio.wait([task := self._async_start_pass(first)])
        if task.cancelled() or not task.result():
            raise HomeAssistantError(
                translation_domain=DOMAIN, translation_key="history_unfinished"
            )

    async def async_wait_for_pass(self) -> None:
        """Return once no pass over the history is under way."""
        while self._pass and not self._pass.done():
            await asyncio.wait([self._pass])

    def _take(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._statistic.name = (
            f"{snapshot.inputs.name} ({self._wording.label('statistic', 'cost')})"
        )

    @callback
    def _async_start_pass(self, first: date) -> asyncio.Task[bool]:
        self._pass_from = min(first, self._pass_from or first)
        if self._pass is None or self._pass.done():
            self._pass = self._entry.async_create_background_task(
                self._hass, self._async_run_passes(), f"{DOMAIN} history", eager_start=False
            )
        return self._pass

    async def _async_run_passes(self) -> bool:
        """Run until no pass is asked for, and tell whether they finished."""
        try:
            while first := self._pass_from:
                self._pass_from = None
                async with self._writing:
                    await self._async_write_history(first)
        except RecorderError as error:
            self._try_again_later(error)
            return False
        self._pass, self._is_failing = None, False
        self.async_update(self._snapshot)
        return True

    async def _async_write_history(self, first: date) -> None:
        """Write one period at a time, oldest first, so that little is in memory at once."""
        snapshot = self._snapshot
        settings, running = snapshot.inputs.settings, snapshot.running.period
        self._pass_grounds, self._incomplete_with = _PassGrounds.of(snapshot), None
        if unfinished := self._rewrite_from.value:
            first = min(first, athens_day(unfinished))
        self._rewrite_from.async_set(midnight(first))
        periods = list(settings.contract.cycle.periods(first, running.first - ONE_DAY))
        _LOGGER.debug("%s: checking %d periods from %s", self._entry.title, len(periods), first)
        await self._energy.async_find_existing()
        await self._compensation.async_prepare(snapshot.inputs)
        unpriced, metering = 0, None
        for done, period in enumerate(periods, 1):
            # The periods before the meter's history have nothing to read.
            if metering is None or period.end > (metering.usage.start or 0):
                metering = await self._usage.async_read_periods(settings, period.start, period.end)
            outcome = await self._async_write_period(snapshot.inputs, period, metering)
            unpriced += outcome.lacks_prices
            # Progress shows only where rows are written, or each daily check would flash it.
            if outcome.was_written:
                self._set_progress(100 * (done - unpriced) // (len(periods) + 1))
        # A newer snapshot may have other periods, which the next pass is for.
        is_same_period = self._snapshot.running.period == running
        is_usable = is_same_period and not self._snapshot.inputs.is_usage_unreadable
        await self._async_write_running(self._snapshot if is_usable else snapshot, Leeway.NONE)
        self._written_hourly, self._written_previous = None, None
        self._rewrite_from.async_set(None)
        self._set_progress(100 - 100 * unpriced // (len(periods) + 1))
        _LOGGER.debug("%s: checked; %d periods lack market prices", self._entry.title, unpriced)

    async def _async_write_period(
        self, inputs: SupplyInputs, period: Period, metering: Metering
    ) -> _PeriodOutcome:
        pricing, usage = inputs.pricing, metering.usage
        keep = self._deleted_hours(inputs.settings, metering)
        await self._energy.async_write(inputs, usage, period, keep)
        bill, costs = await self._hass.async_add_executor_job(past_costs, pricing, period, usage)
        is_due = bill is not None or is_billable(pricing, period, usage)
        was_due = any(hours.start < period.end and period.start < hours.stop for hours in keep)
        if bill is None and (is_due or was_due):
            keep = [period.hours()]
        needed = market_needed_from(pricing, period) if is_due else None
        if needed:
            self._market.async_want_history(needed)
            days = Period(needed, period.last).dates()
            if (bill is None or bill.estimated) and None in map(pricing.market.daily_mean, days):
                self._incomplete_with = pricing.market
        was_written = await self._statistic.async_write(costs, keep, period.start, period.end)
        await self._compensation.async_write(bill, keep, period.start, period.end)
        return _PeriodOutcome(was_written, lacks_prices=bool(needed) and bill is None)

    async def _async_follow(self) -> None:
        try:
            async with self._writing:
                if (
                    await self._statistic.async_is_as_written()
                    and await self._compensation.async_is_as_written()
                ):
                    await self._async_write_recent(self._snapshot)
                else:
                    _LOGGER.debug("%s was deleted or adjusted", self._statistic.id)
                    self._pass_grounds = None  # The next update writes all of it again.
        except RecorderError as error:
            self._try_again_later(error)

    async def _async_write_recent(self, snapshot: Snapshot) -> None:
        hourly, start = snapshot.hourly, snapshot.running.period.start
        leeway = Leeway.ALL_BUT_LAST if hourly is self._written_hourly else Leeway.OLDER_HOURS
        costs, bill = hourly.previous_costs, hourly.previous_bill
        previous = (costs, bill and bill.solar and bill.solar.credit.by_hour)
        if costs and previous != self._written_previous:
            deleted = self._deleted_hours(snapshot.inputs.settings, snapshot.inputs.metering)
            await self._statistic.async_write(costs, deleted, min(costs), start)
            await self._compensation.async_write(bill, deleted, min(costs), start)
            before = snapshot.inputs.settings.contract.cycle.before(snapshot.running.period)
            await self._energy.async_write(snapshot.inputs, snapshot.usage, before, deleted)
        await self._async_write_running(snapshot, leeway)
        self._written_hourly, self._written_previous = hourly, previous

    async def _async_write_running(self, snapshot: Snapshot, leeway: Leeway) -> None:
        costs, start = snapshot.running.costs or {}, snapshot.running.period.start
        keep = self._deleted_hours(snapshot.inputs.settings, snapshot.inputs.metering)
        if leeway is not Leeway.ALL_BUT_LAST:
            await self._energy.async_write(
                snapshot.inputs, snapshot.usage, snapshot.running.period, keep
            )
        has_sensor = snapshot.inputs.settings.meters.sources_since(start)
        if has_sensor and not snapshot.usage.is_unmetered(snapshot.running.period):
            # The hours that the running bill does not reach stay as they are.
            keep += [range(min(costs, default=0)), range(max(costs, default=0) + 1, FOR_GOOD)]
        await self._statistic.async_write(costs, keep, start, leeway=leeway)
        await self._compensation.async_write(snapshot.running.bill, keep, start, leeway=leeway)

    def _try_again_later(self, error: RecorderError) -> None:
        if not self._is_failing:
            _LOGGER.warning("Writing costs stopped, and will be tried again: %s", error.cause)
        self._is_failing = True
        self._pass_grounds = None
        self._async_cancel_retry()
        retry = HassJob(
            callback(lambda _: self.async_update(self._snapshot)), cancel_on_shutdown=True
        )
        self._cancel_retry = async_call_later(self._hass, _RETRY_SECONDS, retry)

    @callback
    def _async_cancel_retry(self) -> None:
        if self._cancel_retry:
            self._cancel_retry()
        self._cancel_retry = None

    def _deleted_hours(self, settings: Settings, metering: Metering) -> list[range]:
        """Return the hours that were priced from statistics that have since been deleted."""
        self._priced.async_set(widened(self._priced.value, metering.series, clock.now()))
        return deleted_hours(self._priced.value, settings.meters, metering.series)

    def _set_progress(self, percent: int) -> None:
        if percent != self.progress:
            self.progress = percent
            async_dispatcher_send(self._hass, SIGNAL_PROGRESS.format(self._entry.entry_id))
