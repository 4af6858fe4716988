"""Runs an empty Home Assistant whose Marketplace is connected to the stand-in."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
import json
from pathlib import Path

from tools.harness.client import Client, connect
from tools.harness.configuration import DISABLED_MARKETPLACE, create_configuration
from tools.harness.server import Server
from tools.harness.waiting import HarnessError, wait_for

LAUNCHER = Path(__file__).with_name("launch.py")


class RedirectedServer(Server):
    """A Home Assistant whose Marketplace calls only the stand-in."""

    def __init__(self, folder: Path, github_url: str) -> None:
        super().__init__(folder)
        module = self._command.index("-m")
        self._command[module : module + 2] = [str(LAUNCHER), github_url]


@asynccontextmanager
async def running_home(folder: Path, github_url: str) -> AsyncIterator[Client]:
    """Yield the owner of a new home in `folder`. Raise at the end if its log has a warning."""
    create_configuration(folder)
    _connect_marketplace(folder)
    server = RedirectedServer(folder, github_url)
    try:
        await server.start()
        async with connect(server.url) as client:
            await client.create_owner()
            await client.wait_until_running()
            await _wait_for_marketplace(client)
            yield client
        if server.complaints():
            raise HarnessError("The log is not clean")
    except HarnessError as error:
        raise HarnessError("\n".join([str(error), *server.complaints()])) from error
    finally:
        await server.stop()


def _connect_marketplace(folder: Path) -> None:
    """Enable the Marketplace with a made-up token, as the sign-in cannot be redirected."""
    path = folder / ".storage" / "core.config_entries"
    store = json.loads(path.read_text(encoding="utf-8"))
    entry = DISABLED_MARKETPLACE | {"disabled_by": None, "data": {"token": "stand-in"}}
    store["data"]["entries"] = [entry]
    path.write_text(json.dumps(store), encoding="utf-8")


async def _wait_for_marketplace(client: Client) -> None:
    async def running() -> bool:
        return bool((await client.command("marketplace/info"))["stage"] == "running")

    await wait_for("the Marketplace to start", running)
