"""Creates, starts and stops a database server on loopback."""

from abc import ABC, abstractmethod
import asyncio
import os
from pathlib import Path
import pwd
import secrets
from signal import Signals
from typing import Any

from sqlalchemy import text
from sqlalchemy.exc import OperationalError

from tools.harness.database import transaction
from tools.harness.server import claim_port
from tools.harness.waiting import HarnessError, wait_for


class DatabaseServer(ABC):
    """One data folder, and the process that serves it."""

    name: str
    _url_form: str
    _version_query: str
    _stop_signal: Signals
    _crash_signal: Signals

    def __init__(self, root: Path, folder: Path) -> None:
        self._root, self._folder = root, folder
        self._data, self._output = folder / "data", folder / "output.log"
        self._port = claim_port()
        # Other users of the machine can reach loopback too.
        self._password = secrets.token_hex()
        self.url = self._url_form.format(password=self._password, port=self._port)
        self.version = ""
        self._process: asyncio.subprocess.Process | None = None
        self._account: dict[str, Any] = {}
        folder.mkdir(mode=0o700)
        if os.geteuid() == 0:
            # Neither server will run as root.
            nobody = pwd.getpwnam("nobody")
            os.chown(folder, nobody.pw_uid, nobody.pw_gid)
            self._account = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}

    async def create(self) -> None:
        """Fill the data folder."""
        process = await self._spawn(self._create_command())
        if await process.wait():
            raise HarnessError(f"{self.name} could not be set up:\n{self._log()}")

    async def start(self) -> None:
        """Start the server, always on the same port, and wait until it answers."""
        process = await self._spawn(self._start_command())

        async def answer() -> str | None:
            if process.returncode is not None:
                raise HarnessError(f"{self.name} ended while starting:\n{self._log()}")
            return await asyncio.to_thread(self._ask_version)

        self.version = await wait_for(f"{self.name} to answer", answer)

    async def stop(self, *, crash: bool = False) -> None:
        """End the server if it runs, in good order or as a crash does."""
        if (process := self._process) and process.returncode is None:
            os.killpg(process.pid, self._crash_signal if crash else self._stop_signal)
            try:
                await asyncio.wait_for(process.wait(), 60)
            except TimeoutError:
                os.killpg(process.pid, Signals.SIGKILL)
                await process.wait()
                raise HarnessError(f"{self.name} did not shut down") from None

    @abstractmethod
    def _create_command(self) -> list[str]: ...

    @abstractmethod
    def _start_command(self) -> list[str]: ...

    async def _spawn(self, command: list[str]) -> asyncio.subprocess.Process:
        libraries = [*self._root.glob("usr/lib/*-linux-*"), *self._root.glob("lib/*-linux-*")]
        with self._output.open("ab") as output:
            self._process = await asyncio.create_subprocess_exec(
                *command,
                env={"PATH": os.defpath, "LD_LIBRARY_PATH": ":".join(map(str, libraries))},
                cwd=self._folder,
                stdin=asyncio.subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                # Ctrl-C goes to us alone, and we stop it after Home Assistant.
                start_new_session=True,
                **self._account,
            )
        return self._process

    def _write(self, name: str, content: str) -> Path:
        """Write a file that the server's account can read."""
        path = self._folder / name
        path.write_text(content, encoding="utf-8")
        path.chmod(0o644)
        return path

    def _ask_version(self) -> str | None:
        try:
            with transaction(self.url) as database:
                version: str = database.execute(text(self._version_query)).scalar_one()
        except OperationalError:
            return None
        # Debian adds its own revision.
        return version.split()[0].partition("-")[0]

    def _log(self) -> str:
        return self._output.read_text(encoding="utf-8", errors="replace")


class PostgreSQL(DatabaseServer):
    """PostgreSQL, through psycopg2."""

    name = "PostgreSQL"
    _url_form = "postgresql+psycopg2://recorder:{password}@127.0.0.1:{port}/postgres"
    _version_query = "SHOW server_version"
    # On SIGTERM it would wait for its clients to leave.
    _stop_signal = Signals.SIGINT
    # This skips the checkpoint as SIGKILL does, but leaves no child or shared memory behind.
    _crash_signal = Signals.SIGQUIT

    def _create_command(self) -> list[str]:
        return [
            self._program("initdb"),
            f"--pgdata={self._data}",
            f"--pwfile={self._write('password', self._password)}",
            *("--username=recorder", "--auth=scram-sha-256", "--encoding=UTF8", "--no-locale"),
        ]

    def _start_command(self) -> list[str]:
        return [
            self._program("postgres"),
            *("-D", str(self._data)),
            f"--port={self._port}",
            *("--listen_addresses=127.0.0.1", "--unix_socket_directories="),
        ]

    def _program(self, name: str) -> str:
        return str(max(self._root.glob(f"usr/lib/postgresql/*/bin/{name}")))


class MariaDB(DatabaseServer):
    """MariaDB, through PyMySQL."""

    name = "MariaDB"
    _url_form = "mysql+pymysql://recorder:{password}@127.0.0.1:{port}/recorder?charset=utf8mb4"
    _version_query = "SELECT version()"
    _stop_signal = Signals.SIGTERM
    _crash_signal = Signals.SIGKILL

    def _create_command(self) -> list[str]:
        return [str(self._root / "usr/bin/mariadb-install-db"), *self._options(), "--skip-test-db"]

    def _start_command(self) -> list[str]:
        account = "recorder@'127.0.0.1'"
        set_up = (
            "CREATE DATABASE IF NOT EXISTS recorder CHARACTER SET utf8mb4;\n"
            f"GRANT ALL ON recorder.* TO {account} IDENTIFIED BY '{self._password}';\n"
        )
        return [
            str(self._root / "usr/sbin/mariadbd"),
            *self._options(),
            f"--init-file={self._write('set_up.sql', set_up)}",
            f"--port={self._port}",
            *("--bind-address=127.0.0.1", "--socket=socket"),
        ]

    def _options(self) -> list[str]:
        return [
            "--no-defaults",
            f"--basedir={self._root / 'usr'}",
            f"--datadir={self._data}",
            f"--tmpdir={self._folder}",
            "--skip-name-resolve",
        ]
