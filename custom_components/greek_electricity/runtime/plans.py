"""Run a supply's plans."""

import asyncio
from collections.abc import Mapping
from datetime import datetime
import logging

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HassJob,
    HomeAssistant,
    callback,
)
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.event import (
    async_track_point_in_utc_time,
    async_track_state_change_event,
)

from ..base.calendar import FIVE_MINUTES, Moment, local
from ..base.const import PLAN_SUBENTRY
from ..billing.tariff import Price
from ..contract.plans import PausePlan, RunPlan
from ..host import clock
from ..insights.planning import planning_prices
from ..insights.schedule import windows_of
from ..insights.snapshot import Snapshot
from ..insights.spikes import known_spikes
from .load_modes import mode_of
from .plan import RunningPlan
from .signals import SIGNAL_PLANS
from .switchboard import Switchboard

_LOGGER = logging.getLogger(__name__)


class Plans:
    """Revises them when prices, settings or their entities change, and has one timer for all."""

    _snapshot: Snapshot  # the latest

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, switchboard: Switchboard) -> None:
        self._hass, self._entry, self._switchboard = hass, entry, switchboard
        self._plans: dict[str, RunningPlan] = {}
        self._is_running = self._is_queued = False
        self._grounds: object = None
        self._price_grounds: object = None
        self._prices: dict[bool, Mapping[Moment, Price]] = {}  # with the forecast, and without
        self._in_order = asyncio.Lock()
        self._cancel_wakers: list[CALLBACK_TYPE] = []

    @property
    def all(self) -> list[RunningPlan]:
        """Return the plans that the entry has now."""
        return [
            self.get(row.subentry_id) for row in self._entry.get_subentries_of_type(PLAN_SUBENTRY)
        ]

    def get(self, plan_id: str) -> RunningPlan:
        """Return one of them."""
        if plan_id not in self._plans:
            subentry, store = self._entry.subentries[plan_id], self._switchboard.store
            self._plans[plan_id] = RunningPlan(self._hass, store, subentry, self._async_wake)
        return self._plans[plan_id]

    @callback
    def async_start(self) -> None:
        """Let the plans act. They release their loads when Home Assistant stops."""
        self._is_running = True
        self._entry.async_on_unload(self._hass.async_add_shutdown_job(HassJob(self.async_stop)))

    @callback
    def async_update(self, snapshot: Snapshot) -> None:
        """Revise the plans if the hour, the prices or their settings are new."""
        self._snapshot = snapshot
        grounds = (
            snapshot.hourly,
            [(plan, plan.subentry.title, plan.subentry.data) for plan in self.all],
        )
        if self._plans and grounds != self._grounds:
            self._grounds = grounds
            self._async_wake()

    async def async_stop(self) -> None:
        """Put every load back as it was found."""
        self._is_running = False
        async with self._in_order:
            self._async_sleep()
            for plan in self._plans.values():
                plan.async_stop_counting()
            await self._switchboard.store.async_save()
        await self._switchboard.async_wish(dict.fromkeys(self._plans))

    async def async_revise(self) -> None:
        """Plan, store the outcome, and only then switch."""
        async with self._in_order:
            self._is_queued = False
            if not self._is_running:
                return
            await self._async_update_prices()
            plans, now, store = self.all, clock.now(), self._switchboard.store
            deleted = self._plans.keys() - self._entry.subentries.keys()
            for plan_id in deleted:
                del self._plans[plan_id]
                store.memories.pop(plan_id, None)
            for plan in plans:
                try:
                    self._async_revise_one(plan, now)
                except Exception:
                    # One plan's fault must leave no load on, neither its own nor another's.
                    _LOGGER.exception("%s cannot be planned", plan.subentry.title)
                    plan.memory = plan.memory.stopped()
            self._async_sleep()
            self._async_arrange_waking(plans, now)
            await store.async_save()
        async_dispatcher_send(self._hass, SIGNAL_PLANS.format(self._entry.entry_id))
        wishes = {plan_id: plan.wish for plan_id, plan in self._plans.items() if self._is_running}
        await self._switchboard.async_wish(dict.fromkeys(deleted) | wishes)

    @callback
    def _async_revise_one(self, plan: RunningPlan, now: Moment) -> None:
        settings = plan.settings
        if isinstance(settings, PausePlan):
            hourly = self._snapshot.hourly
            spikes = known_spikes(
                hourly.pricing, hourly.spike_threshold, now, settings.only_if_affects_price
            )
            plan.async_revise({}, [(spike.start, spike.known_until) for spike in spikes], now)
        elif settings.uses_forecast in self._prices:
            plan.async_revise(self._prices[settings.uses_forecast], (), now)

    async def _async_update_prices(self) -> None:
        """Price the plans' windows. The plans can change meanwhile, so this looks again."""
        while True:
            snapshot, now = self._snapshot, clock.now()
            runs = [plan for each in self.all if isinstance(plan := each.settings, RunPlan)]
            windows = {
                (plan.uses_forecast, window) for plan in runs for window in windows_of(plan, now)
            }
            if (grounds := (snapshot.hourly, windows)) == self._price_grounds:
                return
            for uses_forecast in {plan.uses_forecast for plan in runs}:
                spans = [window for uses, window in windows if uses == uses_forecast]
                self._prices[uses_forecast] = await self._hass.async_add_executor_job(
                    planning_prices, snapshot.hourly, snapshot.usage, spans, uses_forecast
                )
            self._price_grounds = grounds

    @callback
    def _async_arrange_waking(self, plans: list[RunningPlan], now: Moment) -> None:
        moments = [plan.schedule.next_change(now) for plan in plans if plan.schedule]
        if any(plan.memory.is_counting for plan in plans):
            moments.append(now + FIVE_MINUTES)  # A power cut then loses little of what was run.
        if due := min(filter(None, moments), default=None):
            job = HassJob(self._async_wake, cancel_on_shutdown=True)
            self._cancel_wakers.append(async_track_point_in_utc_time(self._hass, job, local(due)))
        watched = {plan.settings.condition for plan in plans}
        watched |= {plan.settings.load for plan in plans if plan.memory.is_on}
        self._cancel_wakers.append(
            async_track_state_change_event(
                self._hass, list(filter(None, watched)), self._async_on_state
            )
        )

    @callback
    def _async_on_state(self, event: Event[EventStateChangedData]) -> None:
        if mode_of(event.data["old_state"]) != mode_of(event.data["new_state"]):
            self._async_wake()

    @callback
    def _async_wake(self, _time: datetime | None = None) -> None:
        if not self._is_queued:
            self._is_queued = True
            self._entry.async_create_task(self._hass, self.async_revise(), eager_start=False)

    @callback
    def _async_sleep(self) -> None:
        while self._cancel_wakers:
            self._cancel_wakers.pop()()
