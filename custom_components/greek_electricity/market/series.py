"""Day-ahead prices in EUR/MWh. Moments are UTC epoch seconds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from types import MappingProxyType
from typing import Self

from .days import HOUR, ONE_DAY, QUARTER, day_of, days_between, interval_starts


@dataclass(frozen=True, slots=True)
class MarketDay:
    """Every price of one Central European day."""

    day: date
    source: str
    # As text, the quarter-hours take a fifteenth of the memory of Decimals.
    packed_prices: str
    hours: tuple[Decimal, ...]

    @classmethod
    def from_prices(cls, day: date, source: str, prices: Sequence[Decimal]) -> Self:
        """Build a day from all its hours or all its quarter-hours, in order."""
        hour_count = len(interval_starts(day, HOUR))
        if len(prices) == hour_count:
            hours = tuple(prices)
        elif len(prices) == 4 * hour_count:
            hours = tuple(_mean(prices[n : n + 4]) for n in range(0, len(prices), 4))
        else:
            raise ValueError(f"{len(prices)} prices do not fill the day {day}")
        return cls(day, source, " ".join(map(str, prices)), hours)

    @property
    def prices(self) -> list[Decimal]:
        """The prices as published: one a quarter-hour, or one an hour."""
        return [Decimal(price) for price in self.packed_prices.split()]


class MarketPrices:
    """An immutable snapshot of the known prices, safe to read from any thread."""

    __slots__ = ("_days", "_hours", "_month_means")

    def __init__(self) -> None:
        self._days: dict[date, MarketDay] = {}
        self._hours: dict[int, Decimal] = {}
        self._month_means: dict[date, Decimal | None] = {}

    @classmethod
    def from_intervals(cls, intervals: Iterable[tuple[int, int, Decimal]]) -> Self:
        """Build a snapshot from (start, minutes, price); days may be partial."""
        quarters = {
            moment: price
            for start, minutes, price in intervals
            for moment in range(start, start + minutes * 60, QUARTER)
        }
        snapshot = cls()
        for hour in {moment - moment % HOUR for moment in quarters}:
            if prices := _all_of(quarters, range(hour, hour + HOUR, QUARTER)):
                snapshot._hours[hour] = _mean(prices)
        for day in {day_of(hour) for hour in snapshot._hours}:
            if prices := _all_of(quarters, interval_starts(day, QUARTER)):
                snapshot._days[day] = MarketDay.from_prices(day, "given", prices)
        return snapshot

    def with_days(self, days: Iterable[MarketDay]) -> Self:
        """Return a new snapshot in which these days are added or replaced."""
        snapshot = type(self)()
        snapshot._days = self._days.copy()
        snapshot._hours = self._hours.copy()
        for day in days:
            snapshot._days[day.day] = day
            snapshot._hours.update(zip(interval_starts(day.day, HOUR), day.hours, strict=True))
        return snapshot

    @property
    def days(self) -> Mapping[date, MarketDay]:
        """The complete market days."""
        return MappingProxyType(self._days)

    def hour(self, start: int) -> Decimal | None:
        """Return the unrounded mean of an hour's quarter-hours."""
        return self._hours.get(start)

    def daily_mean(self, day: date) -> Decimal | None:
        """Return the mean of a complete Central European day."""
        known = self._days.get(day)
        return None if known is None else _mean(known.hours)

    def month_mean(self, month: date) -> Decimal | None:
        """Return a complete month's mean of daily means, in EUR/kWh to five places."""
        if month not in self._month_means:
            self._month_means[month] = self._compute_month_mean(month.replace(day=1))
        return self._month_means[month]

    def _compute_month_mean(self, first: date) -> Decimal | None:
        last = (first + timedelta(days=31)).replace(day=1) - ONE_DAY
        days = _all_of(self._days, days_between(first, last))
        if days is None:
            return None
        # Daily means do not terminate, and rounding them could tip an exact half.
        total = sum(Fraction(sum(day.hours)) / len(day.hours) for day in days)
        mean = Fraction(total, 1000 * len(days))
        return (Decimal(mean.numerator) / mean.denominator).quantize(
            Decimal("0.00001"), ROUND_HALF_UP
        )


def _mean(prices: Sequence[Decimal]) -> Decimal:
    return sum(prices, Decimal(0)) / len(prices)


def _all_of[K, V](known: Mapping[K, V], keys: Iterable[K]) -> list[V] | None:
    try:
        return [known[key] for key in keys]
    except KeyError:
        return None
