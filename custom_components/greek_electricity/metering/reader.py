"""Read a supply's usage from the recorder's statistics."""

from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal

from homeassistant.core import HomeAssistant, callback, valid_entity_id
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import get_instance

from ..billing.calendar import DAY, FIVE_MINUTES, HOUR, QUARTER, day_of, hour_of, local
from ..billing.usage import Usage
from ..catalogue.model import GridRates, Timeline
from ..journal import Journal
from .cleaning import steps
from .downtime import CATCH_UP, find_jump
from .meters import Meters, combine, to_kwh
from .rows import MARGIN, Row, read_around, read_before, read_rows
from .spreading import Jump, Series, place

_HEDNO = "deddie_metering"
# The recorder keeps five-minute rows for ten days unless told otherwise.
_SHORT_TERM = 10 * DAY


@dataclass(frozen=True)
class Reading:
    """A supply's usage, with what each meter gave."""

    usage: Usage
    series: dict[str, Series]
    hourly_rows: dict[str, list[Row]]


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
    journal: Journal | None = None,
    earlier: Reading | None = None,
) -> Reading:
    """Read usage over a span. With an `earlier` reading of it, only what is new is fetched."""
    sources = meters.sources_since(span[0] - MARGIN)
    late = {source for source in sources if async_is_late(hass, source)}
    jumps = {source: journal.jumps_of(source) if journal else [] for source in sources}
    quarters = dict(journal.data["quarters"]) if journal else {}

    def read() -> Reading:
        hourly, series = {}, {}
        for source in sources:
            known = earlier.hourly_rows.get(source) if earlier else None
            rows = hourly[source] = _read_onward(hass, source, known, span, now)
            since = rows[-1].end if rows else span[0] - MARGIN
            if source not in late and since < span[1] + HOUR:
                rows = rows + read_rows(hass, source, since, now, "5minute")
            if source not in late:
                rows = _without_cut_hours(hass, source, rows, now)
            series[source] = place(steps(rows), jumps[source])
        usage = combine(meters, series, late)
        if quarters:
            measured = {
                int(start): to_kwh(amount) for start, amount in quarters.items()
            }
            usage = replace(usage, quarters=measured)
        return Reading(usage, series, hourly)

    return await get_instance(hass).async_add_executor_job(read)


def _read_onward(
    hass: HomeAssistant,
    source: str,
    known: list[Row] | None,
    span: tuple[int, int],
    now: int,
) -> list[Row]:
    if known:
        # A revision of the past shifts every later sum, so the last row tells of it.
        newer = read_rows(hass, source, known[-1].start, now)
        if newer[:1] == known[-1:]:
            return known + newer[1:]
    return read_around(hass, source, *span, now)


def _without_cut_hours(
    hass: HomeAssistant, source: str, rows: list[Row], now: int
) -> list[Row]:
    """Drop the flat row of a meter that fell silent as the hour began, so the gap has it."""
    cut = set()
    for earlier, row, later in zip(rows, rows[1:], rows[2:], strict=False):
        if (
            row.end < later.start
            and row.sum == earlier.sum
            and row.end - row.start == HOUR
        ):
            fine = []
            if row.start > now - _SHORT_TERM:
                fine = read_rows(hass, source, row.start, row.end, "5minute")
            # Once those rows are purged: a meter in use is not flat for a whole hour.
            if not fine or fine[-1].end <= row.start + HOUR // 2:
                cut.add(row)
    return [row for row in rows if row not in cut] if cut else rows


async def async_note_jumps(
    hass: HomeAssistant, meters: Meters, journal: Journal, now: int
) -> None:
    """Keep what each meter caught up on after a downtime, before the recorder purges it."""
    for start, end in list(journal.data["downtimes"]):
        for source in meters.sources_since(start):
            if async_is_late(hass, source) or any(
                jump.end == end for jump in journal.jumps_of(source)
            ):
                continue
            job = get_instance(hass).async_add_executor_job
            if jump := await job(_read_jump, hass, source, start, end):
                journal.add_jump(source, jump)
        if now > end + CATCH_UP + QUARTER:
            journal.data["downtimes"].remove([start, end])
            journal.async_save_soon()


def _read_jump(hass: HomeAssistant, source: str, start: int, end: int) -> Jump | None:
    before = read_before(hass, source, hour_of(start))[-1:]
    since = before[0].end if before else hour_of(start) - HOUR
    return find_jump(
        before + read_rows(hass, source, since, end + CATCH_UP, "5minute"), start, end
    )


async def async_note_quarters(
    hass: HomeAssistant,
    meters: Meters,
    journal: Journal,
    tables: Timeline[GridRates],
    now: int,
) -> None:
    """Keep the quarter-hours that the hourly-meter table charges on, which get purged."""
    kept = journal.data["quarters"]
    since = max(now - _SHORT_TERM, max(map(int, kept), default=0)) - HOUR

    def read() -> dict[str, int]:
        totals: Counter[int] = Counter()
        measured: Counter[int] = Counter()
        for source in meters.current:
            series = _read_fine(hass, source, since, now, QUARTER)
            if series.start is None or series.end is None:
                continue
            first = series.start - series.start % QUARTER + QUARTER
            for start in (
                set(range(first, series.end - QUARTER + 1, QUARTER)) - series.estimated
            ):
                totals[start] += series.amounts.get(start, 0)
                measured[start] += 1
        return {
            str(start): totals[start]
            for start, count in measured.items()
            if count == len(meters.current)
            and (peaks := tables.nearest(day_of(start)).peaks)
            and local(start).hour in peaks.on(day_of(start))
        }

    found = await get_instance(hass).async_add_executor_job(read)
    if not found.items() <= kept.items():
        kept.update(found)
        journal.async_save_soon()


def _read_fine(
    hass: HomeAssistant, source: str, start: int, end: int, slot: int
) -> Series:
    return place(steps(read_rows(hass, source, start, end, "5minute")), slot=slot)


async def async_read_part_of_hour(
    hass: HomeAssistant, source: str, start: int, end: int
) -> Decimal | None:
    """Return the kWh of less than an hour, or None where the five-minute rows are gone."""
    slot = FIVE_MINUTES
    series = await get_instance(hass).async_add_executor_job(
        _read_fine, hass, source, start - HOUR, end + slot, slot
    )
    if series.start is None or series.start + slot > start:
        return None
    return to_kwh(
        sum(
            amount * max(0, min(end, first + slot) - max(start, first)) // slot
            for first, amount in series.amounts.items()
        )
    )
