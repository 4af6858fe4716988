"""The bills and hourly costs of past periods."""

from decimal import Decimal

from ..base.calendar import Period
from ..base.notes import CannotPrice
from ..billing.bill import Bill, calculate_bill
from ..billing.hourly_costs import hourly_costs
from ..billing.inputs import PricingInputs
from ..usage.model import Usage


def is_billable(pricing: PricingInputs, period: Period, usage: Usage) -> bool:
    """Tell whether a period has usage, and was not all before the product existed."""
    first_day = pricing.product_of(pricing.contract.terms_on(period.last)).first_day
    return first_day <= period.last and usage.touches(period)


def past_costs(
    pricing: PricingInputs, period: Period, usage: Usage
) -> tuple[Bill | None, dict[int, Decimal]]:
    """Return a period's bill and hourly costs, where it can be priced."""
    if not is_billable(pricing, period, usage):
        return None, {}
    try:
        bill = calculate_bill(pricing, period, usage)
    except CannotPrice:
        return None, {}
    return bill, hourly_costs(bill, usage)
