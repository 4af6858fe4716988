"""Read one row, in any of the register's three layouts."""

from datetime import date
from decimal import Decimal
from enum import Enum, auto
from functools import cache
from itertools import takewhile
import re
from typing import NamedTuple

from ..catalogue.prices import Rates
from .cells import CELL, FIGURE, PRICE_CELL, Cell, read_cell, read_figure
from .listing import Listing
from .text import RawRow

_LONGEST_ROW = 4000
_LONGEST_NOTES = 1500
_LONGEST_TOTAL = 40
_ENDS_IN_TOTAL = re.compile(rf"\s{FIGURE}\Z")


class Layout(Enum):
    """The columns that a page has."""

    TABLE = auto()
    CALCULATOR = auto()
    CALCULATOR_DISCOUNTED = auto()


class ReadRow(NamedTuple):
    """A row's figures, and the calculator's own total of them."""

    listing: Listing
    total: Decimal | None


@cache
def _pattern(layout: Layout, gap: str) -> re.Pattern[str]:
    """Return a layout's pattern, for cells that a line break separates or only a space."""
    # A fee is told from the end of a name by its cents, where nothing else separates them.
    fee = CELL if gap == r"\n" else rf"(?=0\s?[KΚkκ]Wh|\d+[.,]\d\d\s){CELL}"
    full = rf"(?P<fee>{fee}){gap}(?P<price>{CELL}){gap}"
    discounted = (
        rf"(?P<less_fee>{fee}){gap}"
        rf"(?>(?:(?P<fee_condition>.{{1,700}}?){gap})??(?P<less_price>{PRICE_CELL}){gap})"
        rf"(?:(?P<price_condition>.{{1,900}}?){gap})??"
    )
    prices = {
        Layout.TABLE: full + discounted,
        Layout.CALCULATOR: full,
        Layout.CALCULATOR_DISCOUNTED: discounted,
    }[layout]
    term = r"(?P<term>[1-9]\d?|Αορίστου\sΔιάρκειας)"
    if layout is Layout.TABLE:
        end = rf"(?:{gap}(?P<notes>.*))?\Z"
    elif gap == r"\n":
        end = rf"\n(?:(?P<notes>.*?)\n)??(?P<total>{FIGURE})(?:\n|\Z)"
    else:
        end = rf"\s(?:(?P<notes>.*)\s)?(?P<total>{FIGURE})\Z"
    name = r"[^\n]{1,200}" if gap == r"\n" else r"[^\n]{1,200}?"
    # A name can end in something like a fee, such as 07.26, and then the real fee follows it.
    guard = "" if gap == r"\n" else r"(?![01]\d\.2\d\s\d+[.,]\d\d\s)"
    return re.compile(rf"(?P<name>{name}){gap}{guard}{prices}{term}{end}", re.DOTALL)


def read_row(row: RawRow, layout: Layout) -> ReadRow | None:
    """Return a row's figures, or None if they cannot be told."""
    text = row.rest[:_LONGEST_ROW]
    # Without its total, the pattern would search the notes again for each way to begin the row.
    can_end = layout is Layout.TABLE or _ENDS_IN_TOTAL.search(text[-_LONGEST_TOTAL:])
    for gap in (r"\n", r"\s") if can_end else (r"\n",):
        if match := _pattern(layout, gap).match(text):
            try:
                return _read(row, layout, match.groupdict(""))
            except ValueError:
                return None
    return None


def _read(row: RawRow, layout: Layout, cells: dict[str, str]) -> ReadRow:
    full, discounted = (
        (read_cell(cells[fee]), read_cell(cells[price])) if fee in cells else None
        for fee, price in (("fee", "price"), ("less_fee", "less_price"))
    )
    shown = full or discounted
    assert shown
    fees, prices = shown
    if len(fees.figures) <= len(fees.limits):
        raise ValueError("the fee is unknown")

    def words(name: str) -> str:
        return " ".join(cells.get(name, "").split())

    listing = Listing(
        supplier=row.supplier,
        name=cells["name"],
        month=date(row.year, row.month, 1),
        full=full and _rates(*full),
        discounted=discounted and _rates(*discounted),
        limits=prices.limits,
        whole_volume=prices.whole_volume,
        fee_limits=fees.limits,
        fee_condition=words("fee_condition"),
        price_condition=words("price_condition"),
        term_months=int(cells["term"]) if cells["term"].isdigit() else None,
        notes=words("notes")[:_LONGEST_NOTES],
        is_offered=layout is not Layout.TABLE,
    )
    return ReadRow(listing, read_figure(cells["total"]) if "total" in cells else None)


def _rates(fees: Cell, prices: Cell) -> Rates:
    # Suppliers file 0 for a price that is not known, and 0.001 for kWh that are free.
    bands = tuple(takewhile(bool, prices.figures))
    return Rates(fees.figures, bands, prices.night if len(bands) > len(prices.limits) else None)
