"""All-in prices over a range of hours."""

from collections.abc import Iterator

from ..billing.calendar import HOUR, day_of, hour_of
from ..billing.contract import Basis
from ..billing.tariff import Price, Tariff
from ..billing.usage import Usage
from .pattern import Pattern


def tariffs(basis: Basis, start: int, end: int) -> Iterator[tuple[Tariff, range]]:
    """Yield each billing period's tariff with its hours in a range."""
    for period in basis.contract.schedule.periods(day_of(start), day_of(end - 1)):
        hours = range(max(hour_of(start), period.start), min(end, period.end), HOUR)
        yield Tariff(basis, period), hours


def reached_prices(basis: Basis, usage: Usage, start: int, end: int, now: int) -> dict[int, Price]:
    """Price each hour at the tiers reached when it began, or by now if it is to come."""
    prices = {}
    for tariff, hours in tariffs(basis, start, end):
        used = tariff.used(usage, min(hours.start, hour_of(now)))
        for hour in hours:
            if price := tariff.price(hour, used):
                prices[hour] = price
            if hour < hour_of(now):
                segment = tariff.segment_at(hour)
                used = used.plus(segment, usage.split(hour, segment.zones))
    return prices


def expected_prices(basis: Basis, usage: Usage, start: int, end: int) -> dict[int, Price]:
    """Price each hour at the tiers that its period is projected to end in."""
    pattern = Pattern.of(usage)
    prices: dict[int, Price] = {}
    for tariff, hours in tariffs(basis, start, end):
        used = tariff.used(pattern.complete(usage, tariff.period) if pattern else usage)
        prices |= {hour: price for hour in hours if (price := tariff.price(hour, used))}
    return prices
