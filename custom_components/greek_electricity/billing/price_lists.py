"""Find the supplier's prices for a month, and what one household pays of them."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from ..base.calendar import add_months
from ..base.money import ZERO, to_price
from ..base.notes import Note, estimate, month_name, remark
from ..catalogue.model import Caveat, PriceList, Product, Rates
from ..contract.terms import Terms
from .inputs import PricingInputs
from .mechanism import FIRST_MONTH, mechanism_of

# The share of a change in the mechanism that reaches the final price, because the
# promotion absorbs the rest. scripts/backtest fits it.
PASS_THROUGH = Decimal("0.2")


@dataclass(frozen=True)
class Offer:
    """One month's supply prices, as they apply to one household."""

    rates: Rates
    discount: Rates
    price_list: PriceList
    mechanism: Decimal = ZERO  # only where it is not part of `rates`
    notes: tuple[Note, ...] = ()


def offer_for(
    pricing: PricingInputs,
    product: Product,
    terms: Terms,
    month: date,
    pass_through: Decimal = PASS_THROUGH,
) -> Offer:
    """Return a month's prices: published, else typed by the user, else estimated."""
    price_list = product.lists.nearest(month)
    rates, discount = _for_household(price_list, terms)
    notes = _caveats(product, price_list, terms)
    if product.custom and product.mechanisms:
        return Offer(rates, discount, price_list, *_own_mechanism(pricing, product, month))
    if not product.is_monthly or price_list.start == month:
        return Offer(rates, discount, price_list, notes=notes)

    known = price_list.start
    typed = pricing.contract.typed_prices.get(product.id, {})
    if later := [day for day in typed if known < day <= month]:
        known = max(later)
        # Typed prices already have the class and the on-time discount in them.
        rates = typed[known]
        discount = _difference(price_list.prices, [_direct_debit(price_list, terms)])
    if known == month:
        note = remark("prices_typed", month=month_name(month))
        return Offer(rates, discount, price_list, notes=(note,))

    shift = _expected_shift(pricing, product, rates.normal, known, month, pass_through)
    note = estimate(
        "prices_carried" if shift is None else "prices_adjusted",
        month=month_name(month),
        known=month_name(known),
    )
    return Offer(rates.shifted(shift or ZERO), discount, price_list, notes=(note,))


def is_missing(pricing: PricingInputs, product: Product, month: date) -> bool:
    """Tell whether a month's prices are neither published nor typed."""
    return (
        product.is_monthly
        and product.lists.nearest(month).start != month
        and month not in pricing.contract.typed_prices.get(product.id, {})
    )


def _expected_shift(
    pricing: PricingInputs,
    product: Product,
    price: Decimal,
    known: date,
    month: date,
    pass_through: Decimal,
) -> Decimal | None:
    """Estimate how far the final price moved between two months."""
    if not product.mechanisms or month < FIRST_MONTH:
        return None
    before = mechanism_of(product, pricing.market, known)
    now = mechanism_of(product, pricing.market, month)
    if before is None or now is None:
        return None
    change = now - before
    shift = pass_through * change
    if (base := product.lists.nearest(known).base) is not None:
        # A promotion can shrink to nothing, but no further.
        shift = min(shift, change + max(ZERO, base + before - price))
    return to_price(max(shift, -price))


def _own_mechanism(
    pricing: PricingInputs, product: Product, month: date
) -> tuple[Decimal, tuple[Note, ...]]:
    """Compute the mechanism of a custom product, falling back on the month before."""
    charge = mechanism_of(product, pricing.market, month)
    name = month_name(month)
    if charge is None:
        earlier = mechanism_of(product, pricing.market, add_months(month, -1))
        key = "mechanism_left_out" if earlier is None else "mechanism_carried"
        return earlier or ZERO, (estimate(key, month=name),)
    if month >= FIRST_MONTH and product.mechanisms.on(month) is None:
        return charge, (estimate("mechanism_unconfirmed", month=name),)
    return charge, ()


def _direct_debit(price_list: PriceList, terms: Terms) -> Rates | None:
    until = price_list.promotion_until
    too_late = until and terms.signed and terms.signed > until
    return price_list.direct_debit if terms.direct_debit and not too_late else None


def _for_household(price_list: PriceList, terms: Terms) -> tuple[Rates, Rates]:
    """Return the rates on the bill's energy lines, and the discount off them."""
    by_class = None
    if terms.pays_on_time and terms.online_account:
        by_class = price_list.class_a
    elif terms.pays_on_time or terms.online_account:
        by_class = price_list.class_b
    discounted = [
        price_list.promotion,
        price_list.on_time if terms.pays_on_time else None,
        _direct_debit(price_list, terms),
    ]
    return by_class or price_list.prices, _difference(price_list.prices, discounted)


def _difference(prices: Rates, discounted: list[Rates | None]) -> Rates:
    """Add up what each set of discounted rates takes off the prices, as negative rates."""
    off = [ZERO] * 4
    for rates in filter(None, discounted):
        for index, (full, less) in enumerate(zip(prices.figures, rates.figures, strict=True)):
            if full is not None and less is not None:
                off[index] += less - full
    return Rates(*off)


def _caveats(product: Product, price_list: PriceList, terms: Terms) -> tuple[Note, ...]:
    caveat = price_list.caveat
    if caveat is None or (caveat is Caveat.ON_TIME_ONLY and terms.pays_on_time):
        return ()
    note = estimate(f"prices_{caveat}", product=product.title, month=month_name(price_list.start))
    return (replace(note, is_estimate=caveat is not Caveat.SECOND_HAND),)
