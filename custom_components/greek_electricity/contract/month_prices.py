"""The prices that a user types for a month that the catalogue lacks."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ..base.typed_input import FEE, PRICE, InvalidInput, parse_fields
from ..catalogue.prices import Rates

MONTH_PRICE_FIELDS = {"price": PRICE, "price_above": PRICE, "price_reduced": PRICE, "fee": FEE}
# The name under which each field is stored.
STORED_AS = {"price": "normal", "price_above": "above", "price_reduced": "reduced", "fee": "fee"}


def parse_month_prices(typed: Mapping[str, Any], required: list[str]) -> dict[str, str]:
    """Return the figures to store."""
    parsed = parse_fields(typed, MONTH_PRICE_FIELDS)
    for field in required:
        if field not in parsed:
            raise InvalidInput("required", field)
    return {STORED_AS[field]: value for field, value in parsed.items()}


def read_month_prices(stored: Mapping[str, str]) -> Rates:
    """Read stored figures. There may be only a night price, and no fee."""

    def figures(*names: str) -> tuple[Decimal, ...]:
        return tuple(Decimal(stored[name]) for name in names if name in stored)

    return Rates(figures("fee"), figures("normal", "above"), next(iter(figures("reduced")), None))
