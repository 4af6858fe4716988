"""The real settings that could make a bill differ. No figure is made up to fit."""

from decimal import Decimal
from itertools import combinations

from ..base.calendar import Period, add_months
from ..base.const import (
    CONF_BROADCAST_FEE,
    CONF_DIRECT_DEBIT,
    CONF_DUAL_ZONE,
    CONF_MUNICIPAL,
    CONF_ONLINE_ACCOUNT,
    CONF_PAYS_ON_TIME,
    CONF_POWER_KVA,
    CONF_PRODUCT,
    CONF_SOCIAL_TARIFF,
    SOCIAL_TARIFFS,
)
from ..base.money import ZERO, to_cents
from ..billing.inputs import PricingInputs
from ..billing.price_lists import is_published
from ..billing.rules.regulated import DAYS_A_YEAR
from ..catalogue.products import Product
from ..contract.paper_bills import PaperBill
from ..contract.terms import Terms
from .amounts import LINE_OF_RATE
from .trial import Cause

_USUAL_KVA = (8, 12, 15, 25, 35, 55)
_HIGHEST_RATE = 6  # EUR for each m² a year
_DISCOUNTS = (CONF_PAYS_ON_TIME, CONF_ONLINE_ACCOUNT, CONF_DIRECT_DEBIT)

type Causes = tuple[Cause, ...]


def discounts(terms: Terms) -> list[Causes]:
    """Return each discount switched, and each two of them."""
    switched = [Cause(key, not getattr(terms, key)) for key in _DISCOUNTS]
    return [*combinations(switched, 1), *combinations(switched, 2)]


def stated(terms: Terms, paper: PaperBill) -> Causes:
    """Return what the bill itself says of the supply, where the settings say otherwise."""
    causes = []
    if paper.used and paper.used.reduced and not terms.dual_zone:
        causes.append(Cause(CONF_DUAL_ZONE, True))
    if paper.power_kva and paper.power_kva != terms.power_kva:
        causes.append(Cause(CONF_POWER_KVA, paper.power_kva))
    if paper.municipal and (figures := _new_municipal_figures(terms, paper)):
        causes.append(Cause(CONF_MUNICIPAL, figures))
    return tuple(causes)


def powers(terms: Terms, paper: PaperBill) -> list[Causes]:
    """Return the other sizes that supplies come in, unless the bill prints its own."""
    sizes = () if paper.power_kva else map(Decimal, _USUAL_KVA)
    return [(Cause(CONF_POWER_KVA, kva),) for kva in sizes if kva != terms.power_kva]


def social_tariffs(terms: Terms) -> list[Causes]:
    """Return the other ΚΟΤ classes, or none."""
    return [
        (Cause(CONF_SOCIAL_TARIFF, each),) for each in SOCIAL_TARIFFS if each != terms.social_tariff
    ]


def products(pricing: PricingInputs, days: Period) -> list[Causes]:
    """Return the products whose prices are known for some days, the same supplier's first."""
    own, month = pricing.product_on(days.first), days.first.replace(day=1)

    def is_priced(product: Product) -> bool:
        if product is own or product.follows_market or not product.exists_on(days.first):
            return False
        if product.is_monthly:
            return product.lists.newest_start >= month and is_published(product, month)
        is_running = days.first < add_months(product.last_sold or month, product.term_months or 12)
        return is_running and product.lists[0].start <= days.first

    found = sorted(
        filter(is_priced, pricing.catalogue.products.values()),
        key=lambda each: (each.supplier != own.supplier, not each.is_monthly),
    )
    return [(Cause(CONF_PRODUCT, product.id),) for product in found]


def third_parties(terms: Terms, paper: PaperBill) -> list[Causes]:
    """Return the ΕΡΤ fee switched, the municipal figures that the bill implies, and both."""
    causes = [Cause(CONF_BROADCAST_FEE, not terms.broadcast_fee)]
    if not paper.municipal and (figures := _new_municipal_figures(terms, paper)):
        causes.insert(0, Cause(CONF_MUNICIPAL, figures))
    return [*combinations(causes, 1), *combinations(causes, 2)]


def _new_municipal_figures(terms: Terms, paper: PaperBill) -> dict[str, str] | None:
    """Return the figures that a bill prints, and the rates that it implies for a known area."""
    known = (
        {name: figure for name, figure in vars(terms.municipal).items() if figure is not None}
        if terms.municipal
        else {}
    )
    printed = {name: Decimal(figure) for name, figure in (paper.municipal or {}).items()}
    figures = known | printed
    if "area" not in figures:
        return None
    for rate, line in LINE_OF_RATE.items():
        if line in paper.printed and rate not in printed:
            per_rate = figures["area"] * paper.period.days / DAYS_A_YEAR
            if to_cents(figures.get(rate, ZERO) * per_rate) != paper.printed[line]:
                # Councils set their rates in whole cents.
                implied = to_cents(paper.printed[line] / per_rate)
                # One that more than doubles is likelier to be a mistake on the bill.
                if 0 <= implied <= (2 * figures[rate] if figures.get(rate) else _HIGHEST_RATE):
                    figures[rate] = implied
    return {name: str(figure) for name, figure in figures.items()} if figures != known else None
