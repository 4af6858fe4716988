"""Read a copied page's rows, heading by heading."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
import re

from .checks import calculator_kwh, fault_of, gives_total
from .listing import Listing, Reason, Refusal, updated
from .old_rows import is_upper_band, join_bands, with_night_price, with_plain_name
from .other_pages import check_names
from .rows import Layout, ReadRow, read_row
from .text import RawRow

_HEADING = re.compile(
    r"Ονομασία\sΤιμολογίου\s(Πάγιο\s\(€/μήνα\)\sΤελική[^)]{1,40}\)\s)?(Πάγιο\sμε\sΈκπτωση)?"
)
_ROWS_TRIED = 30


def read_sections(
    text: str, rows: Sequence[RawRow], today: date
) -> tuple[list[Listing], int, list[Refusal]]:
    """Return the listings, the number of rows that have no price, and the rows refused."""
    listings: list[Listing] = []
    refused: list[Refusal] = []
    unpriced = 0
    for heading, layout, section in _sections(text, rows):
        read = _read_section(heading, layout, section, refused)
        usable = _as_products(read, today, refused)
        if layout is not Layout.TABLE and _HEADING.search(heading) and section[-1].is_before_footer:
            usable = _on_whole_page(usable, section)
        usable_keys = {listing.key for listing in usable}
        unpriced += sum(
            not row.is_priced and with_plain_name(row).key in usable_keys for row in read
        )
        listings += usable
    return updated((), listings), unpriced, refused


def _on_whole_page(listings: Sequence[Listing], rows: Sequence[RawRow]) -> list[Listing]:
    """Mark the listings of each supplier whose every row became one."""
    lost = Counter(row.supplier for row in rows) - Counter(each.supplier for each in listings)
    return [replace(each, is_on_whole_page=each.supplier not in lost) for each in listings]


def _sections(text: str, rows: Sequence[RawRow]) -> Iterator[tuple[str, Layout, list[RawRow]]]:
    """Yield the rows under each heading, with the text above them and their layout."""
    headings = [match for match in _HEADING.finditer(text) if match[1] or match[2]]
    starts = [match.start() for match in headings]
    sections: dict[int, list[RawRow]] = defaultdict(list)
    for row in rows:
        sections[bisect(starts, row.begins)].append(row)
    for number, section in sections.items():
        above = text[max(0, section[0].begins - 1000) : section[0].begins]
        if not number:
            yield above, _likeliest_layout(section), section
        elif not (heading := headings[number - 1])[2]:
            yield above, Layout.CALCULATOR, section
        else:
            yield above, Layout.TABLE if heading[1] else Layout.CALCULATOR_DISCOUNTED, section


def _likeliest_layout(rows: Sequence[RawRow]) -> Layout:
    return max(
        Layout, key=lambda layout: sum(bool(read_row(row, layout)) for row in rows[:_ROWS_TRIED])
    )


def _read_section(
    heading: str, layout: Layout, rows: Sequence[RawRow], refused: list[Refusal]
) -> list[Listing]:
    """Return the rows that can be read and that give their totals. Add the others to `refused`."""
    read: list[ReadRow] = []
    for row in rows:
        if found := read_row(row, layout):
            read.append(found)
        else:
            refused.append(Refusal(row.label, Reason.UNREADABLE))
    check_names(found.listing for found in read)
    kwh = calculator_kwh(heading, read)
    listings = []
    for found in read:
        if kwh and not gives_total(found, *kwh):
            refused.append(Refusal(found.listing.label, Reason.WRONG_TOTAL))
        else:
            listings.append(with_night_price(found.listing))
    return listings


def _as_products(rows: Sequence[Listing], today: date, refused: list[Refusal]) -> list[Listing]:
    """Return one listing for each product and month. Add the rows left over to `refused`."""
    by_key: dict[object, list[Listing]] = defaultdict(list)
    for row in rows:
        by_key[(row if is_upper_band(row) else with_plain_name(row)).key].append(row)
    single = []
    for copies in by_key.values():
        if len({(each.full, each.discounted, each.limits) for each in copies}) == 1:
            single.append(copies[0])
        else:
            refused += (Refusal(each.label, Reason.LISTED_TWICE) for each in copies)
    joined, lone = join_bands(
        (with_plain_name(row) for row in single if not is_upper_band(row)),
        filter(is_upper_band, single),
    )
    refused += lone
    listings = []
    for listing in joined:
        if fault := fault_of(listing, today):
            refused.append(Refusal(listing.label, fault))
        else:
            listings.append(replace(listing, pasted_on=today))
    return listings
