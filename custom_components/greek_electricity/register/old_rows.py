"""Rows as they were filed until late 2024: a row for each band, and night prices in the notes."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
import re

from ..base.money import KWH_PER_MWH
from ..catalogue.prices import Rates
from .listing import Listing, Reason, Refusal

_UPPER_BAND = re.compile(r"\(\s*(?:>\s*(\d{1,4})|από την (\d{1,4})η)[^)]*\)")
_LOWER_BAND = re.compile(r"\(για τις πρώτες \d[^)]*\)")
_NIGHT_PRICE = re.compile(r"(?:[Νν]υχτεριν\D{1,45})(\d{1,3}(?:[.,]\d+)?) ?(?:€ ?/ ?)?([MΜk]Wh)")


def with_night_price(listing: Listing) -> Listing:
    """Move a night price from a row's notes into its prices."""
    full, discounted = listing.full, listing.discounted
    found = _NIGHT_PRICE.search(listing.notes)
    if not (found and full and discounted and listing.is_priced) or full.reduced is not None:
        return listing
    price = Decimal(found[1].replace(",", ".")) / (1 if found[2] == "kWh" else KWH_PER_MWH)
    return replace(
        listing,
        full=replace(full, reduced=price),
        discounted=replace(discounted, reduced=price),
        notes=listing.notes[: found.start()] + listing.notes[found.end() :],
    )


def is_upper_band(listing: Listing) -> bool:
    """Tell whether a row holds only the price above a limit."""
    return bool(_UPPER_BAND.search(listing.name))


def with_plain_name(listing: Listing) -> Listing:
    """Drop the words that say which band a row is."""
    name = _UPPER_BAND.sub("", _LOWER_BAND.sub("", listing.name))
    return listing if name == listing.name else replace(listing, name=" ".join(name.split()))


def join_bands(
    listings: Iterable[Listing], upper_bands: Iterable[Listing]
) -> tuple[list[Listing], list[Refusal]]:
    """Put each upper band into the row of its product and month."""
    joined, refused = {listing.key: listing for listing in listings}, []
    for upper in upper_bands:
        key, limit = with_plain_name(upper).key, _UPPER_BAND.search(upper.name)
        lower = joined.get(key)
        if not (lower and limit) or lower.limits or upper.limits or not lower.is_priced:
            refused.append(Refusal(upper.label, Reason.LONE_BAND))
            continue
        joined[key] = replace(
            lower,
            full=_with_band(lower.full, upper.full),
            discounted=_with_band(lower.discounted, upper.discounted),
            limits=(Decimal(limit[1] or int(limit[2]) - 1),),
        )
    return list(joined.values()), refused


def _with_band(lower: Rates | None, upper: Rates | None) -> Rates | None:
    return replace(lower, bands=lower.bands + upper.bands) if lower and upper else lower
