"""Read statistic rows from the recorder."""

from typing import Literal

from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.const import UnitOfEnergy
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import EnergyConverter

from ..base.calendar import DAY
from ..usage.rows import MILLIONTHS, Row

# The rows around a range that tell a glitch or a gap at its edge from real use.
MARGIN = 3 * DAY
# The recorder keeps five-minute rows for ten days unless told otherwise.
SHORT_TERM = 10 * DAY
# Reading in pieces keeps each result small.
_PIECE = 45 * DAY
_IN_KWH = {EnergyConverter.UNIT_CLASS: str(UnitOfEnergy.KILO_WATT_HOUR)}


def read_rows(
    hass: HomeAssistant,
    statistic_id: str,
    start: int,
    end: int | None = None,
    period: Literal["hour", "5minute"] = "hour",
) -> list[Row]:
    """Return the rows that start in a range. Run it through `async_query`."""
    found = statistics_during_period(
        hass,
        dt_util.utc_from_timestamp(start),
        None if end is None else dt_util.utc_from_timestamp(end),
        {statistic_id},
        period,
        _IN_KWH,
        {"state", "sum"},
    )
    return [
        Row(
            int(row["start"]),
            int(row["end"]),
            round(total * MILLIONTHS),
            round((total if (state := row.get("state")) is None else state) * MILLIONTHS),
        )
        for row in found.get(statistic_id, ())
        if (total := row.get("sum")) is not None
    ]


def read_before(hass: HomeAssistant, statistic_id: str, moment: int) -> list[Row]:
    """Return the last few hourly rows before a moment, however long ago they are."""
    for reach in (MARGIN, _PIECE, moment):
        if rows := read_rows(hass, statistic_id, moment - reach, moment):
            return [row for row in rows if row.start >= rows[-1].end - MARGIN]
    return []


def read_around(
    hass: HomeAssistant, statistic_id: str, start: int, end: int, now: int
) -> list[Row]:
    """Return a range's hourly rows, with those that lead into it and out of it."""
    rows = read_before(hass, statistic_id, start)
    while start < now and not (rows and rows[-1].start >= end):
        until = min(start + _PIECE, end + MARGIN) if start < end else start + _PIECE
        rows += read_rows(hass, statistic_id, start, min(until, now))
        start = until
    return rows
