"""One installation with every feature, as release d865ec6 stored it in the middle of a plan's run.

Its meters, its devices and its market are the same when it is recorded and when it is replayed.
"""

from datetime import UTC, datetime
import gzip
import json
from pathlib import Path

from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import async_add_external_statistics
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.household import DOMAIN, hours

FOLDER = Path(__file__).parent / "d865ec6"
SUPPLIES = ("family", "flat", "cottage", "farm")
EVENING, STORED_AT = "2026-12-28 21:00", "2026-12-29 03:30"
PRICES_URL = "http://localhost/prices.json"
HEATER, ROOM = "fan.heater", "climate.room"
JUMP = "2026-11-12 10:00"
# Each statistic's kWh in an hour of the day, from 10:00 to 16:00, and in any other.
SENSORS = {
    "sensor.family": (0.4, 0.6),
    "sensor.washer": (0.1, 0),
    "sensor.cottage": (0, 0.3),
    "sensor.cottage_export": (0.9, 0),
    "sensor.cottage_panels": (1.3, 0),
    "sensor.farm": (0, 0.7),
    "sensor.farm_export": (1.5, 0),
}
NOVEMBER = {"start": "2026-11-01", "end": "2026-11-30"}
QUESTIONS = {
    "november": ("calculate_bill", NOVEMBER),
    "contract": ("get_contract", {}),
    "readings": ("list_readings", {}),
    "bills": ("list_bills", {}),
    "offers": ("list_offers", {}),
    "questions": ("list_meter_questions", {}),
}


def load(name):
    if (packed := FOLDER / f"{name}.json.gz").exists():
        return json.loads(gzip.decompress(packed.read_bytes()))
    return json.loads((FOLDER / f"{name}.json").read_text())


def serve_price_file(aioclient_mock, **reply):
    """Answer at its address, ahead of the exchange, which takes every other."""
    aioclient_mock.get(PRICES_URL, **reply)
    aioclient_mock._mocks.reverse()


async def record_meters(house, now):
    """Begin at a time, with the meters' history up to the evening."""
    house.exchange.set("2026-12-29 03:00", 20, 40)
    await house.begin(now)
    for sensor, (by_day, otherwise) in SENSORS.items():
        used = {
            hour: by_day if 8 <= hour.hour < 14 else otherwise
            for hour in hours("2026-11-01", EVENING)
        }
        if sensor == "sensor.family":
            used[hours(JUMP, EVENING)[0]] = 100
        await house.record(used, sensor)


async def restore(house, hass_storage):
    """Put back the recorder, the entries, their entities and every file. Return the entries."""
    await record_meters(house, STORED_AT)
    hass_storage.update(load("files") | load("price_file"))
    entries, registry = {}, er.async_get(house.hass)
    for name, stored in load("entries").items():
        entities, created = stored.pop("entities"), stored.pop("created_at")
        entries[name] = entry = MockConfigEntry(domain=DOMAIN, **stored)
        object.__setattr__(entry, "created_at", datetime.fromisoformat(created))
        entry.add_to_hass(house.hass)
        for entity_id, (unique_id, subentry_id, is_disabled) in entities.items():
            platform, object_id = entity_id.split(".")
            registry.async_get_or_create(
                platform,
                DOMAIN,
                unique_id,
                config_entry=entry,
                config_subentry_id=subentry_id,
                suggested_object_id=object_id,
                disabled_by=er.RegistryEntryDisabler.INTEGRATION if is_disabled else None,
            )
    for statistic in load("statistics").values():
        rows = [
            {"start": datetime.fromtimestamp(start, UTC), "state": state, "sum": total}
            for start, state, total in statistic["rows"]
        ]
        metadata = statistic["metadata"] | {"mean_type": StatisticMeanType.NONE}
        async_add_external_statistics(house.hass, metadata, rows)
    await house.settle()
    return entries


async def answers_of(house):
    """Return what a running supply says of all that was entered."""
    answers = {name: await house.call(action, **data) for name, (action, data) in QUESTIONS.items()}
    running = house.attributes("bill")
    return answers | {"period": [running["period_start"], running["period_end"]]}
