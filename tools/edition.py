"""Date the catalogue, so that homes can tell a newer price file from an older one."""

from datetime import UTC, datetime
from pathlib import Path
import re


def renew_edition(folder: Path) -> None:
    """Say that the catalogue's figures changed just now."""
    path, now = folder / "edition.toml", datetime.now(UTC)
    text = re.sub(r"(?m)^edition = .*", f"edition = {now:%Y-%m-%dT%H:%M:%SZ}", path.read_text())
    path.write_text(text)
