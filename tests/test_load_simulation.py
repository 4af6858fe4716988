"""A run and a pause on one load, through crashes, refusals, late prices and both clock changes."""

from copy import deepcopy
from datetime import timedelta
import os
import random

from homeassistant.util import dt as dt_util
import pytest

from tests.household import PRICES_UNAVAILABLE, at
from tests.loads import HEATER, Load, add_plan, kill
from tests.market.network import PRICE

SEEDS = range(int(os.environ.get("GREEK_ELECTRICITY_SEEDS", "12")))
EVENINGS = ("2026-10-24", "2027-03-27", "2027-01-15")
STEP = timedelta(minutes=5)
TROUBLES = ("crash", "crash before", "crash after", "restart", "refusal", "drop-out", "person")


class Night:
    def __init__(self, house, hass_storage, chance):
        self.house, self.storage, self.chance = house, hass_storage, chance
        self.load = Load(house)
        self.beyond_reach = []  # the times at which nothing could be done
        self.on_disk = None
        self.overruled_at = None

    async def wait(self, minutes):
        await self.house.tick(dt_util.utcnow() + timedelta(minutes=minutes))

    async def suffer(self, trouble):
        load, since = self.load, dt_util.utcnow()
        if trouble == "crash":
            await self.crash()
        elif trouble == "crash before":
            load.before_command, load.refusals = self.note_disk, 1
        elif trouble == "crash after":
            load.after_command = self.note_disk
        elif trouble == "restart":
            await self.house.restart()
        elif trouble == "refusal":
            load.refusals = self.chance.randint(1, 3)
        elif trouble == "drop-out":
            load.connect(False)
            await self.house.settle()
            await self.wait(self.chance.choice((5, 20)))
            load.connect(True)
            self.beyond_reach.append(dt_util.utcnow() - since)
        elif load.mode == "on" and load.log[-1][0] < since:  # At once, it would be a relapse.
            load.by_hand("off")
            self.overruled_at = since
        await self.house.settle()

    def note_disk(self):
        self.on_disk = self.on_disk or deepcopy(self.storage)
        self.load.before_command = self.load.after_command = lambda: None

    async def crash(self):
        since, refusals = dt_util.utcnow(), self.load.refusals
        await kill(self.house, self.storage, self.load, on_disk=self.on_disk)
        self.on_disk, self.load.refusals = None, refusals
        await self.wait(self.chance.choice((5, 15, 60)))
        await self.house.start()
        self.beyond_reach.append(dt_util.utcnow() - since)


@pytest.mark.parametrize("seed", SEEDS)
async def test_a_night(house, hass_storage, seed):
    chance, evening = random.Random(seed), at(f"{EVENINGS[seed % 3]} 21:30")
    deadline = at(f"{(evening + timedelta(days=1)).date()} 07:00")
    house.tolerated_log = (PRICES_UNAVAILABLE,)
    house.exchange.set(
        evening + timedelta(minutes=30), *(chance.randint(0, 200) for _ in range(11))
    )
    prices_from = evening + timedelta(hours=chance.choice((-8, -8, 1, 3)))
    house.exchange.has = dict.fromkeys(
        PRICE, lambda day: day <= evening.date() or dt_util.utcnow() > prices_from
    )
    await house.begin(evening)
    await house.add(energy=())
    night, amount = Night(house, hass_storage, chance), timedelta(hours=chance.choice((1, 2, 3.5)))
    await add_plan(house, kind="pause", load=HEATER)
    await add_plan(
        house, load=HEATER, hours=str(amount / timedelta(hours=1)), continuous=chance.random() < 0.5
    )

    load, refused = night.load, timedelta()
    while dt_util.utcnow() < deadline + timedelta(minutes=30) or night.on_disk:
        if night.on_disk:
            await night.crash()
        is_troubled = chance.random() < (0.2 if load.mode == "on" else 0.04)
        if is_troubled and dt_util.utcnow() < deadline:
            await night.suffer(chance.choice(TROUBLES[: 7 if seed % 4 == 0 else 6]))
        if night.on_disk:
            await night.crash()
        refused += STEP * bool(load.refusals)
        await night.wait(5)

    for _ in range(5):  # Its last restart and its last refusals are over by then.
        await night.wait(1)
    runs, slack = load.times_in(), sum(night.beyond_reach, refused) + STEP * len(night.beyond_reach)
    ran = sum((end - start for start, end in runs), timedelta())
    assert load.mode == "off"
    assert all(start >= evening + timedelta(minutes=30) and start < deadline for start, _ in runs)
    assert ran <= amount + slack
    if night.overruled_at:
        assert all(start <= night.overruled_at for start, _ in runs)
    else:
        assert ran >= amount - STEP or "plan_missed" in house.issues()
    if not slack and not night.overruled_at and "plan_missed" not in house.issues():
        assert ran == amount
