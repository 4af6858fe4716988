"""Kill a real Home Assistant after each kind of save, and during the back-fill."""

import asyncio
from datetime import UTC, datetime
from pathlib import Path
import shutil
import sys
from tempfile import TemporaryDirectory

from .demo.back_fill import CostRow, add_supply, closed_costs, create_home, progress_reaches
from .demo.feed_server import serve_prices
from .demo.running import FEED_URL_VARIABLE
from .harness.client import connect
from .harness.configuration import link_integration
from .harness.server import Server
from .harness.waiting import HarnessError
from .power_cut_saves import lost_saves

_KILLED_AT_PERCENT = (20, 70)


async def _costs(folder: Path, feed: str, kills: tuple[int, ...], now: datetime) -> list[CostRow]:
    """Add a supply, kill it on the way, and return the rows of the closed periods."""
    link_integration(folder)
    server = Server(folder, environment={FEED_URL_VARIABLE: feed})
    async with connect(server.url) as client:

        async def start() -> None:
            await server.start()
            await client.log_in()
            await client.wait_until_running()

        try:
            await start()
            entry_id = await add_supply(client)
            for percent in kills:
                reached = await progress_reaches(client, entry_id, percent)
                await server.kill()
                if reached == 100:
                    raise HarnessError("The back-fill was over before the kill")
                print(f"Killed at {reached}%")
                await start()
            await progress_reaches(client, entry_id, 100)
            return await closed_costs(client, entry_id, now)
        finally:
            await server.stop()


async def main() -> None:
    """Exit with an error if a save is lost, or the rows differ from an undisturbed home's."""
    now = datetime.now(UTC)
    with TemporaryDirectory() as temporary:
        calm, killed, saving = (Path(temporary, name) for name in ("calm", "killed", "saving"))
        await create_home(calm, now)
        for copy in (killed, saving):
            shutil.copytree(calm, copy, symlinks=True)
        async with serve_prices() as feed:
            if lost := await lost_saves(saving, feed):
                sys.exit(f"Confirmed, and then lost: {', '.join(lost)}")
            expected = await _costs(calm, feed, (), now)
            found = await _costs(killed, feed, _KILLED_AT_PERCENT, now)
    for name, rows in (("Left alone", expected), ("Killed", found)):
        print(f"{name}: {len(rows)} hours, {rows[-1].sum:.6f} EUR")
    if found != expected:
        sys.exit("The rows differ")


if __name__ == "__main__":
    asyncio.run(main())
