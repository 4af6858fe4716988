"""How the files in ccddbac/ were made. It runs on that commit alone, and is no test.

Copy this folder into a checkout of it, and run `scripts/test tests/released/record.py` there:
once with `-k stored`, and then with `-k answers`.
"""

from functools import partial
import json

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.statistics import statistics_during_period
import pytest

from tests.household import DOMAIN, DYNAMIC, FOR_ALL, G1, at

from .homes import HOMES, live_through_the_night, observe, record_histories
from .stored import FOLDER, restore

pytestmark = pytest.mark.usefixtures("without_december")
FIXED = "ppc_myhome_enter_2024_04"
CUSTOM = {
    "name": "Flex",
    "fee": "4,5",
    "price": "0,17",
    "price_reduced": "0,12",
    "tier_limit": "5000",
    "price_above": "0,21",
    "tier_mode": "whole_volume",
    "on_time_discount": "10",
    "promotion": "5",
    "mechanism": "own",
    "alpha": "1,2",
    "lower": "0,05",
    "upper": "0,09",
    "term_months": "18",
    "own_rates": {"transmission": "0,011", "distribution_power": "7"},
}


def save(name, content):
    text = json.dumps(content, indent=1, ensure_ascii=False, default=str)
    (FOLDER / f"{name}.json").write_text(text + "\n")


async def simple(house):
    await house.set_up({"product": G1, "energy": ["sensor.simple"]})
    await house.call("set_month_prices", month="2026-12", price="0,18", price_above="0,29")


async def eventful(house):
    async def change(*forms):
        assert (await house.reconfigure(*forms))["reason"] == "reconfigure_successful"

    first, second, zoned = ["sensor.first"], ["sensor.second"], ["sensor.day", "sensor.night"]
    await house.set_up({"product": FIXED, "energy": first, "billing_day": 5})
    await house.configure({"contract_start": "2026-01-15"})
    custom = {"product": "custom_variable", "dual_zone": True}
    await change(custom | {"energy": first, "effective_from": "2026-10-10"}, CUSTOM)
    await change(custom | {"energy": second, "effective_from": "2026-10-20"}, CUSTOM)
    await change(
        custom | {"energy": second, "effective_from": "2026-11-01"}, CUSTOM | {"price": "0,19"}
    )
    await change(custom | {"energy": zoned}, CUSTOM | {"price": "0,19"})
    await change({"product": DYNAMIC, "energy": zoned, "effective_from": "2026-11-16"})
    await change(
        {"energy": zoned, "power_kva": 25, "direct_debit": True, "effective_from": "2026-11-24"}
    )
    await house.call("start_billing_period", date="2026-11-07")
    municipal = {"area": "85", "fee_rate": "1,55", "tax_rate": "0,07"}
    options = {
        "spike_threshold": 200,
        "cheapest_hours": 6,
        "contract_start": "2026-11-12",
        "pays_on_time": False,
        "online_account": False,
        "broadcast_fee": False,
        "saving_target": True,
        "hourly_meter": True,
        "energy_reduced": ["sensor.night"],
        "entsoe_token": "not-a-real-token",
        "municipal": municipal | {"zone_price": "1200", "age_factor": "0,65"},
    }
    assert (await house.configure(options))["type"] == "create_entry"


async def late_meter(house):
    await house.set_up({"product": FIXED, "energy": ["hedno:late"], "dual_zone": True})
    options = {
        "billing_months": "2",
        "period_start": "2026-09-14",
        "contract_start": "2026-01-20",
        "social_tariff": "a",
        "social_limit": 1600,
    }
    await house.configure(options)
    so_far = {"kwh_so_far": "330", "reduced_kwh_so_far": "110"}
    assert (await house.configure(options | so_far))["type"] == "create_entry"


async def prices_only(house):
    figures = {"fee": "9", "price": "0,04", "multiplier": "1,2"}
    await house.set_up({"product": "custom_dynamic"}, figures)
    await house.reconfigure({"product": FOR_ALL, "effective_from": "2027-02-01"})


async def test_stored(house, hass_storage):
    readings, entries = await record_histories(house), {}
    for name in HOMES:
        await globals()[name](house)
        entries[name] = house.entry

    async def with_each(action):
        for entry in entries.values():
            assert await action(entry.entry_id)
        await house.settle()

    config_entries = house.hass.config_entries
    go_down = partial(with_each, config_entries.async_unload)
    await live_through_the_night(
        house, readings, go_down, partial(with_each, config_entries.async_setup)
    )
    for house.entry in entries.values():
        await house.call("calculate_bill", start="2026-10-01", end="2026-12-09", kwh=1)
    await go_down()
    save("price_cache", hass_storage[f"{DOMAIN}.prices"])
    for name, house.entry in entries.items():
        entry, statistic = house.entry, house.statistic_id
        rows = await get_instance(house.hass).async_add_executor_job(
            statistics_during_period,
            *(house.hass, at("2026-01-01"), None, {statistic}, "hour", None, {"state", "sum"}),
        )
        keys = ("entry_id", "version", "minor_version", "data", "options")
        save(
            name,
            {
                "entry": json.loads(json.dumps({key: entry.as_dict()[key] for key in keys})),
                "journal": hass_storage[f"{DOMAIN}.{entry.entry_id}"],
                "first_cost_rows": rows.get(statistic, [])[:6],
            },
        )


@pytest.mark.parametrize("name", HOMES)
async def test_answers(house, hass_storage, name):
    await restore(house, hass_storage, name)
    save(f"{name}.answers", await observe(house))
