"""The choice of a product."""

from datetime import date

from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)

from ..base.calendar import Period, add_months
from ..base.typed_input import InvalidInput
from ..catalogue.custom import CUSTOM_COLOURS
from ..catalogue.model import Catalogue, Colour, Product
from ..host.wording import Wording

_DOTS = {Colour.GREEN: "🟢", Colour.YELLOW: "🟡", Colour.ORANGE: "🟠", Colour.BLUE: "🔵"}
_USUAL_TERM = 12


def can_be_on(product: Product, today: date) -> bool:
    """Tell whether a household can be on a product today."""
    if product.last_day and product.last_day < today:
        return False
    if product.last_sold is None:
        return True
    last_signed = Period.month_of(product.last_sold).last
    return today < add_months(last_signed, product.term_months or _USUAL_TERM)


def product_selector(
    catalogue: Catalogue, wording: Wording, today: date, *, with_past: bool = False
) -> SelectSelector:
    """List products by supplier, the largest first, then by colour, then the custom ones."""
    offered = [
        product for product in catalogue.products.values() if with_past or can_be_on(product, today)
    ]
    first = catalogue.default_product.supplier
    offered.sort(
        key=lambda product: (
            product.supplier != first,
            product.supplier.casefold(),
            list(_DOTS).index(product.colour),
        )
    )

    def option(product_id: str, name: str, colour: Colour) -> SelectOptionDict:
        label = f"{_DOTS[colour]} {name} · {wording.label('colour', colour)}"
        return SelectOptionDict(value=product_id, label=label)

    options = [option(product.id, product.title, product.colour) for product in offered]
    options += [
        option(product_id, wording.label("custom_product", product_id), colour)
        for product_id, colour in CUSTOM_COLOURS.items()
    ]
    return SelectSelector(SelectSelectorConfig(options=options, mode=SelectSelectorMode.DROPDOWN))


def check_existed(
    catalogue: Catalogue, product_id: str, day: date, field: str, wording: Wording
) -> None:
    """Refuse a day before a product existed."""
    product = catalogue.products.get(product_id, catalogue.default_product)
    if day < product.first_day:
        raise InvalidInput("before_product", field, date=wording.detail(product.first_day))
