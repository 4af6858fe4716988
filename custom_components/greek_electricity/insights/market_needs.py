"""Which past market prices a result depends on."""

from datetime import date

from ..base.calendar import ONE_DAY, Period, add_months
from ..billing.estimates import bundled_mean
from ..billing.inputs import PricingInputs
from ..billing.price_lists import is_missing, nearest_known_month
from ..contract.solar import Scheme
from .inputs import SupplyInputs
from .other_product import other_product
from .week_ahead import HISTORY_DAYS


def market_needed_from(pricing: PricingInputs, days: Period) -> date | None:
    """Return the first day whose market price the prices of some days depend on."""
    needed = []
    for span, terms in pricing.spans_by_terms(days):
        if terms.scheme is Scheme.NET_BILLING:
            needed.append(span.first)
        product = pricing.product_on(span.first)
        if product.follows_market:
            needed.append(span.first)
        elif product.is_ex_post and is_missing(pricing, product, month := span.last.replace(day=1)):
            start = nearest_known_month(pricing, product, month)
            needed.append(add_months(span.first, -1, 1))
            if start and bundled_mean(pricing, start) is None:
                needed.append(start)
        elif product.mechanisms:
            # A published month needs none. An estimate starts from the last of them.
            known = span.first if product.custom else product.lists.newest_start
            if known <= span.last:
                needed.append(add_months(known, -2, 1))
    return min(needed, default=None)


def market_needed_by_snapshot(inputs: SupplyInputs) -> date | None:
    """Return the first such day for the running bill and for next month's forecast."""
    pricing, today = inputs.pricing, inputs.today
    following = add_months(today, 1, 1)
    first = pricing.contract.cycle.period_of(today).first if inputs.settings.has_meter else today
    needed = [market_needed_from(pricing, Period(first, following))]
    if other := other_product(inputs):
        needed.append(
            market_needed_from(
                pricing.with_product(other),
                Period(pricing.contract.cycle.period_of(first - ONE_DAY).first, today),
            )
        )
    if inputs.has_plans and pricing.product_on(today).follows_market:
        needed.append(today - HISTORY_DAYS * ONE_DAY)  # for the week ahead
    if pricing.product_on(following).mechanisms:
        needed.append(add_months(today, -1, 1))
    return min(filter(None, needed), default=None)
