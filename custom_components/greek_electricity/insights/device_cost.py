"""What one device's energy cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from ..base.calendar import HOUR, Moment
from ..base.money import ONE, ZERO, to_cents, to_price
from ..base.notes import CannotPrice, Note, distinct, remark
from ..billing.inputs import PricingInputs
from ..billing.tariff import Tariff
from ..usage.model import Usage
from .prices import tariffs


@dataclass(frozen=True)
class DeviceCost:
    """A device's energy and its cost, without fixed charges."""

    kwh: Decimal
    cost: Decimal
    average_price: Decimal | None
    notes: tuple[Note, ...]


def price_device(
    pricing: PricingInputs, supply: Usage, device: Mapping[int, Decimal]
) -> DeviceCost:
    """Price a device's hours at the mean of the tiers that the supply reached."""
    kwh, cost = sum(device.values(), ZERO), ZERO
    if not kwh:
        return DeviceCost(ZERO, ZERO, None, ())
    notes: list[Note] = []
    for tariff, hours in tariffs(pricing, min(device), max(device) + HOUR):
        used = tariff.used(supply)
        for hour in filter(device.get, hours):
            if (price := tariff.price(hour, used, is_mean=True)) is None:
                raise CannotPrice("no_market_prices", date=tariff.period.first)
            from_grid = device[hour] * _grid_share(tariff, supply, hour, device[hour])
            cost += from_grid * price.total
            if from_grid < device[hour]:
                cost += (device[hour] - from_grid) * tariff.own_use_price(hour, used)
                notes.append(remark("device_on_panels"))
            notes += price.notes
    return DeviceCost(kwh, to_cents(cost), to_price(cost / kwh), distinct(notes))


def _grid_share(tariff: Tariff, supply: Usage, hour: Moment, device_kwh: Decimal) -> Decimal:
    """Return the part of a home's use in an hour that came from the grid, and not its panels."""
    if tariff.segment_at(hour).terms.solar is None or not supply.knows(hour):
        return ONE
    imported = supply.hours.get(hour, ZERO)
    own_use = supply.own_use.hours.get(hour, ZERO) if supply.own_use else ZERO
    # Without a production meter, the device itself shows that the home used more than it bought.
    return imported / max(imported + own_use, imported, device_kwh)
