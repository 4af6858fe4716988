"""Read the arguments that several actions take."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from ..base.calendar import Period, add_months
from ..base.notes import CannotPrice

type Arguments = Mapping[str, Any]

LONGEST_YEARS = 5


def checked_period(first: date, last: date) -> Period:
    """Return a range of days, unless it is reversed or too long."""
    if last < first:
        raise CannotPrice("reversed_range", start=first, end=last)
    if last >= add_months(first, 12 * LONGEST_YEARS):
        raise CannotPrice("range_too_long", years=LONGEST_YEARS)
    return Period(first, last)
