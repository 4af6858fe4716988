"""Plan a run at the prices that a household can expect."""

from dataclasses import dataclass
from typing import NamedTuple

from ..base.calendar import DAY, HOUR, ONE_DAY, Moment, Period, athens_day, hour_of
from ..base.notes import CannotPrice, Note, distinct
from ..billing.inputs import PricingInputs
from ..usage.model import Usage
from .cheapest import Plan, find_cheapest
from .prices import expected_prices

# No product's prices are known further ahead than this.
_HORIZON = 7 * DAY


@dataclass(frozen=True, kw_only=True)
class RunWish:
    """How long something has to run, and when it may."""

    seconds: int
    earliest: Moment
    latest: Moment | None  # without one, as far as prices are known
    continuous: bool


class PlannedRun(NamedTuple):
    """The cheapest run."""

    plan: Plan
    is_complete: bool  # the whole window had prices
    notes: tuple[Note, ...]


def plan_run(pricing: PricingInputs, usage: Usage, wish: RunWish, now: Moment) -> PlannedRun:
    """Find the cheapest time for a run."""
    earliest = wish.earliest
    tomorrow = athens_day(max(now, earliest)) + ONE_DAY
    known_until = Period(tomorrow, tomorrow).end
    if pricing.product_on(tomorrow).follows_market:
        known_until += HOUR  # The exchange's day ends an hour after ours.
    end = min(wish.latest or known_until, now + _HORIZON)
    if end <= earliest:
        raise CannotPrice("not_enough_prices")
    prices = expected_prices(pricing, usage, earliest, end)
    totals = {hour: price.total for hour, price in prices.items()}
    plan = find_cheapest(totals, wish.seconds, (earliest, end), continuous=wish.continuous)
    used = (hour for start, stop in plan.spans for hour in range(hour_of(start), stop, HOUR))
    last = wish.latest or max(prices) + HOUR
    is_complete = last <= max(prices) + HOUR and all(
        hour in prices for hour in range(hour_of(earliest), last, HOUR)
    )
    return PlannedRun(
        plan, is_complete, distinct(note for hour in used for note in prices[hour].notes)
    )
