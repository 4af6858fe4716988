"""Which statistics measure a supply, and when."""

from dataclasses import dataclass

from ..base.calendar import HOUR, Moment
from ..base.timeline import Timeline
from ..catalogue.model import Zones
from .model import Volumes

FOR_GOOD = 2**62


@dataclass(frozen=True)
class MeterSet:
    """The statistics that measure a supply up to the start of an hour."""

    energy: tuple[str, ...]
    reduced: tuple[str, ...] = ()
    until: int = FOR_GOOD
    # The next set began somewhere in the hour at `until`, not at its start.
    shares_hour: bool = False

    @property
    def sources(self) -> tuple[str, ...]:
        """Return every statistic of the set."""
        return self.energy + self.reduced


@dataclass(frozen=True)
class Unrecorded:
    """What the user says was used in a period before the meter's history begins."""

    hours: range
    used: Volumes
    # Hours that the user's reading included, and that the meter had not yet delivered.
    awaited: range
    zones: Timeline[Zones] | None


@dataclass(frozen=True)
class Meters:
    """A supply's meters over time, oldest first."""

    sets: tuple[MeterSet, ...]
    unrecorded: Unrecorded | None = None

    @property
    def latest(self) -> tuple[str, ...]:
        """Return the statistics that count after the last change."""
        return self.sets[-1].sources

    @property
    def ended(self) -> Moment | None:
        """Return when the last meter stopped counting, if none follows it."""
        ends = [meter_set.until for meter_set in self.sets if meter_set.sources]
        return ends[-1] if ends and not self.latest else None

    def sources_at(self, moment: Moment) -> tuple[str, ...]:
        """Return the statistics that count at a moment."""
        return next(meter_set.sources for meter_set in self.sets if moment < meter_set.until)

    def spans_of(self, source: str) -> list[range]:
        """Return the times in which a statistic counts."""
        spans, since = [], 0
        for meter_set in self.sets:
            if source in meter_set.sources:
                spans.append(range(since, meter_set.until + HOUR * meter_set.shares_hour))
            since = meter_set.until
        return spans

    def time_shared(self, others: Meters, source: str) -> int:
        """Return the seconds in which other meters count a statistic too."""
        return sum(
            max(0, min(span.stop, other.stop) - max(span.start, other.start))
            for span in self.spans_of(source)
            for other in others.spans_of(source)
        )

    def sources_since(self, moment: int) -> list[str]:
        """Return the statistics that count at any time from a moment on."""
        counting = (meter_set for meter_set in self.sets if meter_set.until + HOUR > moment)
        return list(dict.fromkeys(source for meter_set in counting for source in meter_set.sources))
