"""The monthly market mechanism (μηχανισμός διακύμανσης)."""

from datetime import date
from decimal import Decimal

from ..base.calendar import add_months
from ..base.money import ZERO, to_price
from ..base.notes import Note, estimate, month_name
from ..catalogue.products import Mechanism, Product
from ..market.view import Market

FIRST_MONTH = date(2024, 1, 1)
# The latest market that is known stands in for so many months, which cover the year ahead.
MONTHS_CARRIED = 15


def mechanism(parameters: Mechanism, last_mean: Decimal, mean_before: Decimal) -> Decimal:
    """Return the charge per kWh that follows from the last two months' market means."""
    if parameters.lower <= last_mean <= parameters.upper:
        return ZERO
    limit = parameters.upper if last_mean > parameters.upper else parameters.lower
    return to_price(parameters.alpha * (last_mean - limit + last_mean - mean_before))


def mechanism_of(product: Product, market: Market, month: date) -> Decimal | None:
    """Return a month's mechanism, or None while the market means are unknown."""
    if month < FIRST_MONTH:
        return ZERO
    last = market.month_mean(add_months(month, -1))
    # The first month had no second term.
    before = last if month == FIRST_MONTH else market.month_mean(add_months(month, -2))
    if last is None or before is None:
        return None
    return mechanism(product.mechanisms.nearest(month), last, before)


def own_mechanism(
    market: Market, product: Product, month: date
) -> tuple[Decimal, tuple[Note, ...]]:
    """Compute the mechanism of a custom product, falling back on the last that is known."""
    charge = mechanism_of(product, market, month)
    name = month_name(month)
    if charge is None:
        months = (add_months(month, -back) for back in range(1, MONTHS_CARRIED))
        known = (mechanism_of(product, market, each) for each in months if each >= FIRST_MONTH)
        earlier = next((each for each in known if each is not None), None)
        key = "mechanism_left_out" if earlier is None else "mechanism_carried"
        return earlier or ZERO, (estimate(key, month=name),)
    if month >= FIRST_MONTH and product.mechanisms.on(month) is None:
        return charge, (estimate("mechanism_unconfirmed", month=name),)
    return charge, ()
