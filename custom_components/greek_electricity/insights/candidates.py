"""Which products a household can be compared on, and what it would need for each."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
import re

from ..base.calendar import Period, add_months
from ..base.notes import CannotPrice, Note, estimate, month_name, remark
from ..billing.estimates import market_move
from ..billing.inputs import PricingInputs
from ..billing.price_lists import nearest_known_month
from ..catalogue.custom import custom_kind_of, custom_product, read_figures
from ..catalogue.model import Catalogue
from ..catalogue.prices import Caveat
from ..catalogue.products import Colour, Eligibility, Product
from ..contract.timeline import Values

# A monthly product is compared while no month is further than this from a known list.
_MONTHS_CARRIED = 2
# The estimate of an ex-post price has been tried over no longer gap.
_MONTHS_TESTED = 6
MOST_UNPRICED = 0.05  # of the days
_VERSION = re.compile(r"_\d{4}_\d\d$")


def offered_products(catalogue: Catalogue, offers: Iterable[Values], today: date) -> list[Product]:
    """Return typed offers as products, with this month's prices."""
    month = today.replace(day=1)
    kinds = ((custom_kind_of(offer), read_figures(offer)) for offer in offers)
    return [
        custom_product(
            catalogue, kind, replace(figures, month=month) if kind == "custom_variable" else figures
        )
        for kind, figures in kinds
    ]


def lacking_for(product: Product, pricing: PricingInputs, today: date) -> tuple[str, ...]:
    """Return what the household is not known to have or be, to be advised to sign a product."""
    contract, terms = pricing.contract, pricing.contract.terms_on(today)
    has_smart_meter = any(
        each.hourly_meter or pricing.product_of(each).follows_market for each in contract.history
    )
    met = {
        Eligibility.STUDENT: Eligibility.STUDENT in pricing.product_of(terms).only_for,
        Eligibility.SOLAR: terms.solar is not None,
        Eligibility.NO_SMART_METER: not has_smart_meter,
    }
    meter = ("smart_meter",) if product.follows_market and not has_smart_meter else ()
    known = nearest_known_month(pricing, product, today) if product.is_ex_post else None
    price = ("recent_price",) if known and add_months(known, _MONTHS_TESTED + 1) <= today else ()
    return (*meter, *price, *(group.value for group in product.only_for if not met[group]))


def signing_notes(product: Product, catalogue: Catalogue) -> list[Note]:
    """Say what to ask before signing: if it is still sold, and how long its promotion lasts."""
    listed = product.lists[-1]
    notes = [
        estimate(
            "promotion_length_unknown",
            price=discount.prices.bands[0],
            listed=listed.prices.bands[0],
        )
        for discount in listed.discounts
        if not (discount.needs or discount.is_promotion or product.is_monthly)
    ]
    if (family := _VERSION.sub("", product.id)) != product.id and catalogue.is_on_sale(product):
        versions = (key for key in catalogue.products if key.startswith(family))
        newest = max(key for key in versions if _VERSION.sub("", key) == family)
        if newest != product.id:
            notes.append(remark("newer_version", product=catalogue.products[newest].title))
    return notes


def check_priced_today(pricing: PricingInputs, product: Product, today: date) -> None:
    """Raise the reason why a product's price today would be a mere guess, if there is one."""
    month = today.replace(day=1)
    if not product.is_monthly:
        return
    if (known := nearest_known_month(pricing, product, month)) is None:
        raise CannotPrice("price_needed", product=product.title)
    if Caveat.CAP in product.lists.nearest(known).caveats:
        raise CannotPrice("skip_only_cap")
    if not (product.is_ex_post and market_move(pricing, product, known, month)):
        _check_monthly(pricing, product, Period(today, today))


def check_fair(pricing: PricingInputs, product: Product, span: Period, *, is_present: bool) -> None:
    """Raise the reason why a product cannot be priced fairly, if there is one."""
    days = Period(pricing.priced_at, pricing.priced_at) if pricing.priced_at else span
    if days.first < product.first_day:
        raise CannotPrice("skip_too_new", date=product.first_day)
    if not product.exists_on(days.last):
        raise CannotPrice("skip_withdrawn")
    if product.follows_market:
        unpriced = sum(pricing.market.daily_mean(day) is None for day in span.dates())
        if unpriced > MOST_UNPRICED * span.days:
            raise CannotPrice("skip_no_market", days=unpriced)
    if is_present:
        return
    if product.is_from_register and days.first < (listed := product.lists[0].start):
        raise CannotPrice("skip_not_listed", month=month_name(listed))
    if product.colour is Colour.BLUE:
        _check_fixed(pricing, product, days)
    elif product.is_monthly:
        _check_monthly(pricing, product, days)


def _check_monthly(pricing: PricingInputs, product: Product, days: Period) -> None:
    """Require that no month is far from one whose prices are known."""
    month = days.first.replace(day=1)
    while month <= days.last:
        known = nearest_known_month(pricing, product, month)
        if known is None or not known <= month <= add_months(known, _MONTHS_CARRIED):
            raise CannotPrice("skip_no_prices", month=month_name(month))
        month = add_months(month, 1)


def _check_fixed(pricing: PricingInputs, product: Product, days: Period) -> None:
    """Require that one contract for a fixed product could have covered the days."""
    if product.last_sold is None:
        return
    if pricing.priced_at:
        if not pricing.catalogue.is_on_sale(product):
            raise CannotPrice("skip_withdrawn")
    elif product.term_months:
        signed = min(days.first, Period.month_of(product.last_sold).last)
        if add_months(signed, product.term_months) <= days.last:
            raise CannotPrice("skip_term", months=product.term_months)
