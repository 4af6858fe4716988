"""Find the product that a row is about, and the colour of one that is new."""

from collections.abc import Collection, Iterable, Sequence
import re

from ..catalogue.products import Colour, Product
from .listing import Listing
from .names import ProductKey, name_words, product_key, supplier_of, unaccented

_VERSION = re.compile(r"\d\d\.\d\d")
_GREEN = "ειδικο"
_FIXED_WORDS = re.compile("blue|fix|stable|σταθερ")
_VARIABLE_WORDS = re.compile("yellow|κυμαινομεν")


def keys_of(product: Product) -> set[ProductKey]:
    """Return the keys of every name that a product is known by."""
    names = [(product.supplier, product.name), *((n.supplier, n.name) for n in product.register)]
    return {product_key(*name) for name in names}


def likely_renamed(
    listing: Listing, candidates: Iterable[Product], listed: Collection[ProductKey]
) -> Product | None:
    """Return the monthly product that a new name probably stands for.

    The names may differ by a version such as 08.26 at the end, or by one word at the start. A
    fixed product's new version is another product, and so is one listed beside the old name.
    """
    words = name_words(listing.supplier, listing.name)
    found = [
        product
        for product in candidates
        if product.is_monthly
        and product.lists
        and product.lists.nearest(listing.month).prices.fees[0] >= listing.rates.fees[0]
        and _is_drift(words, name_words(product.supplier, product.name))
        and keys_of(product).isdisjoint(listed)
    ]
    return found[0] if len(found) == 1 else None


def _is_drift(one: list[str], other: list[str]) -> bool:
    def unversioned(words: list[str]) -> str:
        return "".join(words[:-1] if _VERSION.fullmatch(words[-1]) else words)

    shorter, longer = sorted((one, other), key=len)
    return unversioned(one) == unversioned(other) or (len(shorter) > 1 and longer[1:] == shorter)


def likely_colour(months: Sequence[Listing], siblings: Iterable[Product]) -> Colour:
    """Tell a product's kind from its rows, as copied text has no colour.

    In doubt it is variable: a missing month is then asked for, and not silently carried on.
    """
    name = unaccented(months[0].name)
    if name.strip() == _GREEN:
        return Colour.GREEN
    if not all(each.is_priced for each in months) or _VARIABLE_WORDS.search(name):
        return Colour.YELLOW
    if _FIXED_WORDS.search(name):
        return Colour.BLUE
    if len(months) > 2:
        is_steady = len({each.rates.bands for each in months}) == 1
        return Colour.BLUE if is_steady else Colour.YELLOW
    family = _family(months[0].supplier, months[0].name)
    colours = {each.colour for each in siblings if _family(each.supplier, each.name) == family}
    return Colour.BLUE if colours == {Colour.BLUE} else Colour.YELLOW


def _family(supplier: str, name: str) -> tuple[str, str]:
    """Return a name up to its first number, which its versions share."""
    return supplier_of(supplier).slug, re.split(r"\d", product_key(supplier, name).name)[0]
