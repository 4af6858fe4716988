"""Look at a stored file before Home Assistant's store does."""

import os
from pathlib import Path
import re

from homeassistant.util.json import json_loads_object

_TAIL_BYTES = 32
# A store ends by closing its data and then itself.
_ENDING = re.compile(rb"}\s*}\s*$")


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
    """Delete a cache that a power cut has left empty, cut short or filled with zeros.

    Only its ends are looked at. Parsing a large file twice would leave the process 2 MB larger.
    """
    try:
        with Path(path).open("rb", buffering=0) as file:
            first = file.read(1)
            file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
            is_whole = first == b"{" and _ENDING.search(file.read())
    except FileNotFoundError:
        return
    if not is_whole:
        Path(path).unlink()
