"""Read a supply's usage from the recorder's statistics."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from homeassistant.core import HomeAssistant, callback, valid_entity_id
from homeassistant.helpers import entity_registry as er

from ..base.calendar import FIVE_MINUTES, HOUR, QUARTER, Moment, athens_day, local
from ..base.timeline import Timeline
from ..catalogue.model import GridRates
from ..usage.cleaning import steps
from ..usage.combining import combine, with_unrecorded
from ..usage.meters import Meters
from ..usage.reading import Reading
from ..usage.rows import Millionths, Row, to_kwh
from ..usage.spreading import Jump, Series, place
from .access import async_query
from .rows import MARGIN, read_around, read_rows

_HEDNO = "deddie_metering"


@callback
def async_is_late(hass: HomeAssistant, source: str) -> bool:
    """Tell whether a statistic is filled in afterwards, as a utility's data is."""
    if not valid_entity_id(source):
        return True
    entry = er.async_get(hass).async_get(source)
    return entry.platform == _HEDNO if entry else source.startswith("sensor.deddie_")


async def async_read(
    hass: HomeAssistant,
    meters: Meters,
    span: tuple[int, int],
    now: int,
    *,
    jumps: Mapping[str, Sequence[Jump]] | None = None,
    quarters: Mapping[Moment, Millionths] | None = None,
    earlier: Reading | None = None,
) -> Reading:
    """Read usage over a span. With an `earlier` reading of it, only what is new is fetched."""
    sources = meters.sources_since(span[0] - MARGIN)
    late = {source for source in sources if async_is_late(hass, source)}

    def read() -> Reading:
        hourly, series = {}, {}
        for source in sources:
            known = earlier.hourly_rows.get(source) if earlier else None
            rows = hourly[source] = _read_onward(hass, source, known, span, now)
            since = rows[-1].end if rows else span[0] - MARGIN
            if source not in late and since < span[1] + HOUR:
                rows = rows + read_rows(hass, source, since, now, "5minute")
            series[source] = place(steps(rows), jumps.get(source, ()) if jumps else ())
        usage = combine(meters, series, late)
        if meters.unrecorded:
            usage = with_unrecorded(usage, meters.unrecorded)
        if quarters:
            measured = {start: to_kwh(amount) for start, amount in quarters.items()}
            usage = replace(usage, quarters=measured)
        return Reading(usage, series, hourly)

    return await async_query(hass, read)


def _read_onward(
    hass: HomeAssistant, source: str, known: list[Row] | None, span: tuple[int, int], now: int
) -> list[Row]:
    if known:
        # A revision of the past shifts every later sum, so the last row tells of it.
        newer = read_rows(hass, source, known[-1].start, now)
        if newer[:1] == known[-1:]:
            return known + newer[1:]
    return read_around(hass, source, *span, now)


async def async_read_peak_quarters(
    hass: HomeAssistant, sources: Sequence[str], tables: Timeline[GridRates], since: int, now: int
) -> dict[Moment, Millionths]:
    """Return the quarter-hours that the hourly-meter table charges on, and all meters measured."""

    def read() -> dict[Moment, Millionths]:
        totals: Counter[int] = Counter()
        measured: Counter[int] = Counter()
        for source in sources:
            series = _read_fine(hass, source, since, now, QUARTER)
            if series.start is None or series.end is None:
                continue
            first = series.start - series.start % QUARTER + QUARTER
            for start in set(range(first, series.end - QUARTER + 1, QUARTER)) - series.estimated:
                totals[start] += series.amounts.get(start, 0)
                measured[start] += 1
        return {
            start: totals[start]
            for start, count in measured.items()
            if count == len(sources)
            and (peaks := tables.nearest(athens_day(start)).peaks)
            and local(start).hour in peaks.on(athens_day(start))
        }

    return await async_query(hass, read)


def _read_fine(hass: HomeAssistant, source: str, start: int, end: int, slot: int) -> Series:
    return place(steps(read_rows(hass, source, start, end, "5minute")), slot=slot)


async def async_read_part_of_hour(
    hass: HomeAssistant, source: str, start: int, end: int
) -> Decimal | None:
    """Return the kWh of less than an hour, or None where the five-minute rows are gone."""
    slot = FIVE_MINUTES
    series = await async_query(hass, _read_fine, hass, source, start - HOUR, end + slot, slot)
    if series.start is None or series.start + slot > start:
        return None
    return to_kwh(
        sum(
            amount * max(0, min(end, first + slot) - max(start, first)) // slot
            for first, amount in series.amounts.items()
        )
    )
