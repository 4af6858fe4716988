"""Has the Marketplace add and install a commit of this repository, with and without a release."""

import argparse
import asyncio
import json
from pathlib import Path
import shutil
import sys
from tempfile import TemporaryDirectory
from typing import Any

from tools.harness.client import Client
from tools.harness.configuration import INTEGRATION
from tools.harness.waiting import HarnessError

from .commit import Commit, read_commit
from .github import REPOSITORY, REPOSITORY_ID, GitHub
from .home import running_home

FOLDER = f"custom_components/{INTEGRATION.name}"


async def check_marketplace(commit: Commit, output: Path) -> None:
    """Send the commands of the Marketplace's pages, and copy the first download to `output`."""
    github = GitHub(commit)
    tag = f"v{json.loads(commit.files[f'{FOLDER}/manifest.json'])['version']}"
    with TemporaryDirectory() as temporary:
        first_home, second_home = Path(temporary, "first"), Path(temporary, "second")
        async with github.serve() as url:
            async with running_home(first_home, url) as client:
                await _add_repository(client)
                await _install(client, commit.sha[:7])
                _compare_files(first_home, commit)
                shutil.copytree(first_home / FOLDER, output)
                await _open_set_up_form(client)
                print("Without a release, the Marketplace installs the last commit")

                github.releases.append(tag)
                await client.command("marketplace/repository/refresh", repository=REPOSITORY_ID)
                await _install(client, tag)
                _compare_files(first_home, commit)
                print(f"It updates that copy to the first release, {tag}")

            async with running_home(second_home, url) as client:
                await _add_repository(client)
                await _install(client, tag)
                _compare_files(second_home, commit)
                await _open_set_up_form(client)
                print(f"In a new home, it installs {tag}")


async def _add_repository(client: Client) -> None:
    await client.command("marketplace/warning/accept")
    found = await client.command("marketplace/repositories/detect", repository=REPOSITORY)
    if found["categories"] != ["integration"]:
        raise HarnessError(f"The Marketplace takes the repository for {found['categories']}")
    await client.command(
        "marketplace/repositories/add", repository=REPOSITORY, category="integration"
    )


async def _install(client: Client, version: str) -> None:
    if (offered := (await _repository_page(client))["available_version"]) != version:
        raise HarnessError(f"The Marketplace offers {offered!r}, not {version}")
    await client.command(
        "marketplace/repository/install", repository=REPOSITORY_ID, version=version
    )
    if (installed := (await _repository_page(client))["installed_version"]) != version:
        raise HarnessError(f"The Marketplace installed {installed!r}, not {version}")


async def _repository_page(client: Client) -> Any:
    return await client.command("marketplace/repository/info", repository_id=str(REPOSITORY_ID))


def _compare_files(home: Path, commit: Commit) -> None:
    downloaded = {
        file.relative_to(home / FOLDER).as_posix(): file.read_bytes()
        for file in (home / FOLDER).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    if differing := downloaded.items() ^ commit.files_below(FOLDER).items():
        paths = sorted({path for path, _ in differing})
        raise HarnessError(f"The download differs from the commit in {', '.join(paths)}")


async def _open_set_up_form(client: Client) -> None:
    """Open the form without a restart, as the Marketplace does after a first install."""
    step = await client.post("/api/config/config_entries/flow", {"handler": INTEGRATION.name})
    if step["type"] != "form":
        raise HarnessError(f"The set-up form does not open: {step}")


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m tools.marketplace", description=__doc__)
    parser.add_argument("output", type=Path, help="a new folder, which receives the download")
    parser.add_argument("--revision", default="HEAD", help="the commit to serve; default: HEAD")
    arguments = parser.parse_args()
    if arguments.output.exists():
        parser.error(f"{arguments.output} exists already")
    try:
        asyncio.run(check_marketplace(read_commit(arguments.revision), arguments.output))
    except HarnessError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
