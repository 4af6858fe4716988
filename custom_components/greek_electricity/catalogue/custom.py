"""A user's own product, in the same shapes as the catalogue's."""

from collections.abc import Mapping
from dataclasses import fields
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from ..base.timeline import Timeline
from .model import Catalogue, Colour, Mechanism, OwnRates, PriceList, Product, Rates

CUSTOM_COLOURS = {
    "custom_fixed": Colour.BLUE,
    "custom_variable": Colour.YELLOW,
    "custom_dynamic": Colour.ORANGE,
}
# The catalogue products whose dated mechanism a custom one can follow.
MECHANISM_PRESETS = {"ppc_special": "ppc_g1", "ppc_myhome4all": "ppc_myhome4all"}
OWN_RATES = tuple(field.name for field in fields(OwnRates))
_SOURCE = "user"


def custom_product(catalogue: Catalogue, product_id: str, figures: Mapping[str, Any]) -> Product:
    """Build a product from the figures of the form, which holds numbers as text."""

    def number(key: str, within: Mapping[str, Any] = figures) -> Decimal | None:
        return None if within.get(key) is None else Decimal(str(within[key]))

    first_day = catalogue.default_product.first_day
    base = Rates(
        Decimal(figures["fee"]),
        Decimal(figures["price"]),
        number("price_above"),
        number("price_reduced"),
    )
    promotion, on_time = number("promotion") or Decimal(0), number("on_time_discount")
    price_list = PriceList(
        start=first_day,
        source=_SOURCE,
        prices=_less(base, promotion),
        on_time=_less(base, promotion + on_time) if on_time else None,
        limit=number("tier_limit"),
        whole_volume=figures.get("tier_mode") == "whole_volume",
        multiplier=number("multiplier"),
    )
    own_rates = figures.get("own_rates", {})
    return Product(
        id=product_id,
        supplier="",
        name=figures.get("name", ""),
        colour=CUSTOM_COLOURS[product_id],
        first_day=first_day,
        term_months=int(months) if (months := number("term_months")) else None,
        lists=Timeline([price_list]),
        mechanisms=_mechanisms(catalogue, figures, first_day),
        custom=True,
        own_rates=OwnRates(**{key: number(key, own_rates) for key in OWN_RATES}),
    )


def _less(rates: Rates, percent: Decimal) -> Rates:
    def cut(price: Decimal) -> Decimal:
        return (price * (1 - percent / 100)).quantize(Decimal("0.00001"), ROUND_HALF_UP)

    if not percent:
        return rates
    above, reduced = (rates.above and cut(rates.above), rates.reduced and cut(rates.reduced))
    return Rates(rates.fee, cut(rates.normal), above, reduced)


def _mechanisms(
    catalogue: Catalogue, figures: Mapping[str, Any], start: date
) -> Timeline[Mechanism]:
    choice = figures.get("mechanism")
    if choice in MECHANISM_PRESETS:
        return catalogue.products[MECHANISM_PRESETS[choice]].mechanisms
    if choice != "own":
        return Timeline()
    alpha, lower, upper = (Decimal(figures[key]) for key in ("alpha", "lower", "upper"))
    return Timeline([Mechanism(start=start, source=_SOURCE, alpha=alpha, lower=lower, upper=upper)])
