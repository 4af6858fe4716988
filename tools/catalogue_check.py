"""Reject overlaps, missing sources and impossible values in the catalogue."""

from collections.abc import Iterator
from dataclasses import fields
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
import re
import sys

from custom_components.greek_electricity.base.timeline import Dated, Timeline
from custom_components.greek_electricity.catalogue.loader import (
    DATA,
    CatalogueError,
    load_catalogue,
)
from custom_components.greek_electricity.catalogue.model import (
    Catalogue,
    Colour,
    Mechanism,
    PriceList,
    Product,
    Windows,
)

_WAIVABLE = {"transmission", "distribution", "power", "public_service"}
_WITHOUT_GAPS = ("transmission", "distribution", "levies", "taxes", "zones", "social")
_DISCOUNTED = ("class_a", "class_b", "on_time", "direct_debit", "promotion")
# Any figure not named here is per kWh, or a share, and so below 1.
_HIGHEST = {
    "alpha": 2,
    "broadcast_fee_year": 200,
    "limit": 5000,
    "limits": 5000,
    "multiplier": 2,
    "per_kva_year": 100,
    "per_kw_month": 50,
    "per_peak_kw_year": 1000,
    "public_service_limits": 10000,
}
_HIGHEST_FEE = 50


def find_faults(folder: Path = DATA) -> list[str]:
    """Return what is wrong with a catalogue."""
    try:
        catalogue = load_catalogue(folder)
    except CatalogueError as error:
        return [str(error)]
    faults: list[str] = []
    for field in fields(catalogue):
        if isinstance(rows := getattr(catalogue, field.name), Timeline):
            faults += _timeline(catalogue, field.name, rows)
    for product in catalogue.products.values():
        faults += _timeline(catalogue, f"{product.id} list", product.lists)
        faults += _timeline(catalogue, f"{product.id} mechanism", product.mechanisms)
        faults += (f"{product.id}: {fault}" for fault in _product(product))
    for row in catalogue.social:
        for each in filter(None, (row.a, row.b, row.c)):
            if not 0 < each.discount < 1 or set(each.waived) - _WAIVABLE:
                faults.append(f"social {row.start}: impossible class")
    return faults


def _timeline[T: Dated](catalogue: Catalogue, name: str, rows: Timeline[T]) -> Iterator[str]:
    for row in rows:
        yield from (f"{name} {row.start}: {fault}" for fault in _row(catalogue, row))
    for earlier, later in pairwise(rows):
        # A price list holds until the next one.
        end = earlier.start if isinstance(earlier, PriceList) else earlier.end
        if end is None or end >= later.start:
            yield f"{name} {later.start}: overlaps the row before it"
        elif name in _WITHOUT_GAPS and later.start - end > timedelta(days=1):
            yield f"{name} {later.start}: leaves a gap before it"


def _row(catalogue: Catalogue, row: Dated) -> Iterator[str]:
    if not (catalogue.sources.get(row.source) or row.source.startswith("https://")):
        yield f"the source {row.source!r} is not in sources.toml"
    # A bill looks its figures up once for each month.
    if row.start.day != 1 or (row.end and (row.end + timedelta(days=1)).day != 1):
        yield "does not hold for whole months"
    if row.end and row.end < row.start:
        yield "ends before it starts"
    if isinstance(row, Mechanism) and row.lower > row.upper:
        yield "the band is reversed"
    for field in fields(row):
        value = getattr(row, field.name)
        figures = value if isinstance(value, tuple) else (value,)
        highest = _HIGHEST.get(field.name, 1)
        if any(isinstance(each, Decimal) and not 0 <= each <= highest for each in figures):
            yield f"impossible {field.name}"
        if isinstance(value, Windows) and not _are_seasons(value):
            yield f"impossible {field.name}"


def _are_seasons(windows: Windows) -> bool:
    starts = [start for start, _ in windows.seasons]
    hours_exist = all(hours <= set(range(24)) for _, hours in windows.seasons)
    return hours_exist and starts[0] == (1, 1) and starts == sorted(set(starts))


def _product(product: Product) -> Iterator[str]:
    is_fixed = product.colour is Colour.BLUE
    if not re.fullmatch(r"[a-z0-9_]+_\d{4}_\d\d" if is_fixed else r"[a-z]+_[a-z0-9_]+", product.id):
        yield "the id does not follow the pattern"
    if not product.lists or product.lists[0].start != product.first_day.replace(day=1):
        yield "the first list is not of the first month"
    if not product.is_monthly and len(product.lists) != 1:
        yield "a fixed or dynamic product has one list; add a new version instead"
    for price_list in product.lists:
        yield from (f"{price_list.start}: {fault}" for fault in _prices(product, price_list))


def _prices(product: Product, price_list: PriceList) -> Iterator[str]:
    fee, *prices = listed = price_list.prices.figures
    if not 0 <= fee <= _HIGHEST_FEE or any(
        not 0 < price < 1 for price in prices if price is not None
    ):
        yield "impossible prices; they are in EUR/kWh, and the fee in EUR a month"
    if (price_list.limit is None) != (price_list.prices.above is None):
        yield "a limit and a price above it go together"
    if (price_list.multiplier is not None) != product.follows_market:
        yield "a multiplier and the colour orange go together"
    for name in _DISCOUNTED:
        if rates := getattr(price_list, name):
            for full, less in zip(listed, rates.figures, strict=True):
                if (full is None) != (less is None) or (full and not full / 3 <= less <= full):
                    yield f"{name} is no discount on the prices"


if __name__ == "__main__":
    sys.exit("\n".join(find_faults()) or None)
