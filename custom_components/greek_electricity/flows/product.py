"""The choice of a product."""

from datetime import date
from typing import Any

from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import probatio as vol

from ..base.calendar import Period, add_months
from ..base.const import CONF_PRODUCT
from ..catalogue.custom import CUSTOM_COLOURS
from ..catalogue.model import Catalogue
from ..catalogue.products import Colour, Product
from ..editing.editor import Editor
from ..host import clock
from .fields import Fields

_DOTS = {Colour.GREEN: "🟢", Colour.YELLOW: "🟡", Colour.ORANGE: "🟠", Colour.BLUE: "🔵"}
_USUAL_TERM = 12


class _ProductSelector(SelectSelector):
    """Takes any text, as only such a list can be searched. The form refuses an unknown product."""

    def __init__(self, options: list[SelectOptionDict], catalogue: Catalogue) -> None:
        super().__init__(
            SelectSelectorConfig(
                options=options, mode=SelectSelectorMode.DROPDOWN, custom_value=True
            )
        )
        self._catalogue = catalogue

    def __call__(self, data: Any) -> str:
        return self._catalogue.id_of(super().__call__(data))


def can_be_on(product: Product, today: date) -> bool:
    """Tell whether a household can be on a product today."""
    if product.last_day and product.last_day < today:
        return False
    if product.last_sold is None:
        return True
    # A product that is no longer sold is listed for as long as it has customers.
    last_signed = Period.month_of(max(product.last_sold, product.lists.newest_start)).last
    return today < add_months(last_signed, product.term_months or _USUAL_TERM)


def product_selector(editor: Editor, *, with_past: bool, with_custom: bool) -> SelectSelector:
    """List products by supplier, the largest first, then by colour, then the custom ones."""
    catalogue, wording, today = editor.catalogue, editor.wording, clock.today()
    offered = [
        product for product in catalogue.products.values() if with_past or can_be_on(product, today)
    ]
    first = catalogue.default_product.supplier
    offered.sort(
        key=lambda product: (
            product.supplier != first,
            product.supplier.casefold(),
            not catalogue.is_on_sale(product),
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
        if with_custom
    ]
    return _ProductSelector(options, catalogue)


def product_field(editor: Editor, chosen: str | None) -> Fields:
    """Ask for a product. A supply that exists may be given one that it had long ago."""
    is_known = chosen in (*editor.catalogue.products, *CUSTOM_COLOURS)
    key = vol.Required(CONF_PRODUCT, default=chosen if is_known else vol.UNDEFINED)
    return {key: product_selector(editor, with_past=editor.entry is not None, with_custom=True)}
