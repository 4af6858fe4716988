"""Restarts a database server while the cost statistic is being written."""

import asyncio
from typing import NamedTuple

from sqlalchemy import text

from tools.harness.database import transaction
from tools.harness.waiting import HarnessError, wait_for

from .servers import DatabaseServer

# For each stretch of the back-fill, the recovery before it included.
PATIENCE_SECONDS = 180


class Restart(NamedTuple):
    """When and how a server goes down."""

    name: str
    at_share: float  # of the rows
    crash: bool
    seconds_down: int


RESTARTS = (
    # So short that a write can be lost while the next read succeeds.
    Restart("restarted", 0.2, crash=False, seconds_down=0),
    # Longer than the recorder's own ten tries, three seconds apart.
    Restart("crashed", 0.6, crash=True, seconds_down=40),
)


async def restart_midway(
    database: DatabaseServer, restart: Restart, statistic_id: str, total: int
) -> int:
    """Restart once a share of `total` rows is stored, and return how many were."""
    wanted = int(restart.at_share * total)

    async def count() -> int:
        return await asyncio.to_thread(_count_rows, database.url, statistic_id)

    async def enough() -> int | None:
        return rows if (rows := await count()) >= wanted else None

    before = await wait_for(f"{wanted} rows to be written", enough, seconds=PATIENCE_SECONDS)
    await database.stop(crash=restart.crash)
    await asyncio.sleep(restart.seconds_down)
    await database.start()
    # Rows can arrive between the count and the stop, so only this count proves that some are due.
    if (after := await count()) >= total:
        raise HarnessError(f"The back-fill was over before the server {restart.name}")
    if after < before:
        raise HarnessError(f"The server itself lost {before - after} committed rows")
    return before


def _count_rows(db_url: str, statistic_id: str) -> int:
    query = text(
        "SELECT count(*) FROM statistics JOIN statistics_meta ON statistics_meta.id = metadata_id"
        " WHERE statistic_id = :id"
    )
    with transaction(db_url) as database:
        return int(database.execute(query, {"id": statistic_id}).scalar_one())
