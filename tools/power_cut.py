"""Kill a real Home Assistant during the back-fill, and compare it with one left alone."""

import asyncio
from datetime import datetime, timedelta
from pathlib import Path
import shutil
import sys
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

from .demo.feed_server import serve_prices
from .demo.household import DOMAIN, HOME, cost_statistic
from .demo.running import FEED_URL_VARIABLE
from .harness.client import Client, connect
from .harness.configuration import create_configuration, link_integration
from .harness.history import seed_meter
from .harness.server import Server
from .harness.waiting import HarnessError, wait_for

_KILLED_AT_PERCENT = (20, 70)
_DAYS = 700


async def _create(folder: Path) -> None:
    """Make a home with two years of usage, and no supply yet."""
    server = Server(folder)
    create_configuration(folder)
    try:
        await server.start()
        async with connect(server.url) as client:
            await client.create_owner()
            await client.wait_until_running()
    finally:
        await server.stop()
    seed_meter(folder, HOME.meter.entity_id, HOME.meter.reading_at, _DAYS)


async def _progress_reaches(client: Client, entry_id: str, percent: int) -> int:
    progress = 0

    async def is_reached() -> bool:
        nonlocal progress
        state = (await client.state(f"{entry_id}_history_progress"))["state"]
        progress = int(state) if state.isdigit() else 0
        return progress >= percent

    await wait_for(f"{percent}% of the history to be priced", is_reached, seconds=600)
    return progress


async def _costs(
    folder: Path, feed: str, kills: tuple[int, ...], end: datetime
) -> list[tuple[float, float]]:
    """Add a supply, kill it on the way, and return each hour's start and running total."""
    link_integration(folder)
    server = Server(folder, environment={FEED_URL_VARIABLE: feed})
    async with connect(server.url) as client:

        async def start() -> None:
            await server.start()
            await client.log_in()
            await client.wait_until_running()

        try:
            await start()
            entry_id = await client.add_entry(
                DOMAIN, {"product": "ppc_g1", "energy": [HOME.meter.entity_id]}
            )

            async def is_saved() -> bool:
                entries = folder / ".storage/core.config_entries"
                return entry_id in await asyncio.to_thread(entries.read_text)

            # Home Assistant writes a new entry after a delay, and a kill before that loses it.
            await wait_for("the supply to be saved", is_saved)
            for percent in kills:
                reached = await _progress_reaches(client, entry_id, percent)
                await server.kill()
                if reached == 100:
                    raise HarnessError("The back-fill was over before the kill")
                print(f"Killed at {reached}%")
                await start()
            await _progress_reaches(client, entry_id, 100)
            rows = await client.command(
                "recorder/statistics_during_period",
                statistic_ids=[cost_statistic(entry_id)],
                start_time=(end - timedelta(days=2 * _DAYS)).isoformat(),
                end_time=end.isoformat(),
                period="hour",
            )
        finally:
            await server.stop()
    return [(row["start"], row["sum"]) for row in rows[cost_statistic(entry_id)]]


async def main() -> None:
    """Exit with an error unless both have the same rows."""
    # The running period goes on while the two take turns, so the closed ones are compared.
    end = datetime.now(ZoneInfo("Europe/Athens")).replace(
        day=1, hour=0, minute=0, second=0, microsecond=0
    )
    with TemporaryDirectory() as temporary:
        calm, killed = Path(temporary, "calm"), Path(temporary, "killed")
        await _create(calm)
        shutil.copytree(calm, killed, symlinks=True)
        async with serve_prices() as feed:
            expected = await _costs(calm, feed, (), end)
            found = await _costs(killed, feed, _KILLED_AT_PERCENT, end)
    for name, rows in (("Left alone", expected), ("Killed", found)):
        print(f"{name}: {len(rows)} hours, {rows[-1][1]:.6f} EUR")
    if found != expected:
        sys.exit("The rows differ")


if __name__ == "__main__":
    asyncio.run(main())
