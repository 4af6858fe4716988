"""Read the prices that a user types for a month that the catalogue lacks."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from ..base.typed_input import FEE, PRICE, InvalidInput, parse_fields
from ..catalogue.model import Product
from .terms import Terms

MONTH_PRICE_FIELDS = {"price": PRICE, "price_above": PRICE, "price_reduced": PRICE, "fee": FEE}
_RATE_OF = {"price": "normal", "price_above": "above", "price_reduced": "reduced", "fee": "fee"}


def needed_month_prices(product: Product, terms: Terms, month: date) -> list[str]:
    """Return the fields for the prices that this household's bill has."""
    last = product.lists.nearest(month).prices
    needed = ["price"]
    if last.above is not None:
        needed.append("price_above")
    if last.reduced is not None and terms.dual_zone:
        needed.append("price_reduced")
    return needed


def parse_month_prices(
    typed: Mapping[str, Any], product: Product, terms: Terms, month: date
) -> dict[str, str]:
    """Return the rates to store. A fee left out stays as it last was."""
    parsed = parse_fields(typed, MONTH_PRICE_FIELDS)
    for field in needed_month_prices(product, terms, month):
        if field not in parsed:
            raise InvalidInput("required", field)
    parsed.setdefault("fee", str(product.lists.nearest(month).prices.fee))
    return {_RATE_OF[field]: value for field, value in parsed.items()}
