"""One plan of a supply, between its revisions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
import logging

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import STATE_ON
from homeassistant.core import HomeAssistant, callback

from ..base.calendar import FIVE_MINUTES, Moment, Span, local
from ..billing.tariff import Price
from ..contract.plans import PausePlan, RunPlan, read_plan
from ..host import clock
from ..insights.plan_memory import PlanMemory
from ..insights.schedule import SHORTEST_RUN, Schedule, revise_pause, revise_run, seconds_in
from ..storage.plan_store import PlanStore
from .load_keeper import Wish
from .load_modes import mode_of

_LOGGER = logging.getLogger(__name__)
_SHORT_CRASH = 2 * FIVE_MINUTES


class RunningPlan:
    """Joins a plan's settings, its memory and its entities' states into a schedule."""

    def __init__(
        self,
        hass: HomeAssistant,
        store: PlanStore,
        subentry: ConfigSubentry,
        wake: Callable[[], None],
    ) -> None:
        self._hass, self._store, self._wake = hass, store, wake
        self.subentry = subentry
        self.schedule: Schedule | None = None
        self._is_allowed: bool | None = None

    @property
    def settings(self) -> RunPlan | PausePlan:
        """Return the plan as it is stored now."""
        return read_plan(self.subentry.data)

    @property
    def memory(self) -> PlanMemory:
        """Return what it remembers."""
        return self._store.memories.get(self.subentry.subentry_id, PlanMemory())

    @memory.setter
    def memory(self, memory: PlanMemory) -> None:
        self._store.memories[self.subentry.subentry_id] = memory

    @property
    def wish(self) -> tuple[str, Wish] | None:
        """Return its load with what it wants of that, if anything."""
        plan = self.settings
        if not (plan.load and self.memory.is_on):
            return None
        return plan.load, Wish(plan.mode, isinstance(plan, PausePlan), self._async_give_way)

    @callback
    def async_revise(
        self, prices: Mapping[Moment, Price], spikes: Sequence[Span], now: Moment
    ) -> None:
        """Count what has been run, and plan the rest."""
        plan, memory = self.settings, self.memory
        obeys = plan.load is None or mode_of(self._hass.states.get(plan.load)) == plan.mode
        # Time that was not seen does not count: a relay can come back on after a power cut.
        if self.schedule or (obeys and memory.runs and now - memory.runs[-1].end <= _SHORT_CRASH):
            memory = memory.counted_until(now)
        if plan.condition is None:
            self._is_allowed = True
        elif state := mode_of(self._hass.states.get(plan.condition)):
            self._is_allowed = state == STATE_ON  # A drop-out leaves it as it was.
        if isinstance(plan, RunPlan):
            memory, schedule = revise_run(plan, memory, prices, now, self._is_allowed)
        else:
            memory, schedule = revise_pause(spikes, memory, now, self._is_allowed)
        if window := schedule.window:
            is_running = memory.is_on and obeys and isinstance(plan, RunPlan)
            memory = replace(memory.counting(is_running, now, window), deadline=window.end)
        if self.schedule is None or schedule.spans[-1:] != self.schedule.spans[-1:]:
            spans = [f"{local(start)} to {local(end)}" for start, end in schedule.spans]
            _LOGGER.debug("%s is planned for %s", self.subentry.title, spans)
        self.memory, self.schedule = memory, schedule

    @callback
    def async_stop_counting(self) -> None:
        """End the run that is going, as its load is about to be released."""
        if self.schedule:
            self.memory = replace(self.memory.counted_until(clock.now()), is_counting=False)

    @callback
    def async_skip(self, is_wanted: bool) -> None:
        """Leave out the open or the next window, or take that back."""
        if not is_wanted:
            self.memory = replace(self.memory, skipped_until=0)
        elif self.schedule and self.schedule.to_skip:
            self.memory = self.memory.skipping(self.schedule.to_skip)

    @callback
    def async_force(self, is_wanted: bool) -> None:
        """Run what remains now, or a whole run if nothing does; or stop that."""
        plan, now = self.settings, clock.now()
        memory = self.memory.counted_until(now)
        if is_wanted and isinstance(plan, RunPlan):
            left = plan.seconds - seconds_in(memory.done_in(plan, plan.window_at(now)))
            self.memory = replace(
                memory, forced_until=now + (plan.seconds if left < SHORTEST_RUN else left)
            )
        elif now < memory.forced_until:
            self.memory = memory.stopped()

    @callback
    def _async_give_way(self) -> None:
        """Leave the load to whoever has switched it, until the window ends."""
        window = self.schedule.window if self.schedule else None
        is_open = window and window.start <= clock.now()
        self.memory = self.memory.skipping(window) if window and is_open else self.memory.stopped()
        self._wake()
