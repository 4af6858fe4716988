"""When billing periods begin."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count

from ..base.calendar import ONE_DAY, Period, add_months

_DAYS_A_MONTH, _UNEVEN_DAYS = 30.4, 5


@dataclass(frozen=True)
class BillingCycle:
    """When billing periods begin."""

    day: int = 1
    months: int = 1
    anchor: date = date(2000, 1, 1)  # a period begins in this month
    # Boundaries that a paper bill moved, as (from, to), oldest first.
    moves: tuple[tuple[date, date], ...] = ()
    printed: tuple[Period, ...] = ()  # whole periods from paper bills, oldest first

    def period_of(self, day: date) -> Period:
        """Return the period that holds a day."""
        index = bisect_right(self.printed, Period(day, date.max))
        if index and day in self.printed[index - 1]:
            return self.printed[index - 1]
        period = self._regular_period_of(day)
        earliest = self.printed[index - 1].last + ONE_DAY if index else date.min
        latest = self.printed[index].first - ONE_DAY if index < len(self.printed) else date.max
        return Period(max(period.first, earliest), min(period.last, latest))

    def with_printed(self, periods: Sequence[Period]) -> BillingCycle:
        """Have some periods be exactly as printed, and the others fall in line with them."""
        cycle = self
        for months in {1, 2, 4} - {self.months}:
            if abs(periods[-1].days / months - _DAYS_A_MONTH) <= _UNEVEN_DAYS:
                cycle = replace(self, months=months, anchor=periods[0].first)
        for edge in sorted(
            {edge for each in periods for edge in (each.first, each.last + ONE_DAY)}
        ):
            cycle = cycle.moved_to(edge)
        return replace(cycle, printed=tuple(periods))

    def _regular_period_of(self, day: date) -> Period:
        anchor, on, moved = self.anchor, self.day, False
        following: tuple[date, date] | None = None
        for move in self.moves:
            if move[1] > day:
                following = move
                break
            anchor, on, moved = move[1], move[1].day, True

        def boundary(step: int) -> date:
            return add_months(anchor, step * self.months, on)

        def is_replaced(step: int) -> bool:
            if following is None or (moved and step <= 0):
                return False
            # An earlier move may have shifted this boundary since it was replaced.
            return (min(following) - boundary(step)).days < 14 * self.months

        distance = (day.year - anchor.year) * 12 + day.month - anchor.month
        step = next(
            step
            for step in count(distance // self.months, -1)
            if boundary(step) <= day and not is_replaced(step)
        )
        end = following[1] if following and is_replaced(step + 1) else boundary(step + 1)
        return Period(boundary(step), end - ONE_DAY)

    def before(self, period: Period) -> Period:
        """Return the period before another."""
        return self.period_of(period.first - ONE_DAY)

    def periods(self, first: date, last: date) -> Iterator[Period]:
        """Yield the whole periods that touch a range of days."""
        while first <= last:
            period = self.period_of(first)
            yield period
            first = period.last + ONE_DAY

    def cut(self, days: Period) -> list[Period]:
        """Cut some days wherever a period begins."""
        return [
            Period(max(days.first, period.first), min(days.last, period.last))
            for period in self.periods(days.first, days.last)
        ]

    def moved_to(self, day: date) -> BillingCycle:
        """Move the nearest boundary to a day. Later periods follow from it."""
        period = self.period_of(day)
        nearest = min(period.first, period.last + ONE_DAY, key=lambda edge: abs(edge - day))
        origins = {to: origin for origin, to in self.moves}
        origins[day] = origins.pop(nearest, nearest)
        moves = tuple((origins[to], to) for to in sorted(origins))
        return BillingCycle(self.day, self.months, self.anchor, moves)

    @property
    def billing_day(self) -> int:
        """Return the day of the month on which periods begin after the last moved boundary."""
        return self.moves[-1][1].day if self.moves else self.day

    def with_billing_day(self, day: int, since: date | None, today: date) -> BillingCycle:
        """Change the day on which periods begin, keeping any dates taken from paper bills."""
        if day == self.billing_day:
            return self
        if since is None and not self.moves:
            return replace(self, day=day)
        around = since or self.period_of(today).first
        candidates = (add_months(around, step, day) for step in (-1, 0, 1))
        # A shorter month would move every later period to its last day.
        exact = [candidate for candidate in candidates if candidate.day == day]
        return self.moved_to(min(exact, key=lambda candidate: abs(candidate - around)))

    def with_length(self, months: int, first: date | None) -> BillingCycle:
        """Have periods last so many months, with one of them beginning on a day."""
        if first is None or (months == self.months and self.period_of(first).first == first):
            return replace(self, months=months)
        # A later date from a paper bill would cut a longer period short.
        moves = tuple(move for move in self.moves if months == 1 or move[1] < first)
        if moves:
            return BillingCycle(self.day, months, first, moves).moved_to(first)
        # 30 November stands for the 31st, where that is the billing day.
        day = self.day if add_months(first, 0, self.day) == first else first.day
        return BillingCycle(day, months, first)
