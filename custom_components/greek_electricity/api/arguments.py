"""Read the arguments that several actions take."""

from collections.abc import Awaitable, Callable, Mapping
from contextlib import nullcontext
from datetime import date
from typing import Any, NamedTuple

from homeassistant.const import ATTR_CONFIG_ENTRY_ID
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import probatio as vol

from ..base.calendar import Period, add_months
from ..base.notes import CannotPrice
from ..present.responses import Json
from ..runtime.supply import Supply
from .turns import async_turn

type Arguments = Mapping[str, Any]

LONGEST_YEARS = 5
# A schema lets these through as they are, so that a wrong one gets a translated error of ours.
AS_TYPED = object
SUPPLY_SCHEMA = vol.Schema({vol.Optional(ATTR_CONFIG_ENTRY_ID): cv.string})


class Action(NamedTuple):
    """What an action takes, and what answers it."""

    schema: vol.Schema
    handle: Callable[[HomeAssistant, Supply, Arguments], Awaitable[Json]]
    can_be_long: bool = False  # it may read years of usage

    async def async_run(self, hass: HomeAssistant, supply: Supply, data: Arguments) -> Json:
        """Answer it, in its turn if it can be long."""
        async with async_turn(hass) if self.can_be_long else nullcontext():
            return await self.handle(hass, supply, data)


class SharedAction(NamedTuple):
    """An action that is about no one supply."""

    schema: vol.Schema
    handle: Callable[[HomeAssistant, Arguments], Awaitable[Json]]


def checked_period(first: date, last: date) -> Period:
    """Return a range of days, unless it is reversed or too long."""
    if last < first:
        raise CannotPrice("reversed_range", start=first, end=last)
    if last >= add_months(first, 12 * LONGEST_YEARS):
        raise CannotPrice("range_too_long", years=LONGEST_YEARS)
    return Period(first, last)
