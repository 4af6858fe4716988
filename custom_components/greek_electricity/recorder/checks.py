"""Check that statistics can serve as a supply's meters."""

from collections.abc import Sequence
from functools import partial

from homeassistant.components.recorder.statistics import get_metadata
from homeassistant.components.sensor import ATTR_STATE_CLASS, SensorStateClass
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.util.unit_conversion import EnergyConverter, PowerConverter

from ..base.calendar import DAY, HOUR
from ..base.const import DOMAIN
from ..usage.cleaning import steps
from ..usage.overlap import one_follows_others
from .access import async_query
from .rows import read_before, read_rows

_COUNTING = (SensorStateClass.TOTAL, SensorStateClass.TOTAL_INCREASING)
_FEWEST_HOURS = 6


async def async_find_fault(hass: HomeAssistant, source: str) -> str | None:
    """Return the translation key of why a statistic does not count energy, if so."""
    found = await async_query(hass, partial(get_metadata, hass, statistic_ids={source}))
    entry = er.async_get(hass).async_get(source)
    if entry and entry.platform == DOMAIN:
        return "own_sensor"
    state = hass.states.get(source)
    if source in found:
        unit, counts = (found[source][1]["unit_of_measurement"], found[source][1]["has_sum"])
    elif state:
        unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
        counts = state.attributes.get(ATTR_STATE_CLASS) in _COUNTING
    else:
        return "unknown_sensor"
    if unit in PowerConverter.VALID_UNITS:
        return "power_sensor"
    if unit not in EnergyConverter.VALID_UNITS:
        return "not_energy"
    return None if counts else "no_state_class"


async def async_seem_to_overlap(hass: HomeAssistant, sources: Sequence[str], now: int) -> bool:
    """Tell whether, over the last week, one meter followed another or the sum of some."""
    if len(sources) < 2:
        return False

    def check() -> bool:
        weeks = [
            {step.row.start: step.amount for step in list(steps(rows))[1:]}
            for source in sources
            if (rows := read_rows(hass, source, now - 7 * DAY, now))
        ]
        hours = sorted(set.intersection(*map(set, weeks))) if weeks else []
        series = [[week[hour] for hour in hours] for week in weeks]
        return len(hours) >= _FEWEST_HOURS and one_follows_others(series)

    return await async_query(hass, check)


async def async_first_hour(hass: HomeAssistant, source: str, now: int) -> int | None:
    """Return where a statistic's hourly history starts, if it has any."""

    def first() -> int | None:
        for start in range(now - 3000 * DAY, now + HOUR, 100 * DAY):
            if rows := read_rows(hass, source, start, start + 100 * DAY):
                return rows[0].start
        return None

    return await async_query(hass, first)


async def async_history_end(hass: HomeAssistant, source: str, now: int) -> int:
    """Return where a statistic's hourly history ends, or 0 if it has none."""
    rows = await async_query(hass, read_before, hass, source, now)
    return rows[-1].end if rows else 0
