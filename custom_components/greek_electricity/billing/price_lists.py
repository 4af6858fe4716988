"""Find a month's supply prices, in the order of trust: checked, pasted, typed, estimated."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from ..base.money import ZERO
from ..base.notes import CannotPrice, Note, estimate, month_name, remark
from ..catalogue.prices import PASTED, TYPED, Condition, PriceList, Rates
from ..catalogue.products import Product
from ..contract.terms import Terms
from .caveats import caveat_notes
from .discounts import class_rates, earned, taken_off
from .estimates import PASS_THROUGH, market_move, mechanism_shift
from .inputs import PricingInputs
from .mechanism import own_mechanism


class Trust(StrEnum):
    """Where a price comes from, the most trusted first."""

    CHECKED = "checked"
    PASTED = "pasted"
    TYPED = "typed"
    ESTIMATE = "estimate"


class Origin(NamedTuple):
    """The source and the date of a price."""

    trust: Trust
    # Of the list, or of the prices that an estimate starts from. A contract's own have none.
    month: date | None
    source: str
    pasted_on: date | None = None

    @classmethod
    def of(cls, listed: PriceList) -> Origin:
        """Return the origin of a list's prices."""
        if listed.source == TYPED:
            return cls(Trust.TYPED, None, TYPED)
        trust = Trust.PASTED if listed.source == PASTED else Trust.CHECKED
        return cls(trust, listed.start, listed.source, listed.pasted_on)


@dataclass(frozen=True)
class Offer:
    """One month's supply prices, as they apply to one household."""

    rates: Rates
    discount: Rates  # negative
    price_list: PriceList  # whose limits the rates step at
    origin: Origin
    mechanism: Decimal = ZERO  # only where it is not part of `rates`
    notes: tuple[Note, ...] = ()

    @property
    def first_price(self) -> Decimal:
        """Return what the first kWh costs."""
        return self.rates.bands[0] + self.discount.bands[0] + self.mechanism


def offer_for(
    pricing: PricingInputs,
    product: Product,
    terms: Terms,
    day: date,
    pass_through: Decimal = PASS_THROUGH,
) -> Offer:
    """Return the prices of a day."""
    month = day.replace(day=1)
    if not product.is_monthly:
        return _fixed_offer(pricing, product, terms, day)
    listed = product.lists.nearest(month)
    typed = pricing.contract.typed_months(product.id).get(month)
    if is_published(product, month):
        offer = _listed_offer(pricing, product, listed, terms, day)
        return _with_night_price(offer, typed) if typed else offer
    if typed and typed.bands:
        return _typed_offer(pricing, product, terms, day, month)
    if product.custom and product.mechanisms:
        offer = _listed_offer(pricing, product, listed, terms, day)
        mechanism, notes = own_mechanism(pricing.market, product, month)
        return replace(offer, mechanism=mechanism, notes=notes)
    if listed.start == month and listed.is_complete:
        return _listed_offer(pricing, product, listed, terms, day)
    return _estimated_offer(pricing, product, terms, day, pass_through)


def is_published(product: Product, month: date) -> bool:
    """Tell whether a month has a whole list, checked or pasted."""
    listed = product.lists.nearest(month)
    return listed.start == month and listed.is_final and not product.custom


def is_missing(pricing: PricingInputs, product: Product, month: date) -> bool:
    """Tell whether a month's prices have to be estimated."""
    is_computed = product.custom and product.mechanisms
    if is_computed or not product.is_monthly:
        return False
    return nearest_known_month(pricing, product, month) != month


def nearest_known_month(pricing: PricingInputs, product: Product, month: date) -> date | None:
    """Return the last month up to this one whose prices are known, or else the first."""
    typed = pricing.contract.typed_months(product.id)
    known = [typed_month for typed_month, rates in typed.items() if rates.bands]
    # Newest first, and no further than needed, as the older lists have to be unpacked.
    for listed in reversed(product.lists):
        if listed.is_complete:
            known.append(listed.start)
            if listed.start <= month:
                break
    return max((each for each in known if each <= month), default=min(known, default=None))


def _listed_offer(
    pricing: PricingInputs, product: Product, listed: PriceList, terms: Terms, day: date
) -> Offer:
    # At one day's prices, a promotion of some months would be counted for the whole year.
    discounts = earned(listed, terms, None if pricing.priced_at else day)
    return Offer(
        class_rates(listed, terms),
        taken_off(listed.prices, discounts),
        listed,
        Origin.of(listed),
        notes=tuple(caveat_notes(product, listed, terms, is_listed=True)),
    )


def _fixed_offer(pricing: PricingInputs, product: Product, terms: Terms, day: date) -> Offer:
    """Return the prices of the month in which the contract was signed."""
    lists, signed = product.lists, terms.signed
    listed = lists.nearest(signed or (date.min if terms.was_signed else day))
    offer = _listed_offer(pricing, product, listed, terms, day)
    month = month_name(listed.start)
    if terms.was_signed and signed is None and not _are_alike(lists):
        return replace(offer, notes=(*offer.notes, estimate("signing_unknown", month=month)))
    if signed and product.is_from_register:
        # An offer that is the same before and after a month is taken to have stood in it.
        after = next((each for each in lists if each.start >= signed.replace(day=1)), None)
        if after is None or listed.start > signed or not _are_alike((listed, after)):
            return replace(offer, notes=(*offer.notes, estimate("signing_unseen", month=month)))
    return offer


def _are_alike(lists: Iterable[PriceList]) -> bool:
    return len({(each.prices, each.discounts) for each in lists}) == 1


def _with_night_price(offer: Offer, typed: Rates) -> Offer:
    """Add a typed night price to a list that has none."""
    if offer.rates.reduced is not None or typed.reduced is None:
        return offer
    note = remark("night_price_typed", month=month_name(offer.price_list.start))
    return replace(
        offer, rates=replace(offer.rates, reduced=typed.reduced), notes=(*offer.notes, note)
    )


def _typed_offer(
    pricing: PricingInputs, product: Product, terms: Terms, day: date, month: date
) -> Offer:
    """Return typed prices, in the bands of the nearest list."""
    listed, months = product.lists.nearest(month), pricing.contract.typed_months(product.id)
    typed = months[month]
    # A fee that is left out stays as it last was, typed or listed.
    with_fee = [
        each for each in months if min(listed.start, month) <= each <= month and months[each].fees
    ]
    fees = months[max(with_fee)].fees * len(listed.prices.fees) if with_fee else listed.prices.fees
    rates = Rates(fees, _fitted(typed.bands, listed), typed.reduced)
    # Typed prices already have the class and the on-time discount in them.
    discounts = earned(listed, terms, day)
    apart = [each for each in discounts if Condition.DIRECT_DEBIT in each.needs]
    discount = taken_off(listed.prices, apart)
    if not with_fee:
        discount = replace(discount, fees=taken_off(listed.prices, discounts).fees)
    unknown = (ZERO,) * (len(rates.bands) - len(discount.bands))
    notes = [remark("prices_typed", month=month_name(month))]
    if len(typed.bands) < len(rates.bands):
        notes.append(estimate("prices_typed_partly", month=month_name(month)))
    return Offer(
        rates,
        replace(discount, bands=discount.bands + unknown),
        listed,
        Origin(Trust.TYPED, month, TYPED),
        notes=(*notes, *caveat_notes(product, listed, terms, is_listed=False)),
    )


def _estimated_offer(
    pricing: PricingInputs, product: Product, terms: Terms, day: date, pass_through: Decimal
) -> Offer:
    """Move the nearest known prices, and keep what is published of the month's own."""
    month = day.replace(day=1)
    if (known := nearest_known_month(pricing, product, month)) is None:
        raise CannotPrice("price_needed", product=product.title)
    typed = pricing.contract.typed_months(product.id).get(known)
    if typed and typed.bands and not is_published(product, known):
        last = _typed_offer(pricing, product, terms, day, known)
    else:
        last = _listed_offer(pricing, product, product.lists.nearest(known), terms, day)
        last = _with_night_price(last, typed) if typed else last
    newest = product.lists.nearest(month)
    own = last if newest.is_complete else _listed_offer(pricing, product, newest, terms, day)
    # The first bands of a product that is priced afterwards are fixed beforehand.
    kept = 0 if newest.is_complete else len(newest.prices.bands)
    shift, note = _shift_and_note(pricing, product, last, (known, month), pass_through)
    is_capped = newest.cap is not None and month <= (newest.cap_until or newest.start)

    def moved(price: Decimal) -> Decimal:
        return min(price + shift, newest.cap) if is_capped and newest.cap else price + shift

    bands = map(moved, _fitted(last.rates.bands, own.price_list)[kept:])
    off = _fitted(last.discount.bands, own.price_list)[kept:]
    reduced = last.rates.reduced and moved(last.rates.reduced)
    return Offer(
        Rates(own.rates.fees, (*own.rates.bands[:kept], *bands), reduced),
        Rates(own.discount.fees, (*own.discount.bands[:kept], *off), last.discount.reduced),
        own.price_list,
        Origin(Trust.ESTIMATE, known, last.origin.source),
        notes=(note, *caveat_notes(product, newest, terms, is_listed=False)),
    )


def _shift_and_note(
    pricing: PricingInputs,
    product: Product,
    last: Offer,
    months: tuple[date, date],
    pass_through: Decimal,
) -> tuple[Decimal, Note]:
    known, month = map(month_name, months)
    if product.is_ex_post and (move := market_move(pricing, product, *months)):
        price = last.rates.bands[-1] + last.discount.bands[-1]
        # However far the market falls, no supplier gives its energy away.
        shift = max(move.shift, -price / 2)
        low, high = (round(max(ZERO, price + shift + way * move.margin), 3) for way in (-1, 1))
        return shift, estimate("prices_ex_post", low=low, high=high, known=known, month=month)
    found = mechanism_shift(pricing, product, last.rates.bands[0], months, pass_through)
    return found or ZERO, estimate(
        "prices_carried" if found is None else "prices_adjusted", known=known, month=month
    )


def _fitted(bands: tuple[Decimal, ...], listed: PriceList) -> tuple[Decimal, ...]:
    """Return a figure for each band of a list, repeating the last where there are too few."""
    count = len(listed.limits) + 1
    return (*bands, *(bands[-1],) * count)[:count]
