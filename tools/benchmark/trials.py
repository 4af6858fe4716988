"""One measurement each. Each runs in a process of its own."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import timedelta
from functools import partial
import gc
from importlib import import_module
import json
from statistics import mean
import sys
import time
from typing import Any

from homeassistant.components.recorder.models import (
    StatisticData,
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.recorder.statistics import (
    async_add_external_statistics,
    statistics_during_period,
)
from homeassistant.const import EVENT_STATE_CHANGED, EVENT_STATE_REPORTED
from homeassistant.core import callback
from homeassistant.helpers.recorder import get_instance
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import psutil

from .lab import DOMAIN, METER, NOW, Lab, price_cache, running_lab

type Figures = dict[str, float]

_HOURS = 6
FIXED = "ppc_myhome_enter_2024_04"
# Any installation with a user interface has these loaded already.
_ALWAYS_THERE = ("automation", "diagnostics", "energy", "frontend", "lovelace", "repairs")


def _storage() -> dict[str, str]:
    return {f"{DOMAIN}.demo_prices": json.dumps(price_cache())}


async def _seconds(
    work: Callable[[], Awaitable[Any]], clock: Callable[[], float] = time.perf_counter
) -> float:
    start = clock()
    await work()
    return clock() - start


def _wait_for_turn() -> None:
    print(flush=True)
    sys.stdin.readline()


async def _read_year(lab: Lab) -> Any:
    rows = await get_instance(lab.hass).async_add_executor_job(
        lambda: statistics_during_period(
            lab.hass, NOW - timedelta(days=366), None, {METER}, "hour", None, {"state", "sum"}
        )
    )
    return rows[METER]


async def following(who: str, kwh_a_day: str = "11", billing_day: str = "1") -> Figures:
    """Follow a meter that reports every second for an hour."""
    async with running_lab(_storage()) as lab:
        lab.seed_meter(60, float(kwh_a_day))
        if who == "utility_meter":
            config = {who: {"month": {"source": METER, "cycle": "monthly"}}}
            await async_setup_component(lab.hass, who, config)
        elif who != "nobody":
            await lab.add_supply(who, int(billing_day))
        writes = 0

        @callback
        def count(data: Any) -> bool:
            nonlocal writes
            writes += data["entity_id"] != METER
            return False

        async def step(reports: int) -> float:
            _wait_for_turn()
            return await _seconds(partial(lab.five_minutes, reports), time.process_time)

        async def hour(reports: int) -> list[float]:
            return [await step(reports) for _ in range(12)]

        await hour(5)
        lab.hass.bus.async_listen(EVENT_STATE_CHANGED, callback(lambda _: None), count)
        lab.hass.bus.async_listen(EVENT_STATE_REPORTED, callback(lambda _: None), count)
        hours = [await hour(300) for _ in range(_HOURS)]
        *within, turns = zip(*hours, strict=True)
        # Whatever else the machine does only adds, but only some turns of the hour rewrite much.
        return {"seconds": sum(map(min, within)) + mean(turns), "writes": writes / _HOURS}


async def year() -> Figures:
    """Price a year of history, and compare every product over it."""
    async with running_lab(_storage()) as lab:
        lab.seed_meter(354)  # from the first of a month, so that both write as many rows

        async def read_and_import() -> None:
            metadata = StatisticMetaData(
                has_sum=True,
                mean_type=StatisticMeanType.NONE,
                name=None,
                source="copy",
                statistic_id="copy:meter",
                unit_class=None,
                unit_of_measurement="EUR",
            )
            rows = [
                StatisticData(
                    start=dt_util.utc_from_timestamp(row["start"]),
                    state=row["state"],
                    sum=row["sum"],
                )
                for row in await _read_year(lab)
            ]
            async_add_external_statistics(lab.hass, metadata, rows)
            await lab.settle()

        async def compare(prices: str) -> float:
            call = partial(
                lab.hass.services.async_call,
                DOMAIN,
                "compare_products",
                {"prices": prices},
                True,
                return_response=True,
            )
            return min([await _seconds(call) for _ in range(5)])

        async def compare_with_changes() -> float:
            for month in range(12):
                change = {
                    "effective_from": str(NOW.date() - timedelta(days=5 + 29 * month)),
                    "power_kva": 12 + month % 2,
                }
                await lab.hass.services.async_call(DOMAIN, "change_contract", change, True)
            await lab.settle()
            return await compare("historical")

        # Loading the code and the caches is not part of pricing.
        await async_setup_component(lab.hass, DOMAIN, {})
        return {
            "import": await _seconds(read_and_import),
            "pricing": await _seconds(lambda: lab.add_supply("ppc_g1")),
            "read": min([await _seconds(lambda: _read_year(lab)) for _ in range(5)]),
            "historical": await compare("historical"),
            "current": await compare("current"),
            "changed": await compare_with_changes(),
        }


async def hourly(days: str) -> Figures:
    """Time the turn of the hour, with so many days of history."""
    async with running_lab(_storage()) as lab:
        lab.seed_meter(int(days))
        await lab.add_supply(FIXED)
        turns = []
        for _ in range(7):
            for _ in range(11):
                await lab.five_minutes(1)
            turns.append(await _seconds(lambda: lab.five_minutes(1), time.process_time))
        return {"seconds": min(turns)}


async def footprint(who: str) -> Figures:
    """Watch the event loop and the memory through two years of back-fill and a comparison."""
    for component in _ALWAYS_THERE:
        import_module(f"homeassistant.components.{component}")
    async with running_lab(_storage()) as lab:
        lab.seed_meter(730)
        await _read_year(lab)
        gc.collect()
        longest, is_watching = 0.0, True

        async def watch() -> None:
            nonlocal longest
            while is_watching:
                longest = max(longest, await _seconds(lambda: asyncio.sleep(0.002)) - 0.002)

        watcher = asyncio.create_task(watch())
        if who != "nobody":
            await lab.add_supply(who)
        for _ in range(12):
            await lab.five_minutes(1)
        resident = psutil.Process().memory_info().rss
        if who != "nobody":
            await lab.hass.services.async_call(
                DOMAIN, "compare_products", {}, True, return_response=True
            )
        is_watching = False
        await watcher
        return {"hold": longest, "bytes": resident}
