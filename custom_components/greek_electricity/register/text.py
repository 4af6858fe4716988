"""Cut a copied page into rows, whatever the browser or the spreadsheet did to it."""

from collections.abc import Iterator
import csv
from itertools import batched
import re
from typing import NamedTuple
import unicodedata

from .names import SUPPLIERS, known_supplier

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"
)
_CSV = re.compile(r'([,;]) ?"?(?:Έτος"?\s*(?:\1|\n)|20\d\d"?\1 ?"?\d\d?"?\1)')
# How each heading begins, in the page's own order.
_COLUMNS = (
    *("Πάροχος", "Έτος", "Μήνας", "Ονομασία", "Πάγιο (", "Τελική Τιμή Προμήθειας ("),
    *("Πάγιο με", "Προϋπόθεση Έκπτωσης Παγίου", "Τελική Τιμή Προμήθειας με"),
    *("Προϋπόθεση Έκπτωσης Βασικής", "Διάρκεια", "Παρατηρήσεις", "Τελική"),
)
_WHOLE_NUMBER = re.compile(r"\d+[.,]0")
_FIGURE = re.compile(r"\d[.,]\d\d")
_YEAR_AND_MONTH = re.compile(r"(?<=\s)(\d{4})\s(\d\d?)(?=\s)")
_FOOTER = re.compile(r"Όλες\sοι\sαναρτημένες")
_SUPPLIER_CELL = re.compile(
    rf"\n({'|'.join(name for each in SUPPLIERS for name in each.spellings)})\n"
)
_LONGEST_SUPPLIER = 80
_MOST_WORDS = max(len(name.split()) for each in SUPPLIERS for name in each.spellings)


class RawRow(NamedTuple):
    """A row, cut after its month. A line break stands between cells, if anything does."""

    supplier: str
    year: int
    month: int
    rest: str
    begins: int  # where in the text

    @property
    def label(self) -> str:
        """Return enough of it to find it on the page."""
        month = f"{self.year} {self.month}" if self.year else ""
        return " ".join(f"{self.supplier} {month} {self.rest[:120]}".split())


def tidy(text: str) -> str:
    """Return a text with one line break between cells and one space between words."""
    lines = (unicodedata.normalize("NFC", _INVISIBLE.sub("", line)) for line in text.splitlines())
    if found := _CSV.search(text, 0, 20_000):
        cells = _csv_cells(lines, found[1])
    else:
        cells = (cell for line in lines for cell in line.split("\t"))
    return "\n".join(filter(None, map(_bare, cells))) + "\n"


def _csv_cells(lines: Iterator[str], delimiter: str) -> Iterator[str]:
    """Yield each record's cells, in the page's order if a heading says which is which."""
    records = csv.reader(
        (f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True
    )
    order: list[int] = []
    while True:
        try:
            record = next(records)
        except csv.Error:
            continue  # The row that this breaks is refused by name.
        except StopIteration:
            return
        if "Έτος" in map(str.strip, record):
            order = _page_order(record)
        yield from (record[at] for at in order if at < len(record)) if order else record


def _page_order(heading: list[str]) -> list[int]:
    """Return the positions of a heading's known columns, in the order of the page."""
    ranks = {
        position: rank
        for position, name in enumerate(heading)
        for rank, start in reversed(list(enumerate(_COLUMNS)))
        if _bare(name).startswith(start)
    }
    return sorted(ranks, key=ranks.__getitem__)


def _bare(cell: str) -> str:
    """Drop the quotes that a spreadsheet puts around a cell, or around its several lines."""
    cell = " ".join(cell.split())
    if _WHOLE_NUMBER.fullmatch(cell):
        return cell[:-2]
    if cell.startswith('"') and cell.endswith('"'):
        return cell[1:-1].replace('""', '"').strip()
    return cell.strip('"').strip() if cell.count('"') == 1 else cell


def rows_of(text: str) -> Iterator[RawRow]:
    """Yield the rows of a tidy text. Each begins with a supplier, a year and a month."""
    text = f"\n{text}"
    starts = [
        (match.start() - len(supplier) - 1, supplier, match)
        for match in _YEAR_AND_MONTH.finditer(text)
        if (supplier := _supplier_before(text, match))
    ]
    ends = [*(begins for begins, _, _ in starts[1:]), len(text)]
    if starts:
        yield from _undated(_SUPPLIER_CELL.split(text[: starts[0][0]])[1:], starts[0][0])
    for (begins, supplier, match), end in zip(starts, ends, strict=False):
        rest = _FOOTER.split(text[match.end() : end], 1)[0].strip()
        rest, *undated = _SUPPLIER_CELL.split(rest)
        yield RawRow(supplier, int(match[1]), int(match[2]), rest, begins)
        yield from _undated(undated, begins)


def _undated(suppliers_and_cells: list[str], begins: int) -> Iterator[RawRow]:
    """Yield the rows whose date is damaged, so that they are refused by name."""
    for supplier, cells in batched(suppliers_and_cells, 2, strict=True):
        if _FIGURE.search(cells):
            yield RawRow(supplier, 0, 0, cells, begins)


def _supplier_before(text: str, year: re.Match[str]) -> str | None:
    end = year.start() - 1
    cell = text[max(0, end - _LONGEST_SUPPLIER) : end].rpartition("\n")[2]
    # A note can end in a year too, but only a row has it in a cell of its own.
    if text[end] == "\n" and year[0][4] == "\n" and any(map(str.isalpha, cell)):
        return cell
    words = cell.split(" ")
    endings = (" ".join(words[-count:]) for count in range(_MOST_WORDS, 0, -1))
    known = next(
        (ending for ending in endings if ending[:1].isalpha() and known_supplier(ending)), None
    )
    is_capitals = cell.isupper() and len(words) <= _MOST_WORDS and not any(map(str.isdigit, cell))
    return known or (cell if is_capitals else None)
