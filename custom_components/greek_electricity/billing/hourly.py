"""Share a bill among its hours."""

from decimal import Decimal

from ..base.calendar import HOUR, ONE_DAY, midnight
from ..base.money import ZERO
from ..usage.model import Usage, Zone
from .bill import Bill, Workings
from .charges import tax_factor
from .indexed import indexed_rate
from .peaks import distribution_peak_rate, peak_hours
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
        own_rates = _rates_by_hour(bill, segment)
        daily = sum(
            charge.size * charge.rate / charge.per_days * tax_factor(charge.key, segment.taxes)
            for owner, charge in bill.workings.on_time
            if owner is segment
        )
        for day in segment.span.dates():
            start, end = midnight(day), midnight(day + ONE_DAY)
            per_second = Decimal(daily) / (end - start)
            for hour in range(start, min(end, bill.until), HOUR):
                used, own = usage.split(hour, segment.zones), own_rates.get(hour, ZERO)
                costs[hour] = (
                    per_second * min(HOUR, bill.until - hour)
                    + used.normal * (normal + own)
                    + used.reduced * (reduced + own)
                ).quantize(_STEP)
    return costs


def _effective_rate(workings: Workings, segment: Segment, zone: Zone) -> Decimal:
    """Return what a zone's kWh cost on average under a segment's terms, with taxes."""
    volumes = workings.volumes[segment.stint]
    return sum(
        (
            amount * tax_factor(key, owner.taxes) / volumes.of(owed_for)
            for owner, key, owed_for, amount in workings.on_volume
            if owner.stint == segment.stint and owed_for in (zone, None) and volumes.of(owed_for)
        ),
        ZERO,
    )


def _rates_by_hour(bill: Bill, segment: Segment) -> dict[int, Decimal]:
    """Return the rates that belong to single hours: the market's, and the network's peaks."""
    hours, rates = segment.span.hours(bill.until), {}
    if prices := bill.workings.market_prices.get(segment.span):
        factor, base = tax_factor("energy", segment.taxes), segment.offer.rates.normal
        for hour, price in zip(hours, prices, strict=True):
            rates[hour] = (base + indexed_rate(segment, price)) * factor
    peak = distribution_peak_rate(segment) * tax_factor("distribution", segment.taxes)
    for hour in peak_hours(segment, segment.distribution.peaks, hours):
        rates[hour] = rates.get(hour, ZERO) + peak
    return rates
