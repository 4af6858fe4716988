"""When a plan runs, given the prices and what it has already done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from ..base.calendar import HOUR, Moment, Span
from ..base.money import ZERO, to_cents
from ..base.notes import CannotPrice, Note, distinct, estimate, remark
from ..billing.tariff import Price
from ..contract.plans import RunPlan, Window, as_hours
from .cheapest import cost_of, find_cheapest, joined, pieces_of
from .plan_memory import PlanMemory

# No load is switched on for less, and a run that lacks less is finished.
SHORTEST_RUN = 60


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """What a plan is going to do."""

    window: Window | None  # the one that is open, or else the next
    to_skip: Window | None = None  # the first that has something left to run
    spans: Sequence[Span] = ()  # in a later window, once this one is done with
    done: Sequence[Span] = ()
    cost: Decimal | None = None  # of the whole run that the spans belong to
    saving: Decimal | None = None  # against starting as its window opens
    notes: tuple[Note, ...] = ()

    def is_on(self, now: Moment) -> bool:
        """Tell whether the plan is to run at a moment."""
        return any(start <= now < end for start, end in self.spans)

    def next_start(self, now: Moment) -> Moment | None:
        """Return the first start after a moment."""
        return next((start for start, _ in self.spans if start > now), None)

    def next_change(self, now: Moment) -> Moment | None:
        """Return when the plan next has something to do."""
        edges = [edge for span in self.spans for edge in span]
        edges += [self.window.end] if self.window else []
        return min((edge for edge in edges if edge > now), default=None)


class _Choice(NamedTuple):
    spans: list[Span]
    notes: tuple[Note, ...] = ()
    is_capped: bool = False  # the price cap leaves it short


def windows_of(plan: RunPlan, now: Moment) -> tuple[Window, Window]:
    """Return the two windows whose prices a revision can need."""
    return (window := plan.window_at(now)), plan.window_at(window.end)


def seconds_in(spans: Sequence[Span]) -> int:
    """Return the length of some spans together."""
    return sum(end - start for start, end in spans)


def revise_run(
    plan: RunPlan,
    memory: PlanMemory,
    prices: Mapping[Moment, Price],
    now: Moment,
    is_allowed: bool | None,
) -> tuple[PlanMemory, Schedule]:
    """Plan what remains of a run. `is_allowed` is its condition, or None while that is unknown."""
    window, following = windows_of(plan, now)
    memory = memory.brought_up_to(now, window, following)
    done, is_skipped = memory.done_in(plan, window), now < memory.skipped_until
    left = plan.seconds - seconds_in(done)
    is_under_way = memory.is_on and (bool(done) or memory.deadline == window.end)
    is_finished = left < (1 if is_under_way and memory.is_counting else SHORTEST_RUN)

    if memory.forced_until:
        choice = _Choice([(now, min(memory.forced_until, now + plan.seconds))])
    elif is_finished or is_skipped:
        choice = _Choice([])
    elif is_under_way and plan.continuous and window.start <= now:
        choice = _Choice([(now, min(now + left, window.end))])
    else:
        choice = _choose(plan, left, (max(now, window.start), window.end), prices, is_under_way)

    is_excused = is_finished or is_skipped or choice.is_capped or is_allowed is False
    can_finish = seconds_in(choice.spans) > left - SHORTEST_RUN
    owed = left if not is_excused and (can_finish or memory.owed) else 0
    if not (is_allowed or memory.forced_until):
        schedule = Schedule(window=window, notes=(remark("plan_waits"),))
    elif choice.spans or not (is_finished or is_skipped) or memory.skipped_until == following.end:
        schedule = _priced(plan, window, choice, done, prices)
    else:
        choice = _choose(plan, plan.seconds, following, prices, False)
        schedule = _priced(plan, following, choice, [], prices)
    schedule = replace(
        schedule,
        window=window,
        to_skip=following if is_finished else window,
        done=done,
        notes=(remark("plan_skipped"),) * is_skipped + schedule.notes,
    )
    missed = 0 if is_finished else memory.missed
    return replace(memory, is_on=schedule.is_on(now), owed=owed, missed=missed), schedule


def _choose(
    plan: RunPlan, seconds: int, window: Span, prices: Mapping[Moment, Price], is_under_way: bool
) -> _Choice:
    """Take the cheapest known hours, and without enough of them the last ones before the end."""
    start, end = window
    notes: list[Note] = []
    if seconds > end - start + SHORTEST_RUN:
        notes.append(remark("plan_short_of_time", left=as_hours(end - start)))
    if (seconds := min(seconds, end - start)) <= 0:
        return _Choice([])  # The spring's change of the clock has taken the whole window.
    known = {hour: prices[hour].total for hour in pieces_of(window) if hour in prices}
    if len(known) < len(pieces_of(window)):
        notes.append(estimate("plan_prices_missing"))
    is_capped = False
    if plan.max_price is not None:
        known = {hour: price for hour, price in known.items() if price <= plan.max_price}
    try:
        spans = find_cheapest(known, seconds, window, continuous=plan.continuous).spans
    except CannotPrice:
        if is_capped := plan.max_price is not None:
            notes.append(remark("plan_capped", price=plan.max_price))
            cheap = (piece for hour, piece in pieces_of(window).items() if hour in known)
            spans = [] if plan.continuous else joined(cheap)
        else:
            spans = [(end - seconds, end)]
    long_enough = [
        span
        for span in spans
        if seconds_in([span]) >= SHORTEST_RUN or (is_under_way and span[0] == start)
    ]
    return _Choice(long_enough, tuple(notes), is_capped)


def _priced(
    plan: RunPlan, window: Window, choice: _Choice, done: list[Span], prices: Mapping[Moment, Price]
) -> Schedule:
    totals = {hour: price.total for hour, price in prices.items()}

    def cost(spans: Sequence[Span]) -> Decimal | None:
        if not spans or any(hour not in totals for span in spans for hour in pieces_of(span)):
            return None
        return to_cents(sum((cost_of(totals, span) for span in spans), ZERO) * plan.power_kw / HOUR)

    whole = [*done, *choice.spans]
    planned, at_once = cost(whole), cost([(window.start, window.start + seconds_in(whole))])
    hours = (hour for span in choice.spans for hour in pieces_of(span))
    of_prices = (note for hour in hours if hour in prices for note in prices[hour].notes)
    return Schedule(
        window=window,
        spans=choice.spans,
        cost=planned,
        saving=None if planned is None or at_once is None else at_once - planned,
        notes=distinct((*choice.notes, *of_prices)),
    )


def revise_pause(
    spikes: Sequence[Span], memory: PlanMemory, now: Moment, is_allowed: bool | None
) -> tuple[PlanMemory, Schedule]:
    """Plan a pause for each spike that is not over."""
    ahead = [Window(*spike) for spike in spikes if spike[1] > now]
    window, notes = ahead[0] if ahead else None, list[Note]()
    if window and max(now, window.start) < memory.skipped_until:
        memory, ahead = replace(memory, skipped_until=window.end), ahead[1:]
        notes.append(remark("plan_skipped"))
    if not is_allowed:
        ahead = []
        notes.append(remark("plan_waits"))
    schedule = Schedule(window=window, to_skip=window, spans=ahead, notes=tuple(notes))
    return replace(memory, is_on=schedule.is_on(now)), schedule
