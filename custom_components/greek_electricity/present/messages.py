"""A supply's news, as sentences to send."""

from collections.abc import Iterable
from datetime import date

from ..base.calendar import local
from ..base.money import to_cents
from ..base.notes import Note, remark
from ..host.wording import Wording
from ..insights.hourly_figures import HourlyFigures
from ..insights.snapshot import Snapshot
from ..insights.spikes import Spike, spikes_to_come


def spike_news(snapshot: Snapshot, days: Iterable[date], wording: Wording) -> list[Note]:
    """Name the spikes to come on each of some days."""
    hourly = snapshot.hourly

    def described(spike: Spike) -> str:
        hours = f"{local(spike.start):%H:%M}–" + (f"{local(spike.end):%H:%M}" if spike.end else "…")
        if (price := hourly.prices.get(spike.peak_hour)) is None:
            return hours
        return wording.note(remark("message_spike", hours=hours, price=round(price.total, 3)))

    return [
        remark("message_spikes", day=f"{day:%d/%m}", spikes=", ".join(map(described, spikes)))
        for day in days
        if (
            spikes := spikes_to_come(
                hourly.pricing.market, hourly.spike_threshold, day, hourly.hour
            )
        )
    ]


def tier_news(hourly: HourlyFigures) -> list[Note]:
    """Say which limit the projection passes, if any."""
    if (warning := hourly.projection.warning if hourly.projection else None) is None:
        return []
    return [
        remark(
            "message_tier",
            limit=int(warning.limit.kwh),
            day=f"{warning.expected_date:%d/%m}",
            cost=to_cents(warning.extra_cost),
            daily=round(warning.daily_kwh, 2),
        )
    ]
