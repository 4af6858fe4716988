"""Installs one copy of the integration as a user would, and verifies the demo on it."""

import argparse
import asyncio
import json
from pathlib import Path
import shutil
import sys
from tempfile import TemporaryDirectory

from tools.demo.check import check_demo
from tools.demo.running import running_demo
from tools.harness.configuration import INTEGRATION
from tools.harness.waiting import HarnessError


def copy_without_link(source: Path, target: Path) -> None:
    """Copy the integration, less the link by which it would fetch the price file from GitHub."""
    shutil.copytree(source, target)
    path = target / "manifest.json"
    manifest = json.loads(path.read_text(encoding="utf-8"))
    if manifest.pop("documentation", None):
        path.write_text(json.dumps(manifest), encoding="utf-8")


async def check_install(python: str, source: Path) -> None:
    """Run the demo on a copy of `source`; Home Assistant installs its requirements."""

    def install(folder: Path) -> None:
        copy_without_link(source, folder / "custom_components" / INTEGRATION.name)

    with TemporaryDirectory() as temporary:
        async with running_demo(
            Path(temporary) / "config", python=python, install=install, install_requirements=True
        ) as demo:
            await check_demo(demo)


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the Python that has Home Assistant")
    parser.add_argument("source", type=Path, help="the folder that holds manifest.json")
    arguments = parser.parse_args()
    try:
        asyncio.run(check_install(arguments.python, arguments.source))
    except HarnessError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
