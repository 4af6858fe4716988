"""What the first release stored opens, and answers as it did then."""

import json

import pytest

from .homes import HOMES, observe
from .stored import load, restore


def differences(released, now, path=""):
    """Yield what changed or went. A later release may add keys and products."""
    if isinstance(released, dict) and isinstance(now, dict):
        for key, value in released.items():
            yield from differences(value, now.get(key, "(gone)"), f"{path}/{key}")
    elif path.endswith(("/products", "/skipped")) and isinstance(now, list):
        by_id = ({row["product"]: row for row in rows} for rows in (released, now))
        yield from differences(*by_id, path + "/by id")
    elif isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        for index, pair in enumerate(zip(released, now, strict=True)):
            yield from differences(*pair, f"{path}/{index}")
    elif released != now:
        yield f"{path}: was {released!r}, is {now!r}"


@pytest.mark.usefixtures("without_december")
@pytest.mark.parametrize("name", HOMES)
async def test_a_released_home_answers_the_same(house, hass_storage, name):
    await restore(house, hass_storage, name)
    now = json.loads(json.dumps(await observe(house), default=str))
    assert list(differences(load(f"{name}.answers"), now)) == []
