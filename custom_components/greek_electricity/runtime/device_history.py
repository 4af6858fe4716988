"""Keep the cost statistic of each of a supply's devices up to date."""

import asyncio
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
import logging

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant

from ..base.calendar import HOUR, Moment, Period, hour_of
from ..base.const import CONF_ENERGY, CURRENCY
from ..base.notes import CannotPrice
from ..base.statistic_ids import cost_statistic_id
from ..feeds.devices import async_read_device
from ..feeds.supply import SupplyFeeds
from ..host import clock
from ..host.wording import Wording
from ..insights.device_cost import MeanPrices
from ..insights.history import has_product
from ..insights.inputs import SupplyInputs
from ..insights.market_needs import market_needed_from
from ..insights.statistic_plan import Leeway
from ..recorder.checks import async_first_hour
from ..recorder.statistic import HourlyStatistic
from ..usage.meters import FOR_GOOD
from ..usage.model import Usage

_LOGGER = logging.getLogger(__name__)


class DeviceHistory:
    """Writes a row only for each whole hour in which a device used energy."""

    def __init__(self, hass: HomeAssistant, feeds: SupplyFeeds, wording: Wording) -> None:
        self._hass, self._feeds, self._wording = hass, feeds, wording
        self._statistics: dict[str, HourlyStatistic] = {}

    async def async_write_past(
        self, inputs: SupplyInputs, devices: list[ConfigSubentry], first: date
    ) -> bool:
        """Write every period from a day on, and tell whether all of them had prices."""
        pricing, is_whole = inputs.pricing, True
        starts = [
            await async_first_hour(self._hass, each.data[CONF_ENERGY], inputs.now)
            for each in devices
        ]
        for period in pricing.contract.cycle.periods(first, inputs.today):
            begun = [
                device
                for device, start in zip(devices, starts, strict=True)
                if start and start < period.end
            ]
            if not begun:
                continue
            if needed := market_needed_from(pricing, period):
                self._feeds.market.async_want_history(needed)
                days = Period(needed, min(period.last, inputs.today)).dates()
                is_whole &= None not in map(pricing.market.daily_mean, days)
            supply = await self._feeds.usage.async_read_periods(
                inputs.settings, period.start, period.end
            )
            prices = None
            if has_product(pricing, period):
                prices = await self._hass.async_add_executor_job(
                    _prices, inputs, period, supply.usage
                )
            for device in begun:
                await self._async_write_period(inputs, device, period, prices)
        _LOGGER.debug("%s: checked %d devices from %s", inputs.name, len(devices), first)
        return is_whole

    async def _async_write_period(
        self,
        inputs: SupplyInputs,
        device: ConfigSubentry,
        period: Period,
        prices: MeanPrices | None,
    ) -> None:
        source, now, span = device.data[CONF_ENERGY], clock.now(), (period.start, period.end)
        usage = (
            await async_read_device(self._hass, source, inputs.settings.meters.plausible, span, now)
        ).usage
        costs = await self._hass.async_add_executor_job(_costs, prices, usage)
        # An hour that cannot be priced, or whose statistics are gone, keeps its cost.
        keep = [range(usage.start or FOR_GOOD)] if costs is not None else [range(FOR_GOOD)]
        end = period.end if period.end <= inputs.now else None
        await self._statistic(device).async_write(
            _closed(costs or {}, usage.end), keep, period.start, end
        )

    async def async_write_running(
        self,
        period: Period,
        costs: list[tuple[ConfigSubentry, Mapping[Moment, Decimal], Moment | None]],
    ) -> None:
        """Write the running period of some devices, each with the end of its sensor's rows."""
        await asyncio.gather(
            *(
                self._statistic(device).async_write(
                    _closed(by_hour, end), (), period.start, leeway=Leeway.ALL_BUT_LAST
                )
                for device, by_hour, end in costs
            )
        )

    def _statistic(self, device: ConfigSubentry) -> HourlyStatistic:
        if (key := device.subentry_id) not in self._statistics:
            self._statistics[key] = HourlyStatistic(self._hass, cost_statistic_id(key), CURRENCY)
        self._statistics[key].name = f"{device.title} ({self._wording.label('statistic', 'cost')})"
        return self._statistics[key]


def _prices(inputs: SupplyInputs, period: Period, supply: Usage) -> MeanPrices | None:
    try:
        return MeanPrices(inputs.pricing, period, supply)
    except CannotPrice:
        return None


def _costs(prices: MeanPrices | None, device: Usage) -> dict[Moment, Decimal] | None:
    try:
        return prices.costs(dict(sorted(device.hours.items()))) if prices else None
    except CannotPrice:
        return None


def _closed(costs: Mapping[Moment, Decimal], end: Moment | None) -> dict[Moment, Decimal]:
    last = hour_of(end or 0) - HOUR
    return {hour: cost for hour, cost in costs.items() if cost and hour <= last}
