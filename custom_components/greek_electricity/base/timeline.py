"""Figures that hold between dates."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, kw_only=True, slots=True)
class Dated:
    """Figures that hold from one day to another, both included."""

    start: date
    end: date | None = None
    source: str

    def covers(self, day: date) -> bool:
        """Tell whether the figures hold on a day."""
        return self.start <= day and (self.end is None or day <= self.end)


class Timeline[T: Dated](tuple[T, ...]):
    """Dated rows, oldest first."""

    @property
    def newest_start(self) -> date:
        """Return the day on which the last row begins."""
        return self[-1].start

    def nearest(self, day: date) -> T:
        """Return the last row that began by that day, or else the first."""
        for row in reversed(self):
            if row.start <= day:
                return row
        return self[0]

    def on(self, day: date) -> T | None:
        """Return the row that holds on that day."""
        return row if self and (row := self.nearest(day)).covers(day) else None
