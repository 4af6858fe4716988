"""What a price list's doubts mean for one household."""

from ..base.notes import Note, estimate, month_name, remark
from ..catalogue.prices import TERMS_LEFT_OUT, Caveat, PriceList
from ..catalogue.products import Product
from ..contract.terms import Terms
from .discounts import meets

# These leave the listed price a fact.
_REMARKS = {Caveat.SECOND_HAND, Caveat.CONDITION_UNSTATED, Caveat.CREDIT, Caveat.OTHER_CONDITION}
# With these a new contract may cost more than its list says. The rest can only make it cheaper.
_RISKS = {
    Caveat.DAILY_TIER,
    Caveat.FEE_UNKNOWN,
    Caveat.FULL_PRICE_UNKNOWN,
    Caveat.INCONSISTENT,
    Caveat.NAME_MATCHED,
    Caveat.ON_TIME_ONLY,
    Caveat.OWN_RULE,
    Caveat.SECOND_HAND,
}


def could_cost_more(price_list: PriceList, terms: Terms) -> bool:
    """Tell whether a household that signs on a list may pay more than we work out from it."""
    return any(
        caveat in _RISKS and _concerns(caveat, price_list, terms) for caveat in price_list.caveats
    )


def caveat_notes(
    product: Product, price_list: PriceList, terms: Terms, *, is_listed: bool
) -> list[Note]:
    """Return the notes on a list's prices, or on those that stand in for them."""
    name, month = product.title, month_name(price_list.start)
    notes = []
    for caveat in price_list.caveats:
        if caveat is Caveat.OWN_RULE and price_list.pasted_note:
            notes.append(
                estimate(
                    "prices_own_rule_quoted", note=price_list.pasted_note, product=name, month=month
                )
            )
        elif (is_listed or caveat in TERMS_LEFT_OUT) and _concerns(caveat, price_list, terms):
            notes.append(
                (remark if caveat in _REMARKS else estimate)(
                    f"prices_{caveat}", product=name, month=month
                )
            )
    promotions = (each for each in price_list.discounts if each.is_promotion)
    if terms.signed is None and any(meets(terms, each.needs) for each in promotions):
        key = "promotion_needs_start" if terms.was_signed else "promotion_left_out"
        notes.append(Note(key, is_estimate=terms.was_signed))
    return notes


def _concerns(caveat: Caveat, price_list: PriceList, terms: Terms) -> bool:
    met = [meets(terms, each.needs) for each in price_list.discounts]
    if price_list.class_a:
        met.append(terms.pays_on_time and terms.online_account)
    match caveat:
        case Caveat.ON_TIME_ONLY:
            return not terms.pays_on_time
        case Caveat.CLASS_B_UNKNOWN:
            return terms.pays_on_time != terms.online_account
        case Caveat.FULL_PRICE_UNKNOWN:
            return not met or not all(met)
        case Caveat.DISCOUNT_UNKNOWN | Caveat.CONDITION_UNSTATED:
            return any(met) if met else terms.pays_on_time or terms.direct_debit
    return True
