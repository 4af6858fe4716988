"""Answer questions about a supply, for the actions and the card."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial

from . import clock
from .billing.bill import Bill, calculate_bill
from .billing.calendar import DAY, HOUR, ONE_DAY, Period, add_months, day_of, hour_of, midnight
from .billing.contract import Basis
from .billing.money import ZERO
from .billing.notes import CannotPrice, Note, distinct, estimate
from .billing.tariff import Price
from .billing.usage import Usage, Volumes
from .coordinator import SupplyCoordinator
from .insights.cheapest import Plan, Span, find_cheapest
from .insights.comparison import Comparison, compare, last_year_of
from .insights.device_cost import DeviceCost, price_device
from .insights.history import past_bill
from .insights.prices import expected_prices, reached_prices
from .metering.meters import Meters, MeterSet
from .metering.reader import async_read, async_read_part_of_hour

# No product's prices are known further ahead than this.
_PLANNING_HORIZON = 7 * DAY


async def _async_off_loop[T](coordinator: SupplyCoordinator, calculate: Callable[[], T]) -> T:
    return await coordinator.hass.async_add_executor_job(calculate)


async def _async_with_market(coordinator: SupplyCoordinator, basis: Basis, days: Period) -> Basis:
    """Return the basis with the market prices that some days need, if they can be had."""
    if (first := coordinator.market_needed_from(days, basis)) is not None:
        await coordinator.feed.async_ensure(first, days.last)
    return replace(basis, market=coordinator.feed.prices)


def _check_products_existed(basis: Basis, days: Period) -> None:
    for span, terms in basis.contract.stints(days):
        product = terms.product
        if span.first < product.first_day:
            raise CannotPrice("before_product", product=product.title, date=product.first_day)
        if product.last_day and span.last > product.last_day:
            raise CannotPrice("after_product", product=product.title, date=product.last_day)


def _check_meter(coordinator: SupplyCoordinator) -> None:
    if not coordinator.settings.has_meter:
        raise CannotPrice("no_meter")


async def async_bill(
    coordinator: SupplyCoordinator, basis: Basis, period: Period, readings: Volumes | None
) -> Bill:
    """Price some days as one bill, from readings or else from the recorded usage."""
    _check_products_existed(basis, period)
    usage: Usage | Volumes
    if readings is None:
        _check_meter(coordinator)
        usage = await coordinator.async_read_usage(period.start, period.end)
        if not usage.touches(period):
            raise CannotPrice("no_usage")
    else:
        usage = readings
    basis = await _async_with_market(coordinator, basis, period)
    bill = await _async_off_loop(coordinator, partial(calculate_bill, basis, period, usage))
    return bill if readings else replace(bill, notes=bill.notes + coordinator.bill_notes)


async def async_past_bill(coordinator: SupplyCoordinator, back: int) -> tuple[Bill | None, bool]:
    """Return the bill of so many periods ago, and whether there is usage before it."""
    _check_meter(coordinator)
    basis, period = coordinator.basis, coordinator.data.running.period
    for _ in range(back):
        period = basis.contract.schedule.before(period)
    usage = await coordinator.async_read_usage(period.start, period.end)
    bill = await _async_off_loop(coordinator, partial(past_bill, basis, period, usage))
    existed = basis.contract.history[0].product.first_day < period.first
    return (
        bill and replace(bill, notes=bill.notes + coordinator.bill_notes),
        existed and usage.start is not None and usage.start < period.start,
    )


async def async_prices(coordinator: SupplyCoordinator, start: int, end: int) -> list[Price]:
    """Return the hours of a range that can be priced."""
    basis, now = coordinator.basis, clock.now()
    days = Period(day_of(start), day_of(end - 1))
    if days.first < day_of(now):
        await coordinator.feed.async_ensure(days.first, min(days.last, day_of(now)))
        basis = await _async_with_market(coordinator, basis, days)
    usage = await coordinator.async_read_usage(start, end)
    # Today always has a price, as the sensors do, if only an estimate.
    start = max(start, midnight(min(basis.contract.history[0].product.first_day, day_of(now))))
    if start >= end:
        return []
    prices = await _async_off_loop(
        coordinator, partial(reached_prices, basis, usage, start, end, now)
    )
    return list(prices.values())


async def async_cheapest(
    coordinator: SupplyCoordinator,
    seconds: int,
    earliest: int,
    latest: int | None,
    *,
    continuous: bool,
) -> tuple[Plan, bool, list[Note]]:
    """Plan a run. Also tell whether the whole window had prices, and what was estimated."""
    now = clock.now()
    tomorrow = day_of(max(now, earliest)) + ONE_DAY
    horizon = Period(tomorrow, tomorrow).end
    if coordinator.basis.product_on(tomorrow).follows_market:
        horizon += HOUR  # The exchange's day ends an hour after ours.
    end = min(latest or horizon, now + _PLANNING_HORIZON)

    def plan() -> tuple[Plan, bool, list[Note]]:
        if end <= earliest:
            raise CannotPrice("not_enough_prices")
        prices = expected_prices(basis, usage, earliest, end)
        totals = {hour: price.total for hour, price in prices.items()}
        found = find_cheapest(totals, seconds, (earliest, end), continuous=continuous)
        used = (hour for start, stop in found.spans for hour in range(hour_of(start), stop, HOUR))
        last = latest or max(prices) + HOUR
        complete = last <= max(prices) + HOUR and all(
            hour in prices for hour in range(hour_of(earliest), last, HOUR)
        )
        return (
            found,
            complete,
            [note for hour in used for note in prices[hour].notes],
        )

    basis, usage = coordinator.basis, coordinator.data.usage
    return await _async_off_loop(coordinator, plan)


async def async_compare(
    coordinator: SupplyCoordinator, span: Period | None, *, current: bool
) -> Comparison:
    """Compare every product over some days, by default the last year that has usage."""
    _check_meter(coordinator)
    today = clock.today()
    if span is None:
        # The usage may have stopped long ago, and the coordinator knows when.
        last = day_of(coordinator.data.usage.end or clock.now())
        days = Period(add_months(last, -12) - ONE_DAY, last)
        usage = await coordinator.async_read_usage(days.start, days.end)
        span = last_year_of(usage)
    else:
        usage = await coordinator.async_read_usage(span.start, span.end)
    if not usage.touches(span):
        raise CannotPrice("no_usage")
    # A month that a product lacks is estimated from the market of the months before.
    basis, priced = coordinator.basis, Period(today, today) if current else span
    monthly = [each for each in basis.catalogue.products.values() if each.mechanisms]
    await asyncio.gather(
        coordinator.feed.async_ensure(max(span.first, day_of(usage.start or 0)), span.last),
        *(
            _async_with_market(coordinator, each, priced)
            for each in (basis, *(basis.with_terms(product=product) for product in monthly))
        ),
    )
    return await _async_off_loop(
        coordinator, partial(compare, coordinator.basis, usage, span, today, current=current)
    )


async def async_device_cost(coordinator: SupplyCoordinator, source: str, span: Span) -> DeviceCost:
    """Price one statistic's energy over a time range."""
    hass, now = coordinator.hass, clock.now()
    start, end = span[0], min(span[1], now)
    days = Period(day_of(start), day_of(max(start, end - 1)))
    _check_products_existed(coordinator.basis, days)
    device = (await async_read(hass, Meters((MeterSet((source,)),)), (start, end), now)).usage
    if not (hours := [hour for hour in range(hour_of(start), end, HOUR) if device.knows(hour)]):
        raise CannotPrice("no_usage")
    notes = device.notes(start, end, running=end > now - HOUR)
    used: dict[int, Decimal] = {}
    for hour in hours:
        used[hour] = device.hours.get(hour, ZERO)
        first, last = max(start, hour), min(span[1], hour + HOUR)
        if last - first < HOUR and used[hour]:
            if (part := await async_read_part_of_hour(hass, source, first, last)) is None:
                part = used[hour] * (last - first) / HOUR
                notes.append(estimate("part_of_hour"))
            used[hour] = part
    basis = await _async_with_market(coordinator, coordinator.basis, days)
    supply = await coordinator.async_read_usage(start, end)
    cost = await _async_off_loop(coordinator, partial(price_device, basis, supply, used))
    return replace(cost, notes=distinct((*notes, *cost.notes)))
