"""The cheapest time to run something."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from ..base.calendar import HOUR, Span, hour_of
from ..base.money import ZERO, to_price
from ..base.notes import CannotPrice


@dataclass(frozen=True)
class Plan:
    """When to run, and at what mean price."""

    spans: list[Span]
    average_price: Decimal


def find_cheapest(
    prices: Mapping[int, Decimal], seconds: int, window: Span, *, continuous: bool
) -> Plan:
    """Find the cheapest seconds in a window, among priced hours. Ties go to the earlier."""
    find = _one_run if continuous else _any_hours
    if not (spans := find(prices, seconds, window)):
        raise CannotPrice("not_enough_prices")
    cost = sum((cost_of(prices, span) for span in spans), ZERO)
    return Plan(spans, to_price(cost / seconds))


def ranked(prices: Mapping[int, Decimal]) -> list[int]:
    """Return hours from the cheapest to the dearest, the earlier first among equals."""
    return sorted(prices, key=lambda hour: (prices[hour], hour))


def pieces_of(span: Span) -> dict[int, Span]:
    """Cut a span at each hour."""
    start, end = span
    hours = range(hour_of(start), end, HOUR)
    return {hour: (max(start, hour), min(end, hour + HOUR)) for hour in hours}


def cost_of(prices: Mapping[int, Decimal], span: Span) -> Decimal:
    """Return a span's prices times their seconds."""
    return sum(
        (prices[hour] * (end - start) for hour, (start, end) in pieces_of(span).items()), ZERO
    )


def _one_run(prices: Mapping[int, Decimal], seconds: int, window: Span) -> list[Span]:
    # The cost is linear between hours, so the best run has an end on an edge.
    edges = {edge for piece in pieces_of(window).values() for edge in piece}
    runs = [
        (start, start + seconds)
        for start in sorted(edges | {edge - seconds for edge in edges})
        if window[0] <= start <= window[1] - seconds
    ]
    priced = [run for run in runs if pieces_of(run).keys() <= prices.keys()]
    return [min(priced, key=lambda run: cost_of(prices, run))] if priced else []


def _any_hours(prices: Mapping[int, Decimal], seconds: int, window: Span) -> list[Span]:
    pieces = pieces_of(window)
    chosen: list[Span] = []
    for hour in ranked({hour: prices[hour] for hour in pieces if hour in prices}):
        start, end = pieces[hour]
        if taken := min(seconds, end - start):
            chosen.append((start, start + taken))
            seconds -= taken
    return [] if seconds else joined(chosen)


def joined(pieces: Iterable[Span]) -> list[Span]:
    """Put spans in order, and join those that meet."""
    spans: list[Span] = []
    for start, end in sorted(pieces):
        spans.append((spans.pop()[0] if spans and spans[-1][1] == start else start, end))
    return spans
