"""Starts, stops and kills a Home Assistant process."""

import asyncio
from collections.abc import Mapping
from http import HTTPStatus
import os
from pathlib import Path
import re
import socket
import sys

import aiohttp

from .configuration import listen_on_loopback
from .waiting import HarnessError, wait_for

LOG_RECORD = re.compile(r"^(?=\d{4}-\d\d-\d\d \d\d:)", re.MULTILINE)
COMPLAINT = re.compile(r"\S+ \S+ (WARNING|ERROR|CRITICAL) ")
# Home Assistant says these of every custom integration and of --skip-pip.
EXPECTED_WARNINGS = (
    "We found a custom integration greek_electricity",
    "Skipping pip installation of required modules",
    # aiohttp logs this when a browser closes while a large message to it is being compressed.
    "in _send_compressed_frame_async_locked",
)


def claim_port(port: int = 0) -> int:
    """Return this loopback port if it is free, or any free one for 0."""
    try:
        with socket.create_server(("127.0.0.1", port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise HarnessError(f"Port {port} cannot be used: {error.strerror}") from error


class Server:
    """One configuration folder, and the process that runs it."""

    def __init__(
        self,
        folder: Path,
        *,
        port: int = 0,
        python: str = sys.executable,
        environment: Mapping[str, str] | None = None,
        install_requirements: bool = False,
    ) -> None:
        self.folder = folder
        self.port = claim_port(port)
        self.url = f"http://127.0.0.1:{self.port}"
        self._output = folder / "output.log"
        self.clear_log()
        self._environment = {**os.environ, **(environment or {})}
        # It would send Home Assistant's installs to our environment instead of its own.
        self._environment.pop("VIRTUAL_ENV", None)
        # -P keeps the working directory out of the import path, as `hass` does.
        self._command = [python, "-P", "-m", "homeassistant", "--log-no-color"]
        self._command += ["--config", str(folder)]
        if not install_requirements:
            self._command.append("--skip-pip")
        self._expected = list(EXPECTED_WARNINGS)
        self._process: asyncio.subprocess.Process | None = None

    async def start(self) -> None:
        """Start Home Assistant and wait until it answers; set-up may still go on."""
        # On a busy port Home Assistant would fall back to listening everywhere.
        listen_on_loopback(self.folder, claim_port(self.port))
        with self._output.open("ab") as output:
            self._process = await asyncio.create_subprocess_exec(
                *self._command,
                env=self._environment,
                cwd=self.folder,
                stdin=asyncio.subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                # Ctrl-C goes to us alone, and we stop it in good order.
                start_new_session=True,
            )
        await wait_for("Home Assistant to answer", self._answers)

    async def stop(self) -> None:
        """Shut down in good order, if running."""
        if self._process and self._process.returncode is None:
            self._process.terminate()
            try:
                await asyncio.wait_for(self._process.wait(), 90)
            except TimeoutError:
                await self.kill()
                raise HarnessError("Home Assistant did not shut down") from None

    async def kill(self) -> None:
        """End the process with SIGKILL, as a power cut does."""
        if self._process and self._process.returncode is None:
            self._process.kill()
            await self._process.wait()

    async def wait(self) -> int:
        """Wait until the process ends, and return its exit code."""
        if not self._process:
            raise HarnessError("Home Assistant was not started")
        return await self._process.wait()

    def clear_log(self) -> None:
        """Forget what Home Assistant has printed so far."""
        self._output.unlink(missing_ok=True)

    def log(self) -> str:
        """Return what Home Assistant printed, over all its starts."""
        if not self._output.exists():
            return ""
        return self._output.read_text(encoding="utf-8", errors="replace")

    def forgive(self, *warnings: str) -> None:
        """Expect the warnings that contain some words."""
        self._expected += warnings

    def complaints(self) -> list[str]:
        """Return the warnings and errors in the log, blocking calls among them."""
        return [
            record.strip()
            for record in LOG_RECORD.split(self.log())
            if COMPLAINT.match(record)
            and not any(expected in record for expected in self._expected)
        ]

    async def _answers(self) -> bool:
        if self._process and self._process.returncode is not None:
            raise HarnessError(f"Home Assistant ended while starting:\n{self.log()}")
        try:
            async with aiohttp.request("GET", f"{self.url}/manifest.json") as reply:
                return reply.status == HTTPStatus.OK
        except aiohttp.ClientError:
            return False
