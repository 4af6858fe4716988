"""A supply's config entry, version 2.

Its data hold the opening terms, the billing cycle and what else the user typed. Each dated change
is a subentry, which Home Assistant lists with buttons to edit and delete it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from types import MappingProxyType
from typing import Any, TypedDict

from homeassistant.config_entries import ConfigEntry, ConfigSubentry, ConfigSubentryData
from homeassistant.core import HomeAssistant, callback

from ..base.calendar import athens_day
from ..base.const import CONF_BILLING_MONTHS, CONF_SPIKE_THRESHOLD
from ..contract.cycle import BillingCycle, length_of
from ..contract.settings import StoredSettings, StoredUnrecorded
from ..contract.timeline import OPENING, Change, ContractTimeline, Handover, Values
from ..usage.model import Topic
from .records import (
    StoredBill,
    StoredReading,
    read_bill,
    read_reading,
    written_bill,
    written_reading,
)
from .version_1 import read_version_1

VERSION = 2
MINOR_VERSION = 2
# Up to version 2.1, Configure showed this spike threshold and stored it with any other change.
_THRESHOLD_SHOWN = 180
CHANGE_SUBENTRY = "change"


class _StoredCycle(TypedDict):
    day: int
    anchor: str  # a day of a month in which a period begins
    moves: list[list[str]]  # each start that was moved, from and to


class _StoredData(TypedDict):
    opening_terms: dict[str, Any]
    billing_cycle: _StoredCycle
    typed_prices: dict[str, Any]
    unrecorded: StoredUnrecorded | None
    readings: list[StoredReading]
    bills: list[StoredBill]
    offers: list[dict[str, Any]]
    answers: dict[str, dict[str, bool]]  # by sensor, and by the hour as a number of seconds
    sensor_answers: dict[str, dict[str, bool]]  # by sensor and topic


class _StoredChange(TypedDict):
    effective_from: str
    settings: dict[str, Any]
    handover: dict[str, Any] | None  # the fields of `Handover`


def read_entry(entry: ConfigEntry) -> StoredSettings:
    """Return what an entry holds. One that is disabled may not have been migrated yet."""
    if entry.version == 1:
        stored = read_version_1({**entry.data, **entry.options})
    else:
        changes = [subentry.data for subentry in _change_subentries(entry).values()]
        stored = read_stored(entry.data, changes, entry.options)
        if entry.minor_version == 1:
            stored = _with_undated_length(stored, entry.data["billing_cycle"].get("months"))
    if (entry.version, entry.minor_version) < (2, 2):
        untyped = (CONF_SPIKE_THRESHOLD, _THRESHOLD_SHOWN)
        options = dict(option for option in stored.options.items() if option != untyped)
        stored = replace(stored, options=options)
    return replace(stored, created=athens_day(int(entry.created_at.timestamp())))


def _with_undated_length(stored: StoredSettings, months: int | None) -> StoredSettings:
    """Make the one length of version 2.1 an opening term, so that past periods stay as they were.

    In a home that had chosen none, the last paper bill gave its length to all of them.
    """
    cycle, printed = stored.cycle, stored.cycle_with_bills.printed
    if months == 1 and printed and (length := length_of(printed[-1])) not in (None, 1):
        months, cycle = length, replace(cycle, anchor=printed[0].first)
    length_term = {CONF_BILLING_MONTHS: months} if months else {}
    return replace(
        stored, cycle=cycle, timeline=stored.timeline.with_settings(OPENING, length_term)
    )


def read_stored(data: Values, changes: Iterable[Values], options: Values) -> StoredSettings:
    """Read an entry's data, its changes' and its options."""
    cycle = data["billing_cycle"]
    dated = {
        date.fromisoformat(change["effective_from"]): Change(
            change["settings"], Handover(**change["handover"]) if change["handover"] else None
        )
        for change in changes
    }
    return StoredSettings(
        timeline=ContractTimeline({OPENING: Change(data["opening_terms"]), **dated}),
        cycle=BillingCycle(
            day=cycle["day"],
            anchor=date.fromisoformat(cycle["anchor"]),
            moves=tuple(
                (date.fromisoformat(origin), date.fromisoformat(to))
                for origin, to in cycle["moves"]
            ),
        ),
        typed_prices=data["typed_prices"],
        unrecorded=data["unrecorded"],
        readings=tuple(map(read_reading, data.get("readings", ()))),
        bills=tuple(map(read_bill, data.get("bills", ()))),
        offers=tuple(data.get("offers", ())),
        answers={
            source: {int(hour): is_real for hour, is_real in hours.items()}
            for source, hours in data.get("answers", {}).items()
        },
        sensor_answers={
            source: {Topic(topic): answer for topic, answer in topics.items()}
            for source, topics in data.get("sensor_answers", {}).items()
        },
        options=dict(options),
    )


def entry_data(stored: StoredSettings) -> Values:
    """Return the data of an entry that holds some settings."""
    cycle = stored.cycle
    return _StoredData(
        opening_terms=dict(stored.timeline.changes[OPENING].settings),
        billing_cycle=_StoredCycle(
            day=cycle.day,
            anchor=cycle.anchor.isoformat(),
            moves=[[origin.isoformat(), to.isoformat()] for origin, to in cycle.moves],
        ),
        typed_prices=dict(stored.typed_prices),
        unrecorded=stored.unrecorded,
        readings=list(map(written_reading, stored.readings)),
        bills=list(map(written_bill, stored.bills)),
        offers=list(map(dict, stored.offers)),
        answers={
            source: {str(hour): is_real for hour, is_real in hours.items()}
            for source, hours in stored.answers.items()
        },
        sensor_answers={
            source: {topic.value: answer for topic, answer in topics.items()}
            for source, topics in stored.sensor_answers.items()
        },
    )


def change_data(timeline: ContractTimeline, day: date) -> Values:
    """Return the data of the subentry that holds a change."""
    change = timeline.changes[day]
    return _StoredChange(
        effective_from=day.isoformat(),
        settings=dict(change.settings),
        handover=change.handover._asdict() if change.handover else None,
    )


def subentries_data(
    timeline: ContractTimeline, titles: Mapping[date, str]
) -> list[ConfigSubentryData]:
    """Return a subentry for each change. Its day is its unique id, so a day has only one."""
    return [
        ConfigSubentryData(
            data=change_data(timeline, day),
            subentry_type=CHANGE_SUBENTRY,
            title=titles[day],
            unique_id=day.isoformat(),
        )
        for day in timeline.dates
    ]


def day_of_change(subentry: ConfigSubentry) -> date:
    """Return the first day of the change that a subentry holds."""
    return date.fromisoformat(subentry.data["effective_from"])


@callback
def async_write_entry(
    hass: HomeAssistant, entry: ConfigEntry, stored: StoredSettings, titles: Mapping[date, str]
) -> None:
    """Store settings. Nothing is awaited, so Home Assistant saves all of them or none."""
    entries, known = hass.config_entries, _change_subentries(entry)
    for day in known.keys() - stored.timeline.changes.keys():
        entries.async_remove_subentry(entry, known[day].subentry_id)
    for day in stored.timeline.dates:
        data, title = MappingProxyType(change_data(stored.timeline, day)), titles[day]
        if day not in known:
            subentry = ConfigSubentry(
                data=data, subentry_type=CHANGE_SUBENTRY, title=title, unique_id=day.isoformat()
            )
            entries.async_add_subentry(entry, subentry)
        # A change that stays as it is keeps its title, which the user may have chosen.
        elif data != known[day].data:
            entries.async_update_subentry(entry, known[day], data=data, title=title)
    entries.async_update_entry(
        entry,
        data=entry_data(stored),
        options=stored.options,
        version=VERSION,
        minor_version=MINOR_VERSION,
    )


def _change_subentries(entry: ConfigEntry) -> dict[date, ConfigSubentry]:
    changes = entry.get_subentries_of_type(CHANGE_SUBENTRY)
    return {day_of_change(subentry): subentry for subentry in changes}
