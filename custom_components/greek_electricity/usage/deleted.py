"""Tell usage that was deleted from the recorder from usage that never counted."""

from collections.abc import Mapping

from ..base.calendar import HOUR, hour_of
from .meters import Meters
from .spreading import Series


def note_priced(priced: dict[str, list[int]], series: Mapping[str, Series]) -> None:
    """Widen the span in which each statistic has been seen."""
    for source, found in series.items():
        if found.start is not None and found.end is not None:
            first, last = priced.get(source, (found.start, found.end))
            priced[source] = [hour_of(min(first, found.start)), max(last, found.end)]


def deleted_hours(
    priced: Mapping[str, list[int]], meters: Meters, series: Mapping[str, Series]
) -> list[range]:
    """Return the hours in which a meter counted and had rows, but has them no more."""
    deleted = []
    since = 0
    for meter_set in meters.sets:
        for source in series.keys() & priced.keys() & set(meter_set.sources):
            found, (first, last) = series[source], priced[source]
            first, last = max(first, since), min(last, meter_set.until)
            if found.start is None or found.end is None:
                deleted.append(range(first, last, HOUR))
            else:
                deleted.append(range(first, min(last, hour_of(found.start)), HOUR))
                deleted.append(range(max(first, hour_of(found.end + HOUR - 1)), last, HOUR))
        since = meter_set.until
    return list(filter(None, deleted))
