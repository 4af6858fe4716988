"""Runs of hours in which the market price is above a threshold."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ..base.calendar import DAY, HOUR, Period, athens_day, hour_of
from ..billing.inputs import PricingInputs
from ..market.view import Market


@dataclass(frozen=True)
class Spike:
    """One run of hours above the threshold."""

    start: int
    known_until: int
    is_open: bool  # it outlasts the known prices
    peak_hour: int
    peak: Decimal

    @property
    def end(self) -> int | None:
        """Return when it is over, where that is known."""
        return None if self.is_open else self.known_until


def is_above(market: Market, threshold: Decimal, hour: int) -> bool | None:
    """Tell whether an hour is in a spike. None where its price is unknown."""
    price = market.hour(hour)
    return None if price is None else price > threshold


def spike_at(market: Market, threshold: Decimal, hour: int) -> Spike | None:
    """Return the whole spike that an hour is part of."""
    if not is_above(market, threshold, hour):
        return None
    start, end = hour, hour
    while is_above(market, threshold, start - HOUR):
        start -= HOUR
    while is_above(market, threshold, end):
        end += HOUR
    return spike_between(market, start, end)


def spike_between(market: Market, start: int, end: int) -> Spike:
    """Return a run of hours with its peak."""
    prices = {hour: market.hour(hour) or Decimal(0) for hour in range(start, end, HOUR)}
    peak_hour = max(prices, key=prices.__getitem__)
    return Spike(start, end, market.hour(end) is None, peak_hour, prices[peak_hour])


def spikes_to_come(market: Market, threshold: Decimal, day: date, now: int) -> list[Spike]:
    """Return a day's spikes that have not begun, or none until all its hours are known."""
    hours = Period(day, day).hours()
    if any(market.hour(hour) is None for hour in hours):
        return []
    return [spike for spike in _spikes_in(market, threshold, hours) if spike.start > now]


def known_spikes(
    pricing: PricingInputs, threshold: Decimal, now: int, only_if_affects_price: bool
) -> list[Spike]:
    """Return the spike that is on, and those to come in the published prices."""
    hours = range(hour_of(now), now + 2 * DAY, HOUR)
    if only_if_affects_price:
        dynamic = (hour for hour in hours if pricing.product_on(athens_day(hour)).follows_market)
        return _spikes_in(pricing.market, threshold, dynamic)
    return _spikes_in(pricing.market, threshold, hours)


def _spikes_in(market: Market, threshold: Decimal, hours: Iterable[int]) -> list[Spike]:
    """Return each spike that some hours touch, once."""
    spikes: list[Spike] = []
    for hour in hours:
        is_listed = spikes and hour < spikes[-1].known_until
        if not is_listed and (spike := spike_at(market, threshold, hour)):
            spikes.append(spike)
    return spikes
