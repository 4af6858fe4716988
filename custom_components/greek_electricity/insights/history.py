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
    priced: float  # the share of the periods that had the prices they need
    is_final: bool  # nothing in it was estimated or left out


def is_billable(basis: Basis, period: Period, usage: Usage) -> bool:
    """Tell whether a period has usage, and was not all before the product existed."""
    first_day = basis.contract.terms_on(period.last).product.first_day
    return first_day <= period.last and usage.touches(period)


def past_bill(basis: Basis, period: Period, usage: Usage) -> Bill | None:
    """Return a period's bill, if it is billable and its prices are known."""
    try:
        return (
            calculate_bill(basis, period, usage)
            if is_billable(basis, period, usage)
            else None
        )
    except CannotPrice:
        return None


def price_history(basis: Basis, usage: Usage, periods: list[Period]) -> History:
    """Price billable periods, leaving out those whose prices are unknown."""
    costs: dict[int, Decimal] = {}
    priced = exact = 0
    for period in periods:
        if bill := past_bill(basis, period, usage):
            costs |= hourly_costs(bill, usage)
            priced += 1
            exact += not bill.estimated
    return History(
        costs, priced / len(periods) if periods else 1, exact == len(periods)
    )
