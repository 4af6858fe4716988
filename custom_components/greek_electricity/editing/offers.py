"""Check and store a household's offers, and the settings of its advice."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from homeassistant.core import callback

from ..base.const import (
    CONF_COMPARE_WITH,
    CONF_CONTRACT_START,
    CONF_CUSTOM,
    CONF_EFFECTIVE_FROM,
    CONF_EXIT_FEE,
    CONF_PRODUCT,
)
from ..base.typed_input import InvalidInput, parse_fields
from ..catalogue.custom import CUSTOM_COLOURS, custom_kind_of
from ..catalogue.model import Catalogue
from ..contract.edits import Edit
from ..contract.offers import ADVICE_FIGURES, MOST_OFFERS, TypedOffer, name_key
from ..contract.settings import read_terms
from ..contract.timeline import ContractTimeline, Values
from ..host import clock
from .editor import Editor

# The settings that belong to a contract, and not to the supply.
_CONTRACT_KEYS = (CONF_PRODUCT, CONF_CUSTOM, CONF_CONTRACT_START, CONF_EXIT_FEE)


@callback
def async_save_offer(editor: Editor, offer: TypedOffer, replaces: str) -> None:
    """Keep an offer. One of the same name is overwritten only if it is named as replaced."""
    stored = editor.stored
    others = offers_without(stored.offers, replaces, "replaces") if replaces else stored.offers
    if any(name_key(other["name"]) == offer.key for other in others):
        raise InvalidInput("offer_exists", "name")
    if len(others) >= MOST_OFFERS:
        raise InvalidInput("too_many_offers", highest=MOST_OFFERS)
    if slip := offer.likely_slip:
        raise InvalidInput("unlikely_figure", slip.field, value=editor.wording.detail(slip.value))
    editor.async_save(replace(stored, offers=(*others, offer.stored)))


def offers_without(offers: Sequence[Values], name: str, field: str) -> tuple[Values, ...]:
    """Return the offers but for the one of a name, which must be among them."""
    others = tuple(each for each in offers if name_key(each["name"]) != name_key(name))
    if len(others) == len(offers):
        raise InvalidInput("no_such_offer", field, value=name)
    return others


@callback
def async_sign(editor: Editor, day: date, product_id: str, offer_name: str | None) -> None:
    """Enter a product, or a kept offer, as a contract from a coming day that has no other."""
    if day < clock.today():
        raise InvalidInput("next_contract_in_past", CONF_EFFECTIVE_FROM)
    stored = editor.stored
    settings: Values = {CONF_PRODUCT: product_id}
    if offer_name:
        others = offers_without(stored.offers, offer_name, "offer")
        offer = next(offer for offer in stored.offers if offer not in others)
        figures = dict(TypedOffer.read(offer).figures)
        if not read_terms(stored.timeline.in_force(day)).dual_zone:
            figures.pop("price_reduced", None)  # The kept offer still has it.
        settings = {CONF_PRODUCT: custom_kind_of(figures), CONF_CUSTOM: figures}
    elif product_id in CUSTOM_COLOURS:
        raise InvalidInput("required", "offer")
    if (edit := Edit(day, settings)).overwrites(stored.timeline):
        raise InvalidInput("day_has_contract", CONF_EFFECTIVE_FROM)
    editor.async_save_timeline(editor.checked(edit))


@callback
def async_remove_next(editor: Editor, day: date) -> None:
    """Remove the contract that begins on a coming day, and keep that day's other changes."""
    timeline = editor.stored.timeline
    change = timeline.changes.get(day)
    if day < clock.today() or change is None or CONF_PRODUCT not in change.settings:
        raise InvalidInput("no_next_contract", CONF_EFFECTIVE_FROM)
    if rest := {key: value for key, value in change.settings.items() if key not in _CONTRACT_KEYS}:
        timeline = ContractTimeline({**timeline.changes, day: replace(change, settings=rest)})
    else:
        timeline = timeline.without(day)
    editor.async_save_timeline(timeline)


def with_advice(options: Values, typed: Values, catalogue: Catalogue) -> Values:
    """Return an entry's options with those that were typed. An empty one is removed."""
    given = parse_fields(typed, ADVICE_FIGURES)
    if product_id := catalogue.id_of(str(typed.get(CONF_COMPARE_WITH) or "")):
        if product_id not in catalogue.products:
            raise InvalidInput("unknown_product", CONF_COMPARE_WITH, product=product_id[:80])
        given[CONF_COMPARE_WITH] = product_id
    replaced = typed.keys() & {CONF_COMPARE_WITH, *ADVICE_FIGURES}
    return {key: value for key, value in options.items() if key not in replaced} | given
