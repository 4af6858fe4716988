"""Everything that a supply shows at one moment."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from ..base.calendar import FIVE_MINUTES, HOUR, ONE_DAY, Period, athens_day, hour_of
from ..base.money import ZERO, to_cents
from ..base.notes import CannotPrice, Note
from ..billing.bill import Bill, calculate_bill
from ..billing.hourly_costs import hourly_costs
from ..billing.inputs import PricingInputs
from ..billing.tariff import Limit, Price, Tariff
from ..usage.model import Usage, Zone, zone_at
from .cheapest import ranked
from .history import past_costs
from .market_outlook import NextMonth, forecast_next_month
from .prices import expected_prices, reached_prices
from .projection import Projection, project
from .spikes import is_above


@dataclass(frozen=True)
class HourlyFigures:
    """What changes on the hour, or when prices arrive."""

    pricing: PricingInputs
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
        return athens_day(self.hour)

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
        return is_above(self.pricing.market, threshold, self.hour)

    @property
    def will_pass_limit(self) -> bool | None:
        """Tell whether the projection passes a limit."""
        return self.projection.warning is not None if self.projection else None

    @property
    def zone(self) -> Zone:
        """Return the zone that this hour is counted in."""
        if not self.pricing.contract.terms_on(self.today).dual_zone:
            return Zone.NORMAL
        return zone_at(self.pricing.catalogue.zones, self.hour)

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
    hourly: HourlyFigures
    running: Running


def take_snapshot(
    pricing: PricingInputs,
    usage: Usage,
    now: int,
    notes: tuple[Note, ...],
    hourly: HourlyFigures | None = None,
) -> Snapshot:
    """Work everything out, or only the running bill where the hourly figures still hold."""
    period = pricing.contract.cycle.period_of(athens_day(now))
    try:
        running = _running(pricing, period, usage, now, notes)
    except CannotPrice as error:
        kwh = usage.total(period.hours(now)).of(None)
        running = Running(period, kwh=kwh, obstacles=(error.reason,))
    return Snapshot(usage, hourly or _hourly(pricing, period, usage, now), running)


def _hourly(pricing: PricingInputs, period: Period, usage: Usage, now: int) -> HourlyFigures:
    today = athens_day(now)
    days = Period(today, today + ONE_DAY)
    previous, previous_costs = past_costs(pricing, pricing.contract.cycle.before(period), usage)
    try:
        projection = project(pricing, period, usage, now)
    except CannotPrice:
        projection = None
    return HourlyFigures(
        pricing,
        hour_of(now),
        reached_prices(pricing, usage, days.start, days.end, now),
        expected_prices(pricing, usage, days.start, days.end),
        previous,
        previous_costs,
        projection,
        forecast_next_month(pricing, today),
    )


def _running(
    pricing: PricingInputs, period: Period, usage: Usage, now: int, notes: tuple[Note, ...]
) -> Running:
    if usage.end is None:
        return Running(period, obstacles=tuple(usage.notes(period.start, now)))
    until = now - now % FIVE_MINUTES
    bill = calculate_bill(pricing, period, usage, until)
    bill = replace(bill, notes=bill.notes + notes)
    costs = hourly_costs(bill, usage)
    today = Period(athens_day(now), athens_day(now))
    tariff = Tariff(pricing, period)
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
