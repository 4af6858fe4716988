"""Reads a commit of this repository as GitHub would hand it out."""

from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
import subprocess
from zipfile import ZipFile

ROOT = Path(__file__).parents[2]
# GitHub puts an archive's files in one folder, whose name the Marketplace ignores.
ARCHIVE_FOLDER = "repository/"


@dataclass(frozen=True)
class Commit:
    """A commit's archive, and the content of its files by path."""

    sha: str
    archive: bytes
    files: dict[str, bytes]

    def files_below(self, folder: str) -> dict[str, bytes]:
        """Return the files of a folder, by their path within it."""
        return {
            path.removeprefix(f"{folder}/"): content
            for path, content in self.files.items()
            if path.startswith(f"{folder}/")
        }


def read_commit(revision: str) -> Commit:
    """Return what `git archive` makes of a revision."""
    sha = _git("rev-parse", "--verify", f"{revision}^{{commit}}").decode().strip()
    archive = _git("archive", "--format=zip", f"--prefix={ARCHIVE_FOLDER}", sha)
    with ZipFile(BytesIO(archive)) as opened:
        files = {
            member.filename.removeprefix(ARCHIVE_FOLDER): opened.read(member)
            for member in opened.infolist()
            if not member.is_dir()
        }
    return Commit(sha, archive, files)


def _git(*arguments: str) -> bytes:
    return subprocess.check_output(["git", *arguments], cwd=ROOT)
