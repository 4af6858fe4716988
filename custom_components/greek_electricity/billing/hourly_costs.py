"""Share a bill among its hours."""

from decimal import Decimal

from ..base.calendar import HOUR, ONE_DAY, midnight
from ..base.money import ZERO
from ..usage.model import Usage, Zone
from .application import Workings
from .bill import Bill
from .charges import tax_factor
from .segments import Segment

# What the bill's rounding adds or takes goes to its last hours. It changes with every
# kWh, and on all hours it would have the whole period rewritten each time.
ROUNDING_HOURS = 48
_STEP = Decimal("0.000001")


def hourly_costs(bill: Bill, usage: Usage) -> dict[int, Decimal]:
    """Return each hour's kWh at the period's effective rates, plus its fixed charges.

    The hours add up to the bill exactly.
    """
    costs = unrounded_costs(bill, usage)
    if last_hours := list(costs)[-ROUNDING_HOURS:]:
        spread_over(costs, last_hours, bill.total - sum(costs.values()))
    return costs


def spread_over(costs: dict[int, Decimal], hours: list[int], amount: Decimal) -> None:
    """Add an amount evenly to some hours' costs, losing none of it."""
    per_hour = (amount / len(hours)).quantize(_STEP)
    for hour in hours:
        costs[hour] += per_hour
    costs[hours[-1]] += amount - per_hour * len(hours)


def unrounded_costs(bill: Bill, usage: Usage) -> dict[int, Decimal]:
    """Return each hour's cost as if the bill rounded no line."""
    costs: dict[int, Decimal] = {}
    for segment in bill.workings.segments:
        normal, reduced = (_effective_rate(bill.workings, segment, zone) for zone in Zone)
        hourly_rates = _rates_by_hour(bill.workings, segment)
        daily = sum(
            charge.size * charge.rate / charge.per_days * tax_factor(charge.key, segment.taxes)
            for owner, charge in bill.workings.on_time
            if owner is segment
        )
        for day in segment.span.dates():
            start, end = midnight(day), midnight(day + ONE_DAY)
            per_second = Decimal(daily) / (end - start)
            for hour in range(start, min(end, bill.until), HOUR):
                used, by_hour = usage.split(hour, segment.zones), hourly_rates.get(hour, ZERO)
                costs[hour] = (
                    per_second * min(HOUR, bill.until - hour)
                    + used.normal * (normal + by_hour)
                    + used.reduced * (reduced + by_hour)
                ).quantize(_STEP)
    return costs


def _effective_rate(workings: Workings, segment: Segment, zone: Zone) -> Decimal:
    """Return what a zone's kWh cost on average under a segment's terms, with taxes."""
    volumes = workings.volumes[segment.part]
    return sum(
        (
            amount * tax_factor(key, owner.taxes) / volumes.of(owed_for)
            for owner, key, owed_for, amount in workings.on_volume
            if owner.part == segment.part and owed_for in (zone, None) and volumes.of(owed_for)
        ),
        ZERO,
    )


def _rates_by_hour(workings: Workings, segment: Segment) -> dict[int, Decimal]:
    """Return what a segment's charges by the hour add to a kWh in each, with taxes."""
    rates: dict[int, Decimal] = {}
    for owner, charge, hours, market_prices in workings.on_hours:
        if owner is segment:
            factor = tax_factor(charge.key, segment.taxes)
            for hour, price in zip(hours, market_prices, strict=True):
                rates[hour] = rates.get(hour, ZERO) + charge.rate_at(price) * factor
    return rates
