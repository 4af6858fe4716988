"""The bills and hourly costs of past periods."""

from decimal import Decimal

from ..billing.bill import Bill, calculate_bill
from ..billing.calendar import Period
from ..billing.contract import Basis
from ..billing.hourly import hourly_costs
from ..billing.notes import CannotPrice
from ..billing.usage import Usage


def is_billable(basis: Basis, period: Period, usage: Usage) -> bool:
    """Tell whether a period has usage, and was not all before the product existed."""
    first_day = basis.contract.terms_on(period.last).product.first_day
    return first_day <= period.last and usage.touches(period)


def past_bill(basis: Basis, period: Period, usage: Usage) -> Bill | None:
    """Return a period's bill, if it is billable and its prices are known."""
    try:
        return calculate_bill(basis, period, usage) if is_billable(basis, period, usage) else None
    except CannotPrice:
        return None


def past_costs(
    basis: Basis, period: Period, usage: Usage
) -> tuple[Bill | None, dict[int, Decimal]]:
    """Return a period's bill and hourly costs, where it can be priced."""
    bill = past_bill(basis, period, usage)
    return bill, hourly_costs(bill, usage) if bill else {}
