"""Change when billing periods begin, and how long they last."""

from dataclasses import replace
from datetime import date

from ..base.const import CONF_BILLING_MONTHS, CONF_PERIOD_START
from ..base.typed_input import InvalidInput
from ..contract.settings import StoredSettings
from ..contract.timeline import OPENING
from ..host import clock


def with_start(stored: StoredSettings, first: date, field: str) -> StoredSettings:
    """Move the nearest start of a period to a day, unless a paper bill says otherwise."""
    moved = replace(stored, cycle=stored.cycle_with_bills.moved_to(first))
    if moved.cycle_with_bills.period_of(first).first != first:
        raise InvalidInput("period_set_by_bill", field)
    return moved


def with_periods(
    stored: StoredSettings, months: int, first: date | None, since: date | None
) -> StoredSettings:
    """Give the periods a length from a day on, with one of them beginning on `first`.

    Without a day, a new length begins with that period or else the running one, and closed
    periods stay. Only a home that has never had a length but the default is corrected all through.
    """
    cycle, today = stored.cycle_with_bills, clock.today()
    is_new_length = months != cycle.months_on(since or today)
    if is_new_length and months > 1 and not (first or since):
        raise InvalidInput("period_start_needed", CONF_PERIOD_START)
    if not (since or cycle.lengths or cycle.printed) and cycle.months in (1, months):
        timeline = stored.timeline.with_settings(OPENING, {CONF_BILLING_MONTHS: months})
        return replace(stored, timeline=timeline, cycle=cycle.with_length(months, first))
    if is_new_length:
        day = since or first or cycle.period_of(today).first
        timeline = stored.timeline.with_settings(day, {CONF_BILLING_MONTHS: months})
        stored = replace(stored, timeline=timeline)
        if not since and stored.cycle_with_bills.months_on(max(day, today)) != months:
            raise InvalidInput("length_set_later", CONF_PERIOD_START)
    if first is None or stored.cycle_with_bills.period_of(first).first == first:
        return stored
    return with_start(stored, first, CONF_PERIOD_START)
