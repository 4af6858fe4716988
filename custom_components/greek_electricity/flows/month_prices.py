"""The prices of a month that the catalogue lacks."""

from datetime import date

from ..catalogue.model import Product
from ..contract.month_prices import needed_month_prices
from ..contract.terms import Terms
from .fields import Fields, figures


def month_price_fields(product: Product, terms: Terms, month: date) -> Fields:
    """Ask for the prices that this household's bill has."""
    needed = needed_month_prices(product, terms, month)
    return figures({**dict.fromkeys(needed, "€/kWh"), "fee": "€"}, required=needed)
