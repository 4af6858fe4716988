"""Waits for something that another process does."""

import asyncio
from collections.abc import Awaitable, Callable
import time


class HarnessError(Exception):
    """Home Assistant did not do what was asked of it."""


async def wait_for[T](
    what: str, probe: Callable[[], Awaitable[T | None]], seconds: float = 180
) -> T:
    """Return the probe's first true answer, or raise an error that names `what`."""
    deadline = time.monotonic() + seconds
    while not (answer := await probe()):
        if time.monotonic() > deadline:
            raise HarnessError(f"Waited {seconds:g} s in vain for {what}")
        await asyncio.sleep(0.25)
    return answer
