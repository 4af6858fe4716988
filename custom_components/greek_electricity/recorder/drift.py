"""Spare the recorder a whole period's rows each time its effective rate creeps.

It creeps with every kWh above a marginal limit, and with every hour of a period that spans
months at different prices.
"""

from collections.abc import Mapping
from decimal import Decimal

from ..base.money import ZERO
from ..billing.hourly_costs import ROUNDING_HOURS, spread_over

_MOST_OF_AN_HOUR = Decimal("0.001")
_MOST_IN_ALL = Decimal("0.15")
# The rounding has these rewritten anyway. Two more lose their part as they grow older.
_ALWAYS_WRITTEN = ROUNDING_HOURS + 2
_LONGEST_DAY = 25


def without_drift(costs: dict[int, Decimal], stored: Mapping[int, Decimal]) -> dict[int, Decimal]:
    """Leave a running period's older hours as stored, while all are close to their cost.

    The hours of the day before take the difference, so the total and today stay exact.
    """
    hours = list(costs)
    older = {hour: stored.get(hour, ZERO) for hour in hours[:-_ALWAYS_WRITTEN]}
    drifts = {hour: costs[hour] - amount for hour, amount in older.items()}
    if (
        not older
        or sum(map(abs, drifts.values())) > _MOST_IN_ALL
        or any(abs(drift) > abs(costs[hour]) * _MOST_OF_AN_HOUR for hour, drift in drifts.items())
    ):
        return costs
    settled = costs | older
    spread_over(settled, hours[-ROUNDING_HOURS:-_LONGEST_DAY], sum(drifts.values(), ZERO))
    return settled
