"""Reads figures off the page, and compares them with values that keep moving."""

import asyncio
from decimal import Decimal
import re
import time


async def figure(locator, *, decimal_mark="."):
    """Return the first number in an element's text."""
    text = (await locator.inner_text()).replace("−", "-").replace("€", "")
    number = re.search(r"-?\d[\d.,]*", text)
    assert number, f"No number in {text!r}"
    digits = number.group()
    return Decimal(digits.replace("," if decimal_mark == "." else ".", "").replace(",", "."))


async def sensor(client, entry_id, key):
    state = (await client.state(f"{entry_id}_{key}"))["state"]
    assert state not in ("unknown", "unavailable"), f"{key} is {state}"
    return Decimal(state)


async def eventually(check, seconds=60):
    """Repeat an assertion: an hour or a reading may turn between two looks."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return await check()
        except AssertionError:
            if time.monotonic() > deadline:
                raise
            await asyncio.sleep(0.5)
