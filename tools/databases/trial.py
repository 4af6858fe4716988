"""Runs the back-fill on one database, and says what came of it."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
import sqlite3
import time

from tools.demo.back_fill import (
    CostRow,
    add_supply,
    closed_costs,
    create_home,
    progress_of,
    progress_reaches,
)
from tools.demo.household import cost_statistic
from tools.demo.running import FEED_URL_VARIABLE
from tools.harness.client import connect
from tools.harness.configuration import link_integration
from tools.harness.server import Server
from tools.harness.waiting import HarnessError

from .restarts import PATIENCE_SECONDS, RESTARTS, restart_midway
from .servers import DatabaseServer


@dataclass
class Outcome:
    """What a back-fill left in a database."""

    database: str
    events: list[str] = field(default_factory=list)
    progress: int = 0
    seconds: float = 0
    rows: list[CostRow] = field(default_factory=list)
    error: HarnessError | None = None
    complaints: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Trial:
    """What every back-fill has in common, so that the rows can be compared."""

    folder: Path
    feed: str
    now: datetime

    async def on_sqlite(self) -> Outcome:
        """Leave the back-fill alone."""
        outcome = Outcome(f"SQLite {sqlite3.sqlite_version}")
        async with self._back_fill(outcome, None):
            outcome.events.append("left alone")
        return outcome

    async def on_server(self, database: DatabaseServer, total: int) -> Outcome:
        """Restart the server on the way to `total` rows."""
        try:
            await database.create()
            await database.start()
            outcome = Outcome(f"{database.name} {database.version}")
            async with self._back_fill(outcome, database.url) as statistic_id:
                for restart in RESTARTS:
                    rows = await restart_midway(database, restart, statistic_id, total)
                    outcome.events.append(f"{restart.name} at {rows} rows")
        finally:
            await database.stop()
        return outcome

    @asynccontextmanager
    async def _back_fill(self, outcome: Outcome, db_url: str | None) -> AsyncIterator[str]:
        """Begin a back-fill, yield its statistic's id, and then only watch it end."""
        folder = self.folder / outcome.database
        await create_home(folder, self.now, db_url=db_url)
        link_integration(folder)
        server = Server(folder, environment={FEED_URL_VARIABLE: self.feed})
        try:
            await server.start()
            async with connect(server.url) as client:
                await client.log_in()
                await client.wait_until_running()
                began, entry_id = time.monotonic(), await add_supply(client)
                try:
                    yield cost_statistic(entry_id)
                    await progress_reaches(client, entry_id, 100, seconds=PATIENCE_SECONDS)
                except HarnessError as error:
                    # The figures of a back-fill that is stuck tell how far it came.
                    outcome.error = error
                outcome.seconds = time.monotonic() - began
                outcome.progress = await progress_of(client, entry_id)
                outcome.rows = await closed_costs(client, entry_id, self.now)
                outcome.complaints = server.complaints()
        finally:
            await server.stop()
