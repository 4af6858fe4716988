"""When panels can produce."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from math import cos, radians, sin, tau

from ..base.calendar import DAY, HOUR, Moment

_LATITUDE, _TILT_OF_EARTH = radians(38), radians(23.44)  # of Athens
_NOON_IN_UTC = 10.42  # hours
_DAYS_A_YEAR = 365.2425
_SHORTEST_DAY = -10.5  # in days since the epoch
_NOON = 10 * HOUR  # the hour of the day, in UTC, in which the sun is highest
# An inverter wakes and falls asleep while the sun is below this share of its height at noon.
_LOW_SUN = 0.45


def spread_over_daylight(kwh: Decimal, hours: Iterable[Moment]) -> dict[Moment, Decimal]:
    """Share kWh among some hours by the height of the sun, or evenly if all are dark."""
    weights = {hour: _sun_height(hour) for hour in hours}
    if not any(weights.values()):
        weights = dict.fromkeys(weights, 1)
    total = sum(weights.values())
    return {hour: kwh * weight / total for hour, weight in weights.items() if weight}


@lru_cache(maxsize=4096)
def is_dark(hour: Moment) -> bool:
    """Tell whether the sun is down for the whole of an hour, anywhere in Greece."""
    return not any(_sun_height(hour + way * HOUR) for way in (-1, 0, 1))


def is_sun_low(hour: Moment) -> bool:
    """Tell whether an hour is in the night, or in the early morning or late evening beside it."""
    return _sun_height(hour) < _LOW_SUN * _sun_height(hour - hour % DAY + _NOON)


def _sun_height(hour: Moment) -> int:
    """Return the sine of the sun's height in the middle of an hour, in thousandths."""
    declination = -_TILT_OF_EARTH * cos(tau * (hour / DAY - _SHORTEST_DAY) / _DAYS_A_YEAR)
    angle = tau * (hour % DAY / HOUR + 0.5 - _NOON_IN_UTC) / 24
    height = sin(_LATITUDE) * sin(declination) + cos(_LATITUDE) * cos(declination) * cos(angle)
    return max(0, round(1000 * height))
