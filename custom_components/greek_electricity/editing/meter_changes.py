"""Change a supply's meters, so that every hour is counted by one set of them."""

from datetime import date

from homeassistant.core import HomeAssistant

from ..base.calendar import DAY, HOUR, athens_day, hour_of, midnight
from ..base.const import CONF_EARLIER_METERS, CONF_ENERGY, CONF_ENERGY_REDUCED, DOMAIN
from ..host import clock
from ..recorder.checks import async_first_hour, async_history_end
from ..storage.settings import Values, read_meters, values_of

_METER_KEYS = (CONF_ENERGY, CONF_ENERGY_REDUCED)


async def async_with_meters(
    hass: HomeAssistant, entry_id: str | None, values: Values, new: Values, since: date | None
) -> Values:
    """Change the meters from a date, or without one from where the new ones' history starts."""
    old = {key: list(values.get(key) or ()) for key in _METER_KEYS}
    meters = {key: list(new.get(key) or ()) for key in _METER_KEYS}
    before, after = ({source for key in each for source in each[key]} for each in (old, meters))
    gone, added = before - after, after - before
    past = list(values.get(CONF_EARLIER_METERS, ()))
    if since is None and not added and after:
        past = [_corrected(each, old, meters) for each in past]
    # A meter that another supply used to have counts here only from then on.
    released = _released_at(hass, entry_id)
    until = free_from = max((released.get(source, 0) for source in added), default=0)
    if (before or past) and since and meters != old:
        until = max(until, midnight(since))
    elif (gone and (added or not after)) or (past and added and not before):
        until = max(until, await _async_handover(hass, gone, added))
    if not until:
        return {**values, **meters, **({CONF_EARLIER_METERS: past} if past else {})}
    if not before and not past:
        old = {key: [each for each in meters[key] if each not in released] for key in meters}
    earlier = []
    for each in past:
        if each["until"] >= until:
            # The sets that began after this moment are dropped.
            old = {key: each[key] for key in _METER_KEYS}
            break
        earlier.append(each)
    earlier.append({**old, "until": until, "shares_hour": since is None and until != free_from})
    return {**values, **meters, CONF_EARLIER_METERS: earlier}


def _corrected(earlier: Values, old: Values, new: Values) -> Values:
    """Take today's sensors out of an earlier set, or move them to another zone, as today."""
    own = [source for key in _METER_KEYS for source in earlier[key]]
    today = {source for key in _METER_KEYS for source in old[key]}
    kept = {
        key: [each for each in own if each in (new if each in today else earlier)[key]]
        for key in _METER_KEYS
    }
    return {**earlier, **kept}


async def _async_handover(hass: HomeAssistant, gone: set[str], added: set[str]) -> int:
    """Return the hour by which all new meters have begun, or some have and the old have ended."""
    now = clock.now()
    starts = [await async_first_hour(hass, source, now) or hour_of(now) for source in added]
    if not starts:
        return hour_of(now)
    ended = max([await async_history_end(hass, source, now) for source in gone], default=0)
    return min(max(starts), max(min(starts), ended))


def with_renamed_meter(values: Values, old: str, new: str) -> Values:
    """Follow a sensor to its new entity id."""

    def renamed(each: Values) -> Values:
        present = (key for key in _METER_KEYS if key in each)
        return {
            **each,
            **{key: [new if source == old else source for source in each[key]] for key in present},
        }

    earlier = [renamed(each) for each in values.get(CONF_EARLIER_METERS, ())]
    return {**renamed(values), CONF_EARLIER_METERS: earlier or None}


async def async_movable_change(hass: HomeAssistant, values: Values, day: date) -> date | None:
    """Return the day on which the meters last changed, if they have the history to move it."""
    *earlier, current = read_meters(values).sets
    if not earlier:
        return None
    last, now, target = earlier[-1], clock.now(), midnight(day)
    if target < last.until:
        added = set(current.sources) - set(last.sources)
        starts = [await async_first_hour(hass, source, now) or now for source in added]
        lacking = min(starts, default=target) - target
    else:
        gone = set(last.sources) - set(current.sources)
        ends = [await async_history_end(hass, source, now) for source in gone]
        lacking = min(target, now) - max(ends, default=target)
    # A meter is rarely changed at midnight.
    return athens_day(last.until) if lacking < DAY else None


def without_last_change(values: Values) -> Values:
    """Go back to the meters before the last change."""
    *earlier, replaced = values[CONF_EARLIER_METERS]
    return {**values, **{key: replaced[key] for key in _METER_KEYS}, CONF_EARLIER_METERS: earlier}


def _released_at(hass: HomeAssistant, exclude_entry_id: str | None) -> dict[str, int]:
    """Return the statistics that other supplies used to be billed on, each with until when."""
    released: dict[str, int] = {}
    for entry in hass.config_entries.async_entries(DOMAIN):
        for each in (
            read_meters(values_of(entry)).sets[:-1] if entry.entry_id != exclude_entry_id else ()
        ):
            for source in each.sources:
                released[source] = max(
                    released.get(source, 0), each.until + HOUR * each.shares_hour
                )
    return released
