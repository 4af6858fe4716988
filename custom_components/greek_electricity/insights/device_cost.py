"""What one device's energy cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from ..base.calendar import HOUR
from ..base.money import ZERO, to_cents, to_price
from ..base.notes import CannotPrice, Note, distinct
from ..billing.charges import EnergyCharge
from ..billing.inputs import PricingInputs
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
            if (price := tariff.price(hour, used, rate_of=EnergyCharge.mean_rate)) is None:
                raise CannotPrice("no_market_prices", date=tariff.period.first)
            cost += device[hour] * price.total
            notes += price.notes
    return DeviceCost(kwh, to_cents(cost), to_price(cost / kwh), distinct(notes))
