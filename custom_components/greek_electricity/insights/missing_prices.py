"""Which month's prices to ask a household for."""

from datetime import date

from ..base.calendar import Period, add_months
from ..billing.inputs import PricingInputs
from ..billing.segments import segments_of
from ..billing.typed_months import ProductMonth

# The register has a month's ex-post prices by about this day of the next.
_PUBLISHED_BY = 5


def day_to_ask_for(pricing: PricingInputs, period: Period, today: date) -> date | None:
    """Return the first day of the prices that are wanted most: the latest that can be known."""
    last_month = Period.month_of(add_months(today, -1))
    running = [each for each in segments_of(pricing, period) if each.span.first <= today]
    just_over = [
        each
        for each in segments_of(pricing, last_month)
        if pricing.product_on(each.span.first).is_ex_post
    ]
    lacking = [
        (month, max(month.month, segment.product_days.first))
        for segment in reversed(just_over + running)
        if not segment.is_stand_in
        and (
            (month := ProductMonth.of(pricing, segment.span.first)).is_missing
            or month.lacks_night_price
        )
    ]
    known_by = last_month.first if today.day > _PUBLISHED_BY else add_months(last_month.first, -1)
    can_be_known = (
        day for month, day in lacking if not month.product.is_ex_post or month.month <= known_by
    )
    # Any price is better than none.
    without_any = (day for month, day in reversed(lacking) if month.rates is None)
    return next(can_be_known, None) or next(without_any, None)
