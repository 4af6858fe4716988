"""Recognise the regulator's calculators for gas and for businesses, which look just like ours."""

from collections import Counter
from collections.abc import Iterable
import re

from ..base.typed_input import InvalidInput
from .listing import Listing
from .names import unaccented

_GAS_INTRODUCTION = re.compile(r"καλύτερο\sτιμολόγιο\s(?:φυσικού\s)?αερίου", re.IGNORECASE)
# One supplier of electricity is called Φυσικό Αέριο, and may put that in a product's name.
_TELLING_WORDS = {
    "paste_is_gas": re.compile("gas|(?<!φυσικο )αερι"),
    "paste_is_business": re.compile(r"business|επαγγελμ|επιχειρ|kva|\bγ2[1-3]"),
}
# No household product has had such a name, and most on the other pages do.
_TELLING_SHARE = 0.1


def check_introduction(text: str) -> None:
    """Refuse a text that says that it is about gas."""
    if _GAS_INTRODUCTION.search(text):
        raise InvalidInput("paste_is_gas", "text")


def check_names(listings: Iterable[Listing]) -> None:
    """Refuse a table whose products are not household electricity.

    The table is judged whole, because a row such as «Ειδικό» is on every page, at other prices.
    """
    names = {(listing.supplier, listing.name) for listing in listings}
    pages = Counter(filter(None, (page_named_by(name) for _, name in names)))
    if pages and pages.total() >= _TELLING_SHARE * len(names):
        raise InvalidInput(pages.most_common(1)[0][0], "text")


def page_named_by(name: str) -> str | None:
    """Return the refusal for the page that a product's name belongs on, unless that is ours."""
    plain = unaccented(name)
    return next((key for key, words in _TELLING_WORDS.items() if words.search(plain)), None)
