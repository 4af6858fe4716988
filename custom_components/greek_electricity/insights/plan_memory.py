"""What a plan remembers across restarts."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ..base.calendar import DAY, FIVE_MINUTES, Moment, Span, athens_day
from ..contract.plans import RunPlan, Window

_RUNS_KEPT = 8 * DAY
_MISSED_BY = FIVE_MINUTES


class Run(NamedTuple):
    """A stretch in which a plan's load was seen running."""

    start: Moment
    end: Moment
    deadline: Moment  # of the window that it was for


@dataclass(frozen=True, kw_only=True)
class PlanMemory:
    """One plan's past, as of its last revision."""

    runs: tuple[Run, ...] = ()
    is_on: bool = False
    is_counting: bool = False  # the last run is still going
    deadline: Moment = 0
    owed: int = 0  # the seconds that it has undertaken to run by that deadline
    missed: Moment = 0  # a deadline at which it still owed some, until it next finishes a run
    skipped_until: Moment = 0
    forced_until: Moment = 0  # the end of "run now"

    def counted_until(self, now: Moment) -> PlanMemory:
        """Extend the run that is going."""
        if not self.is_counting or (last := self.runs[-1]).end >= now:
            return self
        runs = (*self.runs[:-1], last._replace(end=now))
        return replace(self, runs=runs, owed=max(0, self.owed - (now - last.end)))

    def brought_up_to(self, now: Moment, window: Window, following: Window) -> PlanMemory:
        """End what is over, and have a skip follow a deadline that was moved within its day."""
        memory = self.stopped() if 0 < self.forced_until <= now else self
        if self.deadline <= now and self.owed:
            memory = replace(memory, missed=self.deadline if self.owed > _MISSED_BY else 0, owed=0)
        skipped_day = athens_day(self.skipped_until) if now < self.skipped_until else None
        ends = (each.end for each in (window, following) if athens_day(each.end) == skipped_day)
        return replace(memory, skipped_until=next(ends, 0))

    def counting(self, is_running: bool, now: Moment, window: Window) -> PlanMemory:
        """Begin a run, go on with one, or end it."""
        # A clock that was set back leaves a run that reaches into the future.
        recent = (run for run in self.runs if now - _RUNS_KEPT < run.start <= now)
        runs = tuple(run._replace(end=min(run.end, now)) for run in recent)
        goes_on = self.is_counting and runs and runs[-1].end == now and now < self.deadline
        if is_running and not goes_on:
            runs = (*runs, Run(now, now, window.end))
        return replace(self, runs=runs, is_counting=is_running)

    def done_in(self, plan: RunPlan, window: Window) -> list[Span]:
        """Return what has been run in a window.

        Windows that follow on each other all move with the deadline, so there a run keeps its day.
        """
        if plan.earliest is None:
            day = athens_day(window.end)
            spans = [run[:2] for run in self.runs if athens_day(run.deadline) == day]
        else:
            spans = [(max(run.start, window.start), run.end) for run in self.runs]
        return [(start, end) for start, end in spans if start < end]

    def skipping(self, window: Window) -> PlanMemory:
        """Leave out the rest of a window."""
        return replace(self.stopped(), skipped_until=window.end, owed=0)

    def stopped(self) -> PlanMemory:
        """End "run now"."""
        return replace(self, forced_until=0, is_on=False)
