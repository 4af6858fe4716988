"""Share a bill among its hours."""

from decimal import Decimal

from .bill import Bill
from .calendar import HOUR, ONE_DAY, midnight
from .money import ZERO
from .usage import Usage, Zone

# What the bill's rounding adds or takes goes to its last hours. It changes with every
# kWh, and on all hours it would have the whole period rewritten each time.
ROUNDING_HOURS = 48
_STEP = Decimal("0.000001")


def hourly_costs(bill: Bill, usage: Usage) -> dict[int, Decimal]:
    """Return each hour's kWh at the period's effective rates, plus its fixed charges.

    The hours add up to the bill exactly.
    """
    workings = bill.workings

    def rate(stint: int, zone: Zone | None) -> Decimal:
        kwh = workings.volumes[stint].of(zone)
        return workings.on_volume[stint, zone] / kwh if kwh else ZERO

    costs: dict[int, Decimal] = {}
    for segment in workings.segments:
        normal, reduced = (
            rate(segment.stint, zone) + rate(segment.stint, None) for zone in Zone
        )
        for day in segment.span.dates():
            start, end = midnight(day), midnight(day + ONE_DAY)
            per_second = workings.daily[segment.span] / (end - start)
            for hour in range(start, min(end, bill.until), HOUR):
                used = usage.split(hour, segment.zones)
                costs[hour] = (
                    per_second * min(HOUR, bill.until - hour)
                    + used.normal * normal
                    + used.reduced * reduced
                    + workings.on_hour.get(hour, ZERO)
                ).quantize(_STEP)
    if last_hours := list(costs)[-ROUNDING_HOURS:]:
        rest = bill.total - sum(costs.values())
        each = (rest / len(last_hours)).quantize(_STEP)
        for hour in last_hours:
            costs[hour] += each
        costs[last_hours[-1]] += rest - each * len(last_hours)
    return costs
