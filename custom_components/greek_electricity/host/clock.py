"""The present, in billing's terms."""

from collections.abc import Callable
from datetime import date, datetime

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import async_track_point_in_utc_time
from homeassistant.util import dt as dt_util

from ..base.calendar import HOUR, athens_day, hour_of, local


def now() -> int:
    """Return this moment."""
    return int(dt_util.utcnow().timestamp())


def today() -> date:
    """Return the Athens day."""
    return athens_day(now())


@callback
def async_track_hours(hass: HomeAssistant, action: Callable[[], None]) -> CALLBACK_TYPE:
    """Call an action at the very start of each hour, which a time pattern only comes near."""

    def after(moment: int) -> CALLBACK_TYPE:
        return async_track_point_in_utc_time(hass, on_hour, local(hour_of(moment) + HOUR))

    cancel: CALLBACK_TYPE

    @callback
    def on_hour(time: datetime) -> None:
        nonlocal cancel
        cancel = after(max(now(), int(time.timestamp())))
        action()

    cancel = after(now())
    return lambda: cancel()
