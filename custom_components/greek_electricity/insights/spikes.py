"""Runs of hours in which the market price is above a threshold."""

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
    spikes: list[Spike] = []
    for hour in hours:
        if spikes and hour < spikes[-1].known_until:
            continue
        if spike := spike_at(market, threshold, hour):
            spikes.append(spike)
    return [spike for spike in spikes if spike.start > now]


def known_spikes(
    pricing: PricingInputs, threshold: Decimal, now: int, only_if_affects_price: bool
) -> list[Spike]:
    """Return the spike that is on, and those to come in the published prices."""
    spikes: list[Spike] = []
    for hour in range(hour_of(now), now + 2 * DAY, HOUR):
        if spikes and hour < spikes[-1].known_until:
            continue
        spike = spike_at(pricing.market, threshold, hour)
        if spike and (
            not only_if_affects_price or pricing.product_on(athens_day(hour)).follows_market
        ):
            spikes.append(spike)
    return spikes
