"""Fetches Debian's database servers without installing them, which needs no root."""

from pathlib import Path
import re
import shutil
import subprocess

from tools.harness.waiting import HarnessError

# conda-forge has no MariaDB server. The client package has a helper of mariadb-install-db.
_MARIADB = ("mariadb-server-core", "mariadb-client-core")


def unpack_servers(cache: Path, root: Path) -> None:
    """Unpack the servers under `root`, from packages that are downloaded to `cache` once."""
    if not shutil.which("apt-get"):
        raise HarnessError("The database servers are Debian's, so this check needs apt-get")
    if not cache.exists():
        _download(cache)
    for package in cache.glob("*.deb"):
        _run("dpkg-deb", "--extract", str(package), str(root))


def _download(cache: Path) -> None:
    """Download the servers, and what they depend on that this system lacks."""
    postgresql = re.findall(r"postgresql-\d+", _run("apt-cache", "depends", "postgresql"))
    plan = _run(
        *("apt-get", "install", "--simulate", "--reinstall", "--no-install-recommends"),
        *postgresql,
        *_MARIADB,
    )
    # A download that is cut short must not pass for the cache.
    partial = cache.with_suffix(".partial")
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    _run("apt-get", "download", *re.findall(r"^Inst (\S+)", plan, re.MULTILINE), folder=partial)
    partial.rename(cache)


def _run(*command: str, folder: Path | None = None) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        hint = "Is `apt-get update` due?" if command[0].startswith("apt") else ""
        raise HarnessError(f"{' '.join(command)} failed:\n{done.stderr}{hint}")
    return done.stdout
