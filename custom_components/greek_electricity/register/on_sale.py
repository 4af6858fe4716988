"""Decide what a page takes off sale. Only the whole calculator shows that an offer is gone."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

from ..catalogue.model import Catalogue
from ..catalogue.products import Colour, Product
from .listing import Listing
from .notes import read_notes

# A calculator that was filtered has its closing line too, but fewer products, or fewer kinds.
_SMALLEST_SHARE = 2 / 3
_KINDS = {Colour.BLUE, Colour.GREEN, Colour.YELLOW}


class Sightings:
    """What some rows show of each product's sale, by product id."""

    def __init__(self) -> None:
        self._offered: set[str] = set()
        self._withdrawn: set[str] = set()
        self._on_whole_page: dict[date, set[str]] = defaultdict(set)
        self._on_partial_page: dict[date, set[str]] = defaultdict(set)

    def add(self, product_id: str, months: list[Listing]) -> None:
        """Take note of a product's rows, oldest first."""
        for row in months:
            if row.is_offered:
                self._offered.add(product_id)
                seen = self._on_whole_page if row.is_on_whole_page else self._on_partial_page
                seen[row.month].add(product_id)
        last = months[-1]
        if not last.is_offered and read_notes(last.name, last.notes).is_withdrawn:
            self._withdrawn.add(product_id)

    def applied(self, before: Catalogue, after: Catalogue) -> Catalogue:
        """Return the catalogue with the rows, in which what they merely lack is still on sale."""
        month = self._last_whole_month(before, after.products)
        unsure = {
            after.products[key].supplier
            for key in self._on_partial_page[month] & after.products.keys()
        }
        return keeping_on_sale(
            after,
            (
                key
                for key, product in after.products.items()
                if (key in before.products or key in self._offered)
                and key not in self._withdrawn
                and before.is_on_sale(product)
                and ((product.last_sold or month) >= month or product.supplier in unsure)
            ),
        )

    def _last_whole_month(self, before: Catalogue, products: Mapping[str, Product]) -> date:
        on_sale = sum(map(before.is_on_sale, before.products.values()))
        return max(
            (
                month
                for month, ids in self._on_whole_page.items()
                if len(ids) >= _SMALLEST_SHARE * on_sale
                and {products[key].colour for key in ids & products.keys()} >= _KINDS
            ),
            default=date.min,
        )


def keeping_on_sale(catalogue: Catalogue, product_ids: Iterable[str]) -> Catalogue:
    """Return a catalogue in which these products, and no others, outlast newer offers."""
    wanted, products = set(product_ids), dict(catalogue.products)
    for key, product in catalogue.products.items():
        plain = replace(product, stays_on_sale=False) if product.stays_on_sale else product
        is_needed = key in wanted and not catalogue.is_on_sale(plain)
        products[key] = replace(plain, stays_on_sale=True) if is_needed else plain
    return replace(catalogue, products=products)
