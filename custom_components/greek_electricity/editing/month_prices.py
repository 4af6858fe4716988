"""Check a month's typed prices, and store them."""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import callback

from ..base.notes import month_name
from ..base.typed_input import InvalidInput
from ..billing.typed_months import ProductMonth
from ..contract.month_prices import parse_month_prices, read_month_prices
from .editor import Editor


@callback
def async_save_month_prices(
    editor: Editor, month: ProductMonth, typed: Mapping[str, Any], *, is_confirmed: bool
) -> None:
    """Store a month's prices, or refuse them. A price far from its estimate is queried first."""
    if not month.asked:
        raise InvalidInput("month_is_published", month=month_name(month.month))
    figures = parse_month_prices(typed, month.required)
    if not is_confirmed and (far := month.far_from_estimate(read_month_prices(figures))):
        field, estimate = far
        shown = editor.wording.detail(round(estimate, 3))
        raise InvalidInput("far_from_estimate", field, value=typed[field], estimate=shown)
    editor.async_save(editor.stored.with_typed_prices(month.product.id, month.month, figures))
