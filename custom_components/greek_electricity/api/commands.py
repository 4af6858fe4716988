"""The actions that change billing periods, typed prices or the cost statistic."""

from datetime import date

from homeassistant.core import HomeAssistant

from ..base.calendar import Period, add_months
from ..base.notes import CannotPrice, month_name
from ..base.statistic_ids import cost_statistic_id
from ..base.typed_input import parse_date, parse_month
from ..billing.inputs import PricingInputs
from ..billing.price_lists import is_published
from ..billing.typed_months import ProductMonth
from ..contract.terms import Terms
from ..editing.editor import async_get_editor
from ..editing.month_prices import async_save_month_prices
from ..editing.periods import with_start
from ..host import clock
from ..present.responses import Json, period_response
from ..runtime.supply import Supply
from .arguments import LONGEST_YEARS, Arguments


async def async_start_billing_period(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    """Begin a period on a day."""
    day, today = parse_date(data["date"], "date"), clock.today()
    cycle = supply.feeds.settings.contract.cycle
    # A bill names the next reading, so a date may lie up to a period ahead.
    first = add_months(today, -12 * LONGEST_YEARS)
    last = add_months(today, cycle.months_on(today) + 1)
    if not first <= day <= last:
        raise CannotPrice("date_out_of_reach", first=first, last=last)
    editor = await async_get_editor(hass, supply.entry)
    editor.async_save(with_start(editor.stored, day, "date"))
    await supply.coordinator.async_read_again()
    return period_response(supply.snapshot.running.period)


async def async_recalculate(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    """Price the history again."""
    if not supply.feeds.settings.has_meter:
        raise CannotPrice("no_meter")
    today = clock.today()
    start, first = parse_date(data["start"], "start"), add_months(today, -12 * LONGEST_YEARS)
    if not first <= start <= today:
        raise CannotPrice("date_out_of_reach", first=first, last=today)
    if loads := supply.loads.loaded:
        loads.devices.async_recalculate()
    await supply.coordinator.async_read_again()
    await supply.history.async_recalculate(supply.snapshot, start)
    return {"start": start.isoformat(), "statistic_id": cost_statistic_id(supply.entry.entry_id)}


async def async_set_month_prices(hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
    """Store a month's typed prices."""
    pricing, month = supply.feeds.pricing, parse_month(data["month"], "month")
    terms = _monthly_terms(pricing, month)
    product = pricing.product_of(terms)
    if not product.is_monthly or not product.exists_on(month):
        raise CannotPrice("not_monthly", product=supply.wording.product(product))
    if is_published(product, month) and data.keys() & {"price", "price_above", "fee"}:
        raise CannotPrice("month_is_published", month=month_name(month))
    editor = await async_get_editor(hass, supply.entry)
    typed_for = ProductMonth(pricing, product, terms, month)
    async_save_month_prices(editor, typed_for, data, is_confirmed=data["confirm"])
    await supply.coordinator.async_read_again()
    return {"product": product.id, "month": month.isoformat()}


def _monthly_terms(pricing: PricingInputs, month: date) -> Terms:
    """Of a month with several products, take today's, or else the last with monthly prices."""
    spans = pricing.spans_by_terms(Period.month_of(month))
    monthly = [(span, terms) for span, terms in spans if pricing.product_of(terms).is_monthly]
    todays = [(span, terms) for span, terms in monthly or spans if clock.today() in span]
    _, terms = (todays or monthly or spans)[-1]
    return terms
