"""A household that everything happens to, beside its twin that nothing happens to.

GREEK_ELECTRICITY_SEEDS sets how many seeds run.
"""

from datetime import timedelta
import logging
import os
import random

from homeassistant.util import dt as dt_util
import pytest

from custom_components.greek_electricity.diagnostics import async_get_config_entry_diagnostics
from tests.household import (
    DYNAMIC,
    FIVE,
    FOR_ALL,
    G1,
    HOUR,
    METER_DIPPED,
    PRICES_UNAVAILABLE,
    at,
    hours,
)
from tests.market.network import PRICE, answer

START, END = at("2026-04-30 22:00"), at("2026-05-01 03:00")
FAULTS = ("restart", "downtime", "unavailable", "drop-out", "reset", "dip", "setting", "late data")
# The most by which one kWh can cost more than another, with taxes. ΥΚΩ's top band adds 0.0781, and
# the supplier's prices span 350 EUR/MWh × 1.19, 0.11324 to 0.19073, or 0.12313 to 0.15394.
WIDEST_GAP = {DYNAMIC: 0.527, FOR_ALL: 0.166, G1: 0.116}
# What each kWh of the short period gains when a moved one carries it over Γ1's limit.
G1_STEP = 0.0166
ROUNDING = 0.06  # of the two bills' lines


class Victim:
    """The disturbed supply, and the state of its meter."""

    def __init__(self, house, chance, entry, late):
        self.house, self.chance, self.entry, self.late = house, chance, entry, late
        self.reading = 8000.0
        self.fault, self.steps_left = None, 0
        self.has_reset, self.came_back_in = False, None

    async def step(self, kwh):
        self.house.entry = self.entry
        self.reading = round(self.reading + kwh, 3)
        if self.steps_left:
            self.steps_left -= 1
            if not self.steps_left:
                await self.recover()
        else:
            self.report(self.reading)

    def report(self, value):
        self.house.reads(value, "sensor.victim")

    async def recover(self):
        self.report(self.reading)
        if self.fault == "downtime":
            await self.house.start()
        elif self.fault == "drop-out":
            self.came_back_in = dt_util.utcnow().hour
        self.fault, self.steps_left = None, 0

    async def disturb(self):
        house, chance = self.house, self.chance
        fault = chance.choice(FAULTS)
        logging.getLogger(__name__).info("%s at %s kWh", fault, self.reading)
        if fault == "restart":
            await house.hass.config_entries.async_reload(self.entry.entry_id)
        elif fault == "setting":
            await house.configure(
                {"broadcast_fee": chance.random() < 0.5, "social_tariff": chance.choice("abc")}
            )
        elif fault == "late data":
            delivered = [hour for hour in self.late if hour < dt_util.utcnow() - timedelta(hours=1)]
            wrong = {hour: self.late[hour] * chance.choice([0, 1, 1, 2]) for hour in delivered}
            await house.record(wrong, "hedno:victim")
        elif fault == "reset":
            # In the row in which a drop-out ends, a reset hides the reading that it came back to.
            if self.came_back_in == dt_util.utcnow().hour:
                return
            self.reading, self.has_reset = 0.0, True
            self.report(0)
        elif fault == "dip":
            # One that ends an hour moves its own size into the next, and leaves no trace.
            if dt_util.utcnow().minute < 55:
                self.report(round(self.reading * 0.9999, 6))
        # On a counter that has just begun again, a drop-out cannot be told from a reset.
        elif fault != "drop-out" or not self.has_reset:
            self.fault, self.steps_left = fault, chance.choice([1, 2, 4, 15, 30])
            if fault == "downtime":
                await house.hass.config_entries.async_unload(self.entry.entry_id)
            else:
                self.report("unavailable" if fault == "unavailable" else chance.choice([0, 5000]))


# In seed 87 energy moves between two periods and the total stays as it was.
@pytest.mark.parametrize(
    "seed", sorted({87, *range(int(os.environ.get("GREEK_ELECTRICITY_SEEDS", "4")))})
)
async def test_no_euro_is_lost_or_counted_twice(house, seed):
    chance = random.Random(seed)
    house.tolerated_log = (PRICES_UNAVAILABLE, METER_DIPPED)
    house.exchange.usual = lambda moment: moment // 3600 * 37 % 350 - 50
    await house.begin(START - timedelta(hours=1))
    late = {
        hour: chance.randint(1, 30) / 10
        for hour in hours(START - timedelta(hours=1), END + timedelta(hours=1))
    }
    await house.record(late, "hedno:twin")
    for meter in ("sensor.twin", "sensor.victim"):
        house.reads(8000.0, meter)
    if chance.random() < 0.5:
        house.exchange.fail(answer(503))
    settings = {
        "product": chance.choice([DYNAMIC, FOR_ALL, G1]),
        "dual_zone": chance.random() < 0.5,
    }
    # A period of two days is quick to rewrite, and has limits low enough to be passed.
    settings["moved_boundaries"] = [["2026-04-01", "2026-04-29"], ["2026-05-29", "2026-05-01"]]
    await house.run_until(START, quickly=True)
    twin = await house.add(energy=["sensor.twin", "hedno:twin"], **settings)
    victim = Victim(
        house, chance, await house.add(energy=["sensor.victim", "hedno:victim"], **settings), late
    )

    used, rate, time = 0.0, chance.choice([0.1, 0.2, 0.4]), START
    while time < END:
        await house.run_until(time + timedelta(minutes=2))
        used = round(used + (kwh := chance.choice([0, 0.017, 0.05, 0.4, 0.9])), 3)
        house.reads(round(8000 + used, 3), "sensor.twin")
        await victim.step(kwh)
        if chance.random() < 0.03:
            house.exchange.instead = dict.fromkeys(
                () if house.exchange.instead else PRICE, answer(503)
            )
        if not victim.steps_left and chance.random() < rate:
            await house.tick(time + timedelta(minutes=3))
            await victim.disturb()
        time += FIVE

    await house.run_until(END + timedelta(minutes=2))
    await victim.recover()
    house.exchange.instead = {}
    await house.record(late, "hedno:victim")
    await house.configure({"broadcast_fee": True, "social_tariff": "none"})
    await house.run_until(END + timedelta(minutes=61))

    totals, usages = [], []
    for house.entry in (twin, victim.entry):
        bills = (house.value("previous_bill"), house.value("bill"))
        assert (await house.cost(end="2026-05-01"), await house.cost("2026-05-01")) == bills
        kwh = house.attributes("previous_bill")["kwh"] + house.value("period_energy")
        assert kwh == pytest.approx(used + sum(late.values()), abs=1e-5)
        totals.append(bills)
        usages.append((await async_get_config_entry_diagnostics(house.hass, house.entry))["usage"])

    true, found = (usage["hours"] for usage in usages)
    off = {hour: abs(float(true.get(hour, 0)) - float(found.get(hour, 0))) for hour in true | found}
    # Energy moves only among hours that the bill says are estimated, and out of the hour after.
    estimated = {at(hour) + later for hour in usages[1]["estimated"] for later in (0 * HOUR, HOUR)}
    assert {at(hour) for hour, kwh in off.items() if kwh > 1e-5} <= estimated
    if (moved := sum(off.values()) / 2) < 1e-5:
        assert totals[0] == totals[1]
    else:
        most = moved * WIDEST_GAP[settings["product"]] + ROUNDING
        if settings["product"] == G1:
            most += G1_STEP * house.attributes("previous_bill")["kwh"]
        assert abs(sum(totals[0]) - sum(totals[1])) <= most
