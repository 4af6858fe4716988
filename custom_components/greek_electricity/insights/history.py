"""The bills and hourly costs of past periods."""

from dataclasses import dataclass
from decimal import Decimal

from ..billing.bill import Bill, calculate_bill
from ..billing.calendar import Period
from ..billing.contract import Basis
from ..billing.hourly import hourly_costs
from ..billing.notes import CannotPrice
from ..billing.usage import Usage


@dataclass(frozen=True)
class History:
    """Costs by hour."""

    costs: dict[int, Decimal]
    is_final: bool  # nothing in it was estimated or left out


def past_bill(basis: Basis, period: Period, usage: Usage) -> Bill | None:
    """Return a period's bill, unless it lacks usage or prices, or predates the product."""
    first_day = basis.contract.terms_on(period.last).product.first_day
    if first_day > period.last or not usage.touches(period):
        return None
    try:
        return calculate_bill(basis, period, usage)
    except CannotPrice:
        return None


def price_history(basis: Basis, usage: Usage, periods: list[Period]) -> History:
    """Price whole periods, leaving out those with no usage or no prices."""
    costs: dict[int, Decimal] = {}
    is_final = True
    for period in periods:
        if bill := past_bill(basis, period, usage):
            costs |= hourly_costs(bill, usage)
        is_final = is_final and bill is not None and not bill.estimated
    return History(costs, is_final)
