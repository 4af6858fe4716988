"""Answer questions about a supply, for the actions and the card."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial

from ..base.calendar import DAY, HOUR, ONE_DAY, Period, add_months, athens_day, hour_of, midnight
from ..base.money import ZERO
from ..base.notes import CannotPrice, Note, distinct, estimate
from ..billing.bill import Bill, calculate_bill
from ..billing.inputs import PricingInputs
from ..billing.tariff import Price
from ..host import clock
from ..insights.cheapest import Plan, Span, find_cheapest
from ..insights.comparison import Comparison, compare, last_year_of
from ..insights.device_cost import DeviceCost, price_device
from ..insights.history import past_bill
from ..insights.prices import expected_prices, reached_prices
from ..recorder.reader import async_read, async_read_part_of_hour
from ..runtime.coordinator import SupplyCoordinator
from ..usage.meters import Meters, MeterSet
from ..usage.model import Usage, Volumes

# No product's prices are known further ahead than this.
_PLANNING_HORIZON = 7 * DAY


async def _async_off_loop[T](coordinator: SupplyCoordinator, calculate: Callable[[], T]) -> T:
    return await coordinator.hass.async_add_executor_job(calculate)


async def _async_with_market(
    coordinator: SupplyCoordinator, pricing: PricingInputs, days: Period
) -> PricingInputs:
    """Return the inputs with the market prices that some days need, if they can be had."""
    if (first := coordinator.market_needed_from(days, pricing)) is not None:
        await coordinator.feed.async_ensure(first, days.last)
    return replace(pricing, market=coordinator.feed.prices)


def _check_products_existed(pricing: PricingInputs, days: Period) -> None:
    for span, terms in pricing.contract.spans_by_terms(days):
        product = terms.product
        if span.first < product.first_day:
            raise CannotPrice("before_product", product=product.title, date=product.first_day)
        if product.last_day and span.last > product.last_day:
            raise CannotPrice("after_product", product=product.title, date=product.last_day)


def _check_meter(coordinator: SupplyCoordinator) -> None:
    if not coordinator.settings.has_meter:
        raise CannotPrice("no_meter")


async def async_bill(
    coordinator: SupplyCoordinator, pricing: PricingInputs, period: Period, readings: Volumes | None
) -> Bill:
    """Price some days as one bill, from readings or else from the recorded usage."""
    _check_products_existed(pricing, period)
    usage: Usage | Volumes
    if readings is None:
        _check_meter(coordinator)
        usage = await coordinator.async_read_usage(period.start, period.end)
        if not usage.touches(period):
            raise CannotPrice("no_usage")
    else:
        usage = readings
    pricing = await _async_with_market(coordinator, pricing, period)
    bill = await _async_off_loop(coordinator, partial(calculate_bill, pricing, period, usage))
    return bill if readings else replace(bill, notes=bill.notes + coordinator.bill_notes)


async def async_past_bill(coordinator: SupplyCoordinator, back: int) -> tuple[Bill | None, bool]:
    """Return the bill of so many periods ago, and whether there is usage before it."""
    _check_meter(coordinator)
    pricing, period = coordinator.pricing, coordinator.data.running.period
    for _ in range(back):
        period = pricing.contract.cycle.before(period)
    usage = await coordinator.async_read_usage(period.start, period.end)
    bill = await _async_off_loop(coordinator, partial(past_bill, pricing, period, usage))
    existed = pricing.contract.history[0].product.first_day < period.first
    return (
        bill and replace(bill, notes=bill.notes + coordinator.bill_notes),
        existed and usage.start is not None and usage.start < period.start,
    )


async def async_prices(coordinator: SupplyCoordinator, start: int, end: int) -> list[Price]:
    """Return the hours of a range that can be priced."""
    pricing, now = coordinator.pricing, clock.now()
    days = Period(athens_day(start), athens_day(end - 1))
    if days.first < athens_day(now):
        await coordinator.feed.async_ensure(days.first, min(days.last, athens_day(now)))
        pricing = await _async_with_market(coordinator, pricing, days)
    usage = await coordinator.async_read_usage(start, end)
    # Today always has a price, as the sensors do, if only an estimate.
    start = max(
        start, midnight(min(pricing.contract.history[0].product.first_day, athens_day(now)))
    )
    if start >= end:
        return []
    prices = await _async_off_loop(
        coordinator, partial(reached_prices, pricing, usage, start, end, now)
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
    tomorrow = athens_day(max(now, earliest)) + ONE_DAY
    horizon = Period(tomorrow, tomorrow).end
    if coordinator.pricing.product_on(tomorrow).follows_market:
        horizon += HOUR  # The exchange's day ends an hour after ours.
    end = min(latest or horizon, now + _PLANNING_HORIZON)

    def plan() -> tuple[Plan, bool, list[Note]]:
        if end <= earliest:
            raise CannotPrice("not_enough_prices")
        prices = expected_prices(pricing, usage, earliest, end)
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

    pricing, usage = coordinator.pricing, coordinator.data.usage
    return await _async_off_loop(coordinator, plan)


async def async_compare(
    coordinator: SupplyCoordinator, span: Period | None, *, current: bool
) -> Comparison:
    """Compare every product over some days, by default the last year that has usage."""
    _check_meter(coordinator)
    today = clock.today()
    if span is None:
        # The usage may have stopped long ago, and the coordinator knows when.
        last = athens_day(coordinator.data.usage.end or clock.now())
        days = Period(add_months(last, -12) - ONE_DAY, last)
        usage = await coordinator.async_read_usage(days.start, days.end)
        span = last_year_of(usage)
    else:
        usage = await coordinator.async_read_usage(span.start, span.end)
    if not usage.touches(span):
        raise CannotPrice("no_usage")
    # A month that a product lacks is estimated from the market of the months before.
    pricing, priced = coordinator.pricing, Period(today, today) if current else span
    monthly = [each for each in pricing.catalogue.products.values() if each.mechanisms]
    await asyncio.gather(
        coordinator.feed.async_ensure(max(span.first, athens_day(usage.start or 0)), span.last),
        *(
            _async_with_market(coordinator, each, priced)
            for each in (pricing, *(pricing.with_terms(product=product) for product in monthly))
        ),
    )
    return await _async_off_loop(
        coordinator, partial(compare, coordinator.pricing, usage, span, today, current=current)
    )


async def async_device_cost(coordinator: SupplyCoordinator, source: str, span: Span) -> DeviceCost:
    """Price one statistic's energy over a time range."""
    hass, now = coordinator.hass, clock.now()
    start, end = span[0], min(span[1], now)
    days = Period(athens_day(start), athens_day(max(start, end - 1)))
    _check_products_existed(coordinator.pricing, days)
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
    pricing = await _async_with_market(coordinator, coordinator.pricing, days)
    supply = await coordinator.async_read_usage(start, end)
    cost = await _async_off_loop(coordinator, partial(price_device, pricing, supply, used))
    return replace(cost, notes=distinct((*notes, *cost.notes)))
