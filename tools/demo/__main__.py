"""The command line of scripts/develop."""

import argparse
import asyncio
from datetime import datetime
from pathlib import Path
import shutil
import signal
import sys
from tempfile import TemporaryDirectory

from tools.harness.client import PASSWORD, USERNAME
from tools.harness.server import claim_port
from tools.harness.waiting import HarnessError
from tools.register_pages import page_to_try

from .check import check_demo
from .household import DASHBOARD
from .running import running_demo
from .usage import ATHENS

STATE = Path(__file__).parents[2] / ".demo"
RESTART_EXIT_CODE = 100


def parse_arguments() -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(
        prog="scripts/develop",
        description="Start Home Assistant on loopback with a demo household.",
    )
    parser.add_argument("--port", type=int, default=8123, help="default: 8123; 0 takes a free one")
    parser.add_argument("--live", action="store_true", help="use the exchange's real prices")
    parser.add_argument("--reset", action="store_true", help="forget earlier runs first")
    parser.add_argument(
        "--check",
        action="store_true",
        help="start a fresh demo on a free port, verify it through the API, and exit",
    )
    arguments = parser.parse_args()
    if not 0 <= arguments.port <= 65535:
        parser.error("--port must be between 0 and 65535")
    return arguments


async def serve(port: int, *, live: bool, reset: bool) -> None:
    """Run the demo until it is interrupted."""
    # Apart, so that made-up prices never stay in the cache of a live run.
    folder = STATE / ("live" if live else "generated")
    port = claim_port(port)
    if reset:
        shutil.rmtree(folder, ignore_errors=True)
    print("Starting Home Assistant. The first start takes about a minute.", flush=True)
    async with running_demo(folder, port=port, live=live) as demo:
        page = folder / "page-to-paste.txt"
        page.write_text(page_to_try(datetime.now(ATHENS).date()), encoding="utf-8")
        print(
            f"\n  Open    {demo.server.url}/{DASHBOARD}",
            f"  Log in  {USERNAME} / {PASSWORD}",
            f"  Prices  {'from the exchange' if live else 'generated demo data'}",
            f"  Paste   {page}, a made-up page of this month's prices",
            f"  Log     {folder / 'home-assistant.log'}",
            "\nCtrl-C stops it.",
            sep="\n",
            flush=True,
        )
        while (exit_code := await demo.server.wait()) == RESTART_EXIT_CODE:
            await demo.server.start()
        if exit_code:
            raise HarnessError(f"Home Assistant ended with exit code {exit_code}")


async def check(*, live: bool) -> None:
    """Verify a fresh demo."""
    with TemporaryDirectory() as temporary:
        async with running_demo(Path(temporary) / "config", live=live) as demo:
            await check_demo(demo)


def main() -> None:
    """Run the command."""
    arguments = parse_arguments()
    # Home Assistant is stopped on the way out, whichever signal asks.
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    try:
        if arguments.check:
            asyncio.run(check(live=arguments.live))
        else:
            asyncio.run(serve(arguments.port, live=arguments.live, reset=arguments.reset))
    except HarnessError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)


main()
