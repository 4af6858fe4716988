"""Find a month's supply prices, in the order of trust: checked, pasted, typed, estimated."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import islice
from operator import add
from typing import NamedTuple

from ..base.calendar import add_months
from ..base.money import ZERO
from ..base.notes import CannotPrice, Note, estimate, month_name, remark
from ..catalogue.prices import PASTED, TYPED, Condition, PriceList, Rates
from ..catalogue.products import Product
from ..contract.terms import Terms
from .caveats import caveat_notes
from .discounts import class_rates, earned, taken_off
from .estimates import MONTHS_LEARNT_FROM, KnownMonth, PriceModel, market_move
from .inputs import Lean, PricingInputs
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
        return self.price_in(0)

    def price_in(self, band: int) -> Decimal:
        """Return what a kWh costs in one of the bands."""
        return self.rates.bands[band] + self.discount.bands[band] + self.mechanism


def offer_for(pricing: PricingInputs, product: Product, terms: Terms, day: date) -> Offer:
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
        mechanism, notes = own_mechanism(pricing, product, month)
        return replace(offer, mechanism=mechanism, notes=notes)
    if listed.start == month and listed.is_complete:
        return _listed_offer(pricing, product, listed, terms, day)
    return _estimated_offer(pricing, product, terms, day)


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


def months_learnt_from(pricing: PricingInputs, product: Product, known: date) -> list[date]:
    """Return the months that an estimate rests on, oldest first and up to a known one."""
    typed = pricing.contract.typed_months(product.id)
    listed = (each.start for each in reversed(product.lists) if each.is_final)
    months = {
        known,
        *islice((month for month in listed if month < known), MONTHS_LEARNT_FROM),
        *(month for month, rates in typed.items() if rates.bands and month < known),
    }
    year_before = add_months(known, -12)
    return sorted(month for month in months if month >= year_before)[-MONTHS_LEARNT_FROM:]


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
    possible: Sequence[PriceList] = ()
    if terms.was_signed and signed is None and not _are_alike(lists):
        key, possible = "signing_unknown", lists
    elif signed and product.is_from_register:
        # An offer that is the same before and after a month is taken to have stood in it.
        after = next((each for each in lists if each.start >= signed.replace(day=1)), None)
        if after is None or listed.start > signed or not _are_alike((listed, after)):
            key, possible = "signing_unseen", (listed, after or listed)
    offer = _listed_offer(pricing, product, listed, terms, day)
    if not possible:
        return offer
    if pricing.lean:
        offers = (_listed_offer(pricing, product, each, terms, day) for each in possible)
        offer = max(offers, key=lambda each: pricing.lean * each.first_price)
    return replace(offer, notes=(*offer.notes, estimate(key, month=month_name(listed.start))))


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


def _estimated_offer(pricing: PricingInputs, product: Product, terms: Terms, day: date) -> Offer:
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
    model = _model(pricing, product, terms, known, own.price_list)
    move = market_move(pricing, product, known, month)
    cap = newest.cap if month <= (newest.cap_until or newest.start) else None
    before, off = (_fitted(each.bands, own.price_list) for each in (last.rates, last.discount))

    def moved(lean: Lean) -> list[Decimal]:
        """Return the bands, and then any night price, which moves as the first band does."""
        shifts = model.shifts(pricing, month, move, lean)
        night = [last.rates.reduced + shifts[0]] if last.rates.reduced else []
        prices = (*map(add, before, shifts, strict=True), *night)
        return [max(ZERO, min(price, cap or price)) for price in prices]

    prices, count = moved(pricing.lean), len(before)
    bands, reduced = prices[kept:count], last.rates.reduced and prices[-1]
    since, name = month_name(known), month_name(month)
    if move and product.is_ex_post:
        low, high = (round(moved(end)[count - 1] + off[-1], 3) for end in (Lean.LOW, Lean.HIGH))
        note = estimate("prices_ex_post", low=low, high=high, known=since, month=name)
    else:
        note = estimate("prices_adjusted" if move else "prices_carried", known=since, month=name)
    return Offer(
        Rates(own.rates.fees, (*own.rates.bands[:kept], *bands), reduced),
        Rates(own.discount.fees, (*own.discount.bands[:kept], *off[kept:]), last.discount.reduced),
        own.price_list,
        Origin(Trust.ESTIMATE, known, last.origin.source),
        notes=(note, *caveat_notes(product, newest, terms, is_listed=False)),
    )


def _model(
    pricing: PricingInputs, product: Product, terms: Terms, known: date, listed: PriceList
) -> PriceModel:
    """Return the model of the bands of a list, which serves each month after the known one."""
    if (key := (product, terms, known, listed.limits)) not in pricing.offers:
        history = [
            KnownMonth(month, _fitted(_known_prices(pricing, product, terms, month), listed))
            for month in months_learnt_from(pricing, product, known)
        ]
        pricing.offers[key] = PriceModel(pricing, product, history)
    model: PriceModel = pricing.offers[key]
    return model


def _known_prices(
    pricing: PricingInputs, product: Product, terms: Terms, month: date
) -> tuple[Decimal, ...]:
    """Return a known month's bands as they are typed: after every discount but direct debit."""
    typed = pricing.contract.typed_months(product.id).get(month)
    if typed and typed.bands and not is_published(product, month):
        return typed.bands
    listed = product.lists.nearest(month)
    bands = class_rates(listed, terms).bands
    discounts = [
        each for each in earned(listed, terms, None) if Condition.DIRECT_DEBIT not in each.needs
    ]
    if not discounts:
        return bands
    return tuple(map(add, bands, taken_off(listed.prices, discounts).bands, strict=True))


def _fitted(bands: tuple[Decimal, ...], listed: PriceList) -> tuple[Decimal, ...]:
    """Return a figure for each band of a list, repeating the last where there are too few."""
    count = len(listed.limits) + 1
    return (*bands, *(bands[-1],) * count)[:count]
