"""A supply's usage, as it was read from its meters."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..base.calendar import FIVE_MINUTES, Moment, hour_of
from .model import Usage
from .rows import Row
from .spreading import Series

# The recorder closes an hour this many seconds after it ends.
_RECORDER_DELAY = 10


@dataclass(frozen=True, eq=False)
class Reading:
    """A supply's usage, with what each meter gave."""

    usage: Usage = field(default_factory=Usage)
    series: Mapping[str, Series] = field(default_factory=dict)
    hourly_rows: Mapping[str, list[Row]] = field(default_factory=dict)

    def awaits_last_row(self, now: Moment) -> bool:
        """Tell whether the hour has just turned, and the recorder is about to close it."""
        hour = hour_of(now)
        return self.usage.end == hour - FIVE_MINUTES and now < hour + _RECORDER_DELAY
