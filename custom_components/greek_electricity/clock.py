"""The present, in billing's terms."""

from datetime import date

from homeassistant.util import dt as dt_util

from .billing.calendar import day_of


def now() -> int:
    """Return this moment."""
    return int(dt_util.utcnow().timestamp())


def today() -> date:
    """Return the Athens day."""
    return day_of(now())
