"""Everything that the user has told us about a supply."""

from dataclasses import dataclass
from decimal import Decimal

from ..usage.meters import Meters
from .terms import Contract


@dataclass(frozen=True)
class Settings:
    """Everything that the user has told us about a supply."""

    contract: Contract
    meters: Meters
    spike_threshold: Decimal
    cheapest_hours: int
    has_meter: bool  # now or from a later date
