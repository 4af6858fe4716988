"""What each product would have cost a household."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from ..base.calendar import ONE_DAY, Period, add_months, athens_day
from ..base.money import ZERO
from ..base.notes import CannotPrice, Note, distinct, estimate, month_name
from ..billing.bill import Quotes, calculate_bill
from ..billing.inputs import PricingInputs
from ..billing.price_lists import nearest_known_month
from ..catalogue.products import Colour, Product
from ..usage.model import Usage

# A monthly product is compared while no month is further than this from a known list.
_MONTHS_CARRIED = 2
_MOST_UNPRICED = 0.05
_SHORT_DAYS = 300
_STAND_IN_NOTES = ("contract_ended", "contract_ended_green_unknown", "outside_product")


@dataclass(frozen=True)
class Result:
    """One product's total."""

    product: Product
    total: Decimal
    notes: tuple[Note, ...]
    requires: tuple[str, ...]
    two_zone_total: Decimal | None  # for a household that has one zone


@dataclass(frozen=True)
class Comparison:
    """Every product's total over the same periods, cheapest first."""

    periods: list[Period]
    kwh: Decimal
    present_product: Product
    present_total: Decimal
    results: list[Result]
    skipped: list[tuple[Product, Note]]
    notes: tuple[Note, ...]


def last_year_of(usage: Usage) -> Period:
    """Return the last twelve months of whole days that have usage."""
    if usage.start is not None and usage.end is not None:
        last = athens_day(usage.end) - ONE_DAY
        first = (
            max(athens_day(usage.start - 1), add_months(last + ONE_DAY, -12) - ONE_DAY) + ONE_DAY
        )
        if first <= last:
            return Period(first, last)
    raise CannotPrice("no_whole_day")


def compare(
    pricing: PricingInputs, usage: Usage, span: Period, today: date, *, current: bool
) -> Comparison:
    """Price a household's hours under every product, at the time's prices or today's."""
    periods = [
        part
        for period in pricing.contract.cycle.periods(span.first, span.last)
        if usage.touches(part := Period(max(period.first, span.first), min(period.last, span.last)))
    ]
    if not periods:
        raise CannotPrice("no_usage")
    span = Period(periods[0].first, periods[-1].last)
    present_product = pricing.product_on(today)
    if current:
        terms = replace(pricing.contract.terms_on(today), since=date.min)
        pricing = replace(
            pricing, contract=replace(pricing.contract, history=(terms,)), priced_at=today
        ).with_product(present_product)

    present_bills = [calculate_bill(pricing, period, usage) for period in periods]
    quotes = Quotes(usage)
    usage_notes = [note for period in periods for note in usage.notes(period.start, period.end)]
    notes = usage.notes(span.start, span.end)
    # Every difference rests on the household's own total.
    notes += (note for bill in present_bills for note in bill.notes if note.key in _STAND_IN_NOTES)
    results, skipped = [], []
    for product in {**pricing.catalogue.products, present_product.id: present_product}.values():
        is_present = product.id == present_product.id
        # The register has hundreds of products that nobody can sign any more.
        if product.is_from_register and not (is_present or pricing.catalogue.is_on_sale(product)):
            continue
        try:
            _check_fair(pricing, product, span, is_present=is_present)
            result = _result(pricing, product, periods, quotes)
            results.append(replace(result, notes=distinct((*result.notes, *usage_notes))))
        except CannotPrice as error:
            skipped.append((product, error.reason))
    if span.days < _SHORT_DAYS:
        notes.append(estimate("comparison_short", days=span.days))
    return Comparison(
        periods,
        sum((bill.used.of(None) for bill in present_bills), ZERO),
        present_product,
        sum((bill.total for bill in present_bills), ZERO),
        sorted(results, key=lambda result: result.total),
        skipped,
        distinct(notes),
    )


def _result(
    pricing: PricingInputs, product: Product, periods: list[Period], quotes: Quotes
) -> Result:
    candidate = pricing.with_product(product)
    bills = [quotes.quote(candidate, period) for period in periods]
    notes = [note for bill in bills for note in bill.notes]
    requires = []
    if product.follows_market:
        requires.append("smart_meter")
        if pricing.priced_at:
            notes.insert(0, estimate("market_of_the_time"))
    two_zone_total = None
    if any(line.key == "energy_reduced" for bill in bills for line in bill.lines):
        requires.append("two_zone_meter")
    elif product.lists[-1].prices.reduced is not None:
        zoned = candidate.with_terms(dual_zone=True)
        two_zone_total = sum((quotes.quote(zoned, period).total for period in periods), ZERO)
    total = sum((bill.total for bill in bills), ZERO)
    return Result(product, total, distinct(notes), tuple(requires), two_zone_total)


def _check_fair(
    pricing: PricingInputs, product: Product, span: Period, *, is_present: bool
) -> None:
    """Raise the reason why a product cannot be priced fairly, if there is one."""
    days = Period(pricing.priced_at, pricing.priced_at) if pricing.priced_at else span
    if days.first < product.first_day:
        raise CannotPrice("skip_too_new", date=product.first_day)
    if not product.exists_on(days.last):
        raise CannotPrice("skip_withdrawn")
    if product.follows_market:
        unpriced = sum(pricing.market.daily_mean(day) is None for day in span.dates())
        if unpriced > _MOST_UNPRICED * span.days:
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
