"""Fire spike, tier and zone events, each once."""

import asyncio
from typing import Any

from homeassistant.const import ATTR_CONFIG_ENTRY_ID
from homeassistant.core import HomeAssistant, callback

from ..base.calendar import HOUR, ONE_DAY, athens_day
from ..base.const import EVENT_PRICE_SPIKE, EVENT_TIER_WARNING, EVENT_ZONE_CHANGED
from ..host import clock
from ..insights.prices import reached_prices
from ..insights.snapshot import HourlyFigures
from ..insights.spikes import Spike, is_above, spike_at, spike_between, spikes_to_come
from ..present.responses import iso, warning_response
from .coordinator import SupplyCoordinator

type Alert = tuple[str, dict[str, Any]]


class Alerts:
    """Compares a supply's hourly figures with what its journal says was already fired."""

    def __init__(self, hass: HomeAssistant, coordinator: SupplyCoordinator) -> None:
        self._hass, self._coordinator = hass, coordinator
        self._journal = coordinator.journal
        self._seen: HourlyFigures | None = None
        self._in_order = asyncio.Lock()

    @callback
    def async_update(self) -> None:
        """Fire whatever is new."""
        if (hourly := self._coordinator.data.hourly) is self._seen:
            return
        alerts = self._changes(hourly) + self._announcements(hourly) + self._warnings(hourly)
        if self._seen and self._seen.zone is not hourly.zone:
            alerts.append((EVENT_ZONE_CHANGED, {"zone": hourly.zone.value}))
        self._seen = hourly
        if alerts:
            self._coordinator.config_entry.async_create_task(self._hass, self._async_fire(alerts))

    async def _async_fire(self, alerts: list[Alert]) -> None:
        entry_id = self._coordinator.config_entry.entry_id
        async with self._in_order:
            # Stored first, so that a crash cannot repeat them.
            await self._journal.async_save()
            for event, data in alerts:
                self._hass.bus.async_fire(event, {ATTR_CONFIG_ENTRY_ID: entry_id, **data})

    def _changes(self, hourly: HourlyFigures) -> list[Alert]:
        """Return the end of the spike that was under way, and the start of a new one."""
        market, threshold = (hourly.pricing.market, self._coordinator.settings.spike_threshold)
        data, alerts = self._journal.data, []
        if data["spike"]:
            start, seen = data["spike"]
            end = seen
            while end <= hourly.hour and is_above(market, threshold, end):
                end += HOUR
            if end > hourly.hour:
                data["spike"] = [start, hourly.hour]
                return []
            if market.hour(end) is None and market.hour(hourly.hour) is None:
                return []  # It may still be going on.
            data["spike"] = None
            # Where the threshold was raised, it ends now rather than before it began.
            end = max(end, min(clock.now(), seen + HOUR))
            ended = spike_between(market, start, end)
            alerts.append(self._alert("ended", hourly, ended, start=iso(start), end=iso(end)))
        if spike := spike_at(market, threshold, hourly.hour):
            data["spike"] = [spike.start, hourly.hour]
            alerts.append(self._alert("started", hourly, spike, **self._times(spike)))
        return alerts

    def _announcements(self, hourly: HourlyFigures) -> list[Alert]:
        threshold, alerts = self._coordinator.settings.spike_threshold, []
        for day in (hourly.today, hourly.today + ONE_DAY):
            spikes = spikes_to_come(hourly.pricing.market, threshold, day, hourly.hour)
            if spikes and self._journal.is_first_time("announced", str(day)):
                listed = [self._times(spike) | self._peak(hourly, spike) for spike in spikes]
                highest = max(spikes, key=lambda spike: spike.peak)
                date = day.isoformat()
                alerts.append(self._alert("announced", hourly, highest, date=date, spikes=listed))
        return alerts

    def _warnings(self, hourly: HourlyFigures) -> list[Alert]:
        if not (projection := hourly.projection) or not (warning := projection.warning):
            return []
        if not self._journal.is_first_time("tier", warning.limit.name):
            return []
        return [(EVENT_TIER_WARNING, warning_response(warning))]

    def _alert(self, kind: str, hourly: HourlyFigures, spike: Spike, **data: Any) -> Alert:
        product = hourly.pricing.product_on(athens_day(spike.peak_hour))
        return EVENT_PRICE_SPIKE, {
            "type": kind,
            "threshold": float(self._coordinator.settings.spike_threshold),
            **self._peak(hourly, spike),
            "affects_price": product.follows_market,
            **data,
        }

    @staticmethod
    def _times(spike: Spike) -> dict[str, Any]:
        return {"start": iso(spike.start), "end": spike.end and iso(spike.end)}

    def _peak(self, hourly: HourlyFigures, spike: Spike) -> dict[str, Any]:
        hour, usage = spike.peak_hour, self._coordinator.data.usage
        price = hourly.prices.get(hour) or reached_prices(
            hourly.pricing, usage, hour, hour + HOUR, hourly.hour
        ).get(hour)
        market = hourly.pricing.market.hour(hour)
        return {
            "peak_market_price": None if market is None else float(market),
            "peak_price": price and float(price.total),
        }
