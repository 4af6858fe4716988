"""Offers that a household has typed, and what else it has said about changing product."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ..base.const import CONF_SAVING_THRESHOLD, CONF_YEARLY_KWH
from ..base.typed_input import InvalidInput, Quantity, Unit, parse_choice
from ..catalogue.model import Catalogue
from .timeline import Values
from .typed_figures import parse_custom

MOST_OFFERS = 20
DEFAULT_SAVING_THRESHOLD = 100
ADVICE_FIGURES = {
    CONF_YEARLY_KWH: Quantity(200_000, 100, can_be_thousands=True, unit=Unit.KWH),
    CONF_SAVING_THRESHOLD: Quantity(10_000, 1, can_be_thousands=True, unit=Unit.EUROS),
}
_KINDS = ("fixed", "variable", "dynamic")
_ONLY_VARIABLE = {"mechanism", "promotion", "alpha", "lower", "upper"}


@dataclass(frozen=True, kw_only=True)
class AdviceSettings:
    """What the comparison of products has to go on, beside the usage."""

    offers: tuple[Values, ...] = ()  # each as a custom product's figures are stored
    yearly_kwh: Decimal | None = None
    compare_with: str | None = None
    saving_threshold: Decimal = Decimal(DEFAULT_SAVING_THRESHOLD)


def parse_offer(typed: object, catalogue: Catalogue) -> dict[str, Any]:
    """Return an offer's figures as they are stored. Its `kind` follows from them if left out."""
    if not isinstance(typed, Mapping):
        raise InvalidInput("unknown_figure", "offers", value=typed)
    figures = {key: value for key, value in typed.items() if value not in (None, "")}
    likely = (
        "dynamic"
        if "multiplier" in figures
        else "variable"
        if figures.keys() & _ONLY_VARIABLE
        else "fixed"
    )
    kind = parse_choice(figures.pop("kind", likely), "kind", _KINDS)
    if not str(figures.get("name", "")).strip():
        raise InvalidInput("required", "name")
    return parse_custom(f"custom_{kind}", figures, catalogue)


def name_key(name: str) -> str:
    """Return what tells one offer from another, which case and spacing do not."""
    return " ".join(name.split()).casefold()


def parse_offers(typed: object, catalogue: Catalogue) -> tuple[Values, ...]:
    """Read one offer, or a list of them."""
    listed = typed if isinstance(typed, list) else [typed]
    if len(listed) > MOST_OFFERS:
        raise InvalidInput("too_many_offers", "offers", highest=MOST_OFFERS)
    offers = tuple(parse_offer(offer, catalogue) for offer in listed)
    if len({name_key(offer["name"]) for offer in offers}) < len(offers):
        raise InvalidInput("offer_exists", "offers")
    return offers
