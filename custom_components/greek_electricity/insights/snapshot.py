"""Everything that a supply shows at one moment."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from ..billing.bill import Bill, calculate_bill
from ..billing.calendar import FIVE_MINUTES, HOUR, ONE_DAY, Period, day_of, hour_of
from ..billing.contract import Basis
from ..billing.hourly import hourly_costs
from ..billing.money import ZERO, to_cents
from ..billing.notes import CannotPrice, Note
from ..billing.tariff import Limit, Price, Tariff
from ..billing.usage import Usage, Zone, zone_at
from .cheapest import ranked
from .history import past_costs
from .market_outlook import NextMonth, forecast_next_month
from .prices import expected_prices, reached_prices
from .projection import Projection, project
from .spikes import is_above


@dataclass(frozen=True)
class Outlook:
    """What changes on the hour, or when prices arrive."""

    basis: Basis
    hour: int
    prices: dict[int, Price]  # today and tomorrow
    expected: dict[int, Price]
    previous_bill: Bill | None
    previous_costs: dict[int, Decimal]
    projection: Projection | None
    next_month: NextMonth | None

    @property
    def today(self) -> date:
        """Return the Athens day."""
        return day_of(self.hour)

    @property
    def now(self) -> Price | None:
        """Return this hour's price."""
        return self.prices.get(self.hour)

    @property
    def next(self) -> Price | None:
        """Return the next hour's price."""
        return self.prices.get(self.hour + HOUR)

    def priced_hours(self, day: date) -> list[Price]:
        """Return the prices that are known of a day."""
        return [self.prices[hour] for hour in Period(day, day).hours() if hour in self.prices]

    def whole_day(self, day: date) -> list[Price]:
        """Return a day's prices, or none until all are known."""
        known = self.priced_hours(day)
        return known if len(known) == len(Period(day, day).hours()) else []

    def planning_prices(self, day: date) -> dict[int, Decimal]:
        """Return a whole day's expected prices."""
        return {price.start: self.expected[price.start].total for price in self.whole_day(day)}

    def cheapest_hours(self, day: date, count: int) -> list[int]:
        """Return a day's cheapest hours, in order of time."""
        return sorted(ranked(self.planning_prices(day))[:count])

    def is_among_cheapest(self, count: int) -> bool | None:
        """Tell whether this is one of today's cheapest hours."""
        hours = self.cheapest_hours(self.today, count)
        return self.hour in hours if hours else None

    def is_spike(self, threshold: Decimal) -> bool | None:
        """Tell whether the market is above a threshold in this hour."""
        return is_above(self.basis.market, threshold, self.hour)

    @property
    def will_pass_limit(self) -> bool | None:
        """Tell whether the projection passes a limit."""
        return self.projection.warning is not None if self.projection else None

    @property
    def zone(self) -> Zone:
        """Return the zone that this hour is counted in."""
        if not self.basis.contract.terms_on(self.today).dual_zone:
            return Zone.NORMAL
        return zone_at(self.basis.catalogue.zones, self.hour)

    @property
    def rank(self) -> int | None:
        """Return 1 in today's cheapest hour. Hours at one price share a rank."""
        if not (prices := self.planning_prices(self.today)):
            return None
        return 1 + sum(price < prices[self.hour] for price in prices.values())


@dataclass(frozen=True)
class Running:
    """What changes with each reading."""

    period: Period
    bill: Bill | None = None
    kwh: Decimal | None = None
    costs: dict[int, Decimal] | None = None
    cost_today: Decimal | None = None
    limits: tuple[Limit, ...] = ()  # those ahead, nearest first
    obstacles: tuple[Note, ...] = ()  # why there is no bill

    @property
    def next_limit(self) -> Limit | None:
        """Return the nearest limit."""
        return self.limits[0] if self.limits else None


@dataclass(frozen=True)
class Snapshot:
    """A supply at one moment."""

    usage: Usage
    outlook: Outlook
    running: Running


def take_snapshot(
    basis: Basis, usage: Usage, now: int, notes: tuple[Note, ...], outlook: Outlook | None = None
) -> Snapshot:
    """Work everything out, or only the running bill where the outlook still holds."""
    period = basis.contract.schedule.period_of(day_of(now))
    try:
        running = _running(basis, period, usage, now, notes)
    except CannotPrice as error:
        kwh = usage.total(period.hours(now)).of(None)
        running = Running(period, kwh=kwh, obstacles=(error.reason,))
    return Snapshot(usage, outlook or _outlook(basis, period, usage, now), running)


def _outlook(basis: Basis, period: Period, usage: Usage, now: int) -> Outlook:
    today = day_of(now)
    days = Period(today, today + ONE_DAY)
    previous, previous_costs = past_costs(basis, basis.contract.schedule.before(period), usage)
    try:
        projection = project(basis, period, usage, now)
    except CannotPrice:
        projection = None
    return Outlook(
        basis,
        hour_of(now),
        reached_prices(basis, usage, days.start, days.end, now),
        expected_prices(basis, usage, days.start, days.end),
        previous,
        previous_costs,
        projection,
        forecast_next_month(basis, today),
    )


def _running(
    basis: Basis, period: Period, usage: Usage, now: int, notes: tuple[Note, ...]
) -> Running:
    if usage.end is None:
        return Running(period, obstacles=tuple(usage.notes(period.start, now)))
    until = now - now % FIVE_MINUTES
    bill = calculate_bill(basis, period, usage, until)
    bill = replace(bill, notes=bill.notes + notes)
    costs = hourly_costs(bill, usage)
    today = Period(day_of(now), day_of(now))
    tariff = Tariff(basis, period)
    limits = tariff.limits_ahead(hour_of(now), tariff.used(usage, until))
    # A period begins at zero, but with readings that are days late that is no fact.
    is_known = usage.end >= period.start - HOUR
    return Running(
        period,
        bill,
        bill.used.of(None) if is_known else None,
        costs,
        to_cents(sum((costs.get(hour, ZERO) for hour in today.hours()), ZERO)),
        tuple(limits) if is_known else (),
    )
