"""Join the usage of times that were read one after the other."""

from collections.abc import Sequence
from dataclasses import replace

from ..base.calendar import HOUR
from .model import Usage


def joined(pieces: Sequence[tuple[range, Usage | None]]) -> Usage | None:
    """Return one usage, taking from each piece the hours of its own range."""
    if not (found := [(hours, usage) for hours, usage in pieces if usage]):
        return None
    start = next((usage.start for _, usage in found if usage.start is not None), None)
    ends = [usage.end for _, usage in found if usage.end is not None]
    known = range(start or 0, max(ends, default=0))
    return replace(
        found[-1][1],
        hours={at: kwh for own, usage in found for at, kwh in usage.hours.items() if at in own},
        reduced={at: kwh for own, usage in found for at, kwh in usage.reduced.items() if at in own},
        start=start,
        recorded_from=start,
        end=max(ends, default=None),
        missing=frozenset(
            hour for own, usage in found for hour in own if hour in known and not usage.knows(hour)
        ),
        incomplete=tuple(
            range(max(hours.start, own.start), min(hours.stop, own.stop), HOUR)
            for own, usage in found
            for hours in usage.incomplete
        ),
        estimated=frozenset(
            hour for own, usage in found for hour in usage.estimated if hour in own
        ),
        doubts=tuple(doubt for own, usage in found for doubt in usage.doubts if doubt.hour in own),
        exported=joined([(own, usage.exported) for own, usage in found]),
        produced=joined([(own, usage.produced) for own, usage in found]),
    )
