"""Look at a stored file before Home Assistant's store does."""

from pathlib import Path

from homeassistant.util.json import json_loads_object


def is_broken(path: str) -> bool:
    """Tell whether a file is there but holds no JSON object.

    The store would raise a critical repair for it, and advise restoring a backup.
    """
    try:
        json_loads_object(Path(path).read_bytes())
    except FileNotFoundError:
        return False
    except ValueError:
        return True
    return False


def drop_if_broken(path: str) -> None:
    """Delete a cache that holds no JSON object."""
    if is_broken(path):
        Path(path).unlink()
