"""Read a whole copied page."""

from dataclasses import dataclass
from datetime import date
from typing import Final

from ..base.typed_input import InvalidInput
from .listing import Listing, Refusal
from .other_pages import check_introduction
from .sections import read_sections
from .text import rows_of, tidy

CALCULATOR_URL: Final = "https://energycost.gr/υπολογισμός-τιμής-βάσει-κατανάλωσης-2/"
TABLE_URL: Final = "https://energycost.gr/καταχωρημένα-τιμολόγια-προμήθειας-η-3/"
# Room for the whole table, which has thousands of rows.
LONGEST_TEXT: Final = 3_000_000


@dataclass(frozen=True)
class Page:
    """What a page holds. Each of its rows is counted as priced, as unpriced or as refused."""

    listings: list[Listing]
    priced: int
    unpriced: int
    refused: list[Refusal]


def check_size(text: str) -> None:
    """Refuse a text that is too long to be the page."""
    if len(text) > LONGEST_TEXT:
        raise InvalidInput("paste_too_long", "text", highest=LONGEST_TEXT)


def read_page(text: str, today: date) -> Page:
    """Read the calculator or the table, or several copies one after another. This takes a while."""
    check_size(text)
    text = tidy(text)
    check_introduction(text)
    if not (rows := rows_of(text)):
        raise InvalidInput("paste_no_rows", "text")
    listings, unpriced, refused = read_sections(text, rows, today)
    return Page(listings, len(rows) - len(refused) - unpriced, unpriced, refused)
