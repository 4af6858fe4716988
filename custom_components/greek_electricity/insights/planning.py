"""Plan a run at the prices that a household can expect."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from ..base.calendar import DAY, HOUR, ONE_DAY, Moment, Period, Span, athens_day, hour_of
from ..base.notes import CannotPrice, Note, distinct
from ..billing.inputs import PricingInputs
from ..billing.tariff import Price
from ..usage.model import Usage
from .cheapest import Plan, find_cheapest, pieces_of
from .forecast_prices import forecast_of, marked, with_forecast
from .hourly_figures import HourlyFigures
from .prices import expected_prices
from .week_ahead import forecast_end

# No product's prices are known further ahead than this.
_HORIZON = 7 * DAY


@dataclass(frozen=True, kw_only=True)
class RunWish:
    """How long something has to run, and when it may."""

    seconds: int
    earliest: Moment
    latest: Moment | None  # without one, as far as prices are known
    continuous: bool
    uses_forecast: bool = False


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
    horizon = now + _HORIZON
    if wish.uses_forecast:
        known_until = horizon = forecast_end(athens_day(now))
    end = min(wish.latest or known_until, horizon)
    if end <= earliest:
        raise CannotPrice("not_enough_prices")
    prices = _prices_ahead(
        pricing, usage, (earliest, end), athens_day(now) if wish.uses_forecast else None
    )
    totals = {hour: price.total for hour, price in prices.items()}
    plan = find_cheapest(totals, wish.seconds, (earliest, end), continuous=wish.continuous)
    used = (hour for span in plan.spans for hour in pieces_of(span))
    last = wish.latest or max(prices) + HOUR
    is_complete = last <= max(prices) + HOUR and all(
        hour in prices for hour in range(hour_of(earliest), last, HOUR)
    )
    return PlannedRun(
        plan, is_complete, distinct(note for hour in used for note in prices[hour].notes)
    )


def planning_prices(
    hourly: HourlyFigures, usage: Usage, windows: Collection[Span], uses_forecast: bool
) -> dict[Moment, Price]:
    """Price the hours of some plans' windows, as far as the week ahead reaches."""
    last = forecast_end(hourly.today)
    wanted = {hour for start, end in windows for hour in pieces_of((start, min(end, last)))}
    if not (others := wanted - hourly.expected.keys()):
        return hourly.expected
    span, forecast_day = (min(others), max(others) + HOUR), hourly.today if uses_forecast else None
    return _prices_ahead(hourly.pricing, usage, span, forecast_day) | hourly.expected


def _prices_ahead(
    pricing: PricingInputs, usage: Usage, span: Span, forecast_day: date | None
) -> dict[Moment, Price]:
    if forecast_day is None:
        return expected_prices(pricing, usage, *span)
    ahead = with_forecast(pricing, forecast_of(pricing.market, forecast_day))
    return marked(expected_prices(ahead, usage, *span), pricing)
