"""Puts the demo together: price server, Home Assistant, household and moving meters."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
import shutil
import sys

import aiohttp

from tools.harness.client import Client, connect
from tools.harness.configuration import create_configuration, link_integration
from tools.harness.database import sqlite_url
from tools.harness.history import seed_meter
from tools.harness.server import Server
from tools.harness.waiting import HarnessError

from .feed_server import serve_prices
from .household import METERS, report_readings, set_up_household

FEED_URL_VARIABLE = "GREEK_ELECTRICITY_FEED_URL"
SECONDS_BETWEEN_READINGS = 10
SET_UP_MARKER = ".demo-is-set-up"


@dataclass(frozen=True)
class Demo:
    """A running demo."""

    server: Server
    client: Client


@asynccontextmanager
async def running_demo(
    folder: Path,
    *,
    port: int = 0,
    live: bool = False,
    python: str = sys.executable,
    install: Callable[[Path], None] = link_integration,
    install_requirements: bool = False,
) -> AsyncIterator[Demo]:
    """Run the demo in `folder`, which is replaced unless it holds a finished set-up."""
    async with AsyncExitStack() as stack:
        feed_url = "" if live else await stack.enter_async_context(serve_prices())
        server = Server(
            folder,
            port=port,
            python=python,
            environment={FEED_URL_VARIABLE: feed_url},
            install_requirements=install_requirements,
        )
        stack.enter_context(_adding_complaints(server))
        stack.push_async_callback(server.stop)
        client = await stack.enter_async_context(connect(server.url))
        is_new = not (folder / SET_UP_MARKER).exists()
        if is_new:
            await _create_home_with_history(server, client)
        install(folder)
        await server.start()
        await client.log_in()
        await client.wait_until_running()
        await report_readings(client)
        if is_new:
            await set_up_household(client)
            (folder / SET_UP_MARKER).touch()
        stack.callback(asyncio.create_task(_keep_meters_moving(client)).cancel)
        yield Demo(server, client)


@contextmanager
def _adding_complaints(server: Server) -> Iterator[None]:
    """Add the log's warnings to an error, as the folder may not outlive it."""
    try:
        yield
    except HarnessError as error:
        raise HarnessError("\n".join([str(error), *server.complaints()])) from error


async def _create_home_with_history(server: Server, client: Client) -> None:
    shutil.rmtree(server.folder, ignore_errors=True)
    create_configuration(server.folder)
    await server.start()
    await client.create_owner()
    await client.wait_until_running()
    await server.stop()
    # Stopped this soon, its own integrations may complain of the interruption.
    server.clear_log()
    for meter in METERS:
        since = datetime.now(UTC) - timedelta(days=meter.history_days)
        seed_meter(sqlite_url(server.folder), meter.entity_id, meter.reading_at, since)


async def _keep_meters_moving(client: Client) -> None:
    while True:
        await asyncio.sleep(SECONDS_BETWEEN_READINGS)
        # Home Assistant may be restarting.
        with suppress(aiohttp.ClientError, HarnessError):
            await report_readings(client)
