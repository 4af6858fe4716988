"""The steps of a back-fill of two years, for the checks that disturb one."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from tools.harness.client import Client, connect
from tools.harness.configuration import create_configuration
from tools.harness.database import sqlite_url
from tools.harness.history import seed_meter
from tools.harness.server import Server
from tools.harness.waiting import wait_for

from .household import DOMAIN, HOME, cost_statistic
from .usage import ATHENS

_HISTORY = timedelta(days=700)


class CostRow(NamedTuple):
    """One hour of the cost statistic."""

    start: float
    state: float
    sum: float


async def create_home(folder: Path, now: datetime, *, db_url: str | None = None) -> None:
    """Make a home with two years of usage, and no supply yet. One `now` gives one past."""
    server = Server(folder)
    create_configuration(folder, db_url=db_url)
    try:
        await server.start()
        async with connect(server.url) as client:
            await client.create_owner()
            await client.wait_until_running()
    finally:
        await server.stop()
    meter = HOME.meter
    seed_meter(db_url or sqlite_url(folder), meter.entity_id, meter.reading_at, now - _HISTORY)


async def add_supply(client: Client) -> str:
    """Add the supply, which begins the back-fill, and return its entry's id."""
    return await client.add_entry(DOMAIN, {"product": "ppc_g1", "energy": [HOME.meter.entity_id]})


async def progress_of(client: Client, entry_id: str) -> int:
    """Return how much of the history is priced, in percent."""
    state = (await client.state(f"{entry_id}_history_progress"))["state"]
    return int(state) if state.isdigit() else 0


async def progress_reaches(
    client: Client, entry_id: str, percent: int, seconds: float = 600
) -> int:
    """Wait until at least this much is priced, and return how much is."""
    progress = 0

    async def is_reached() -> bool:
        nonlocal progress
        progress = await progress_of(client, entry_id)
        return progress >= percent

    await wait_for(f"{percent}% of the history to be priced", is_reached, seconds)
    return progress


async def closed_costs(client: Client, entry_id: str, now: datetime) -> list[CostRow]:
    """Return the rows of the periods closed by `now`, as the running one goes on changing."""
    end = now.astimezone(ATHENS).replace(day=1, hour=0, minute=0, second=0, microsecond=0)
    statistic_id = cost_statistic(entry_id)
    found = await client.command(
        "recorder/statistics_during_period",
        statistic_ids=[statistic_id],
        start_time=(end - 2 * _HISTORY).isoformat(),
        end_time=end.isoformat(),
        period="hour",
    )
    return [CostRow(row["start"], row["state"], row["sum"]) for row in found.get(statistic_id, [])]
