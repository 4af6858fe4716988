"""What a bill collects for others."""

from ...base.money import ZERO
from ..charges import Charges, TimeCharge
from ..segments import Segment
from .regulated import DAYS_A_YEAR


def add_third_party(charges: Charges, segment: Segment) -> None:
    """Add what the bill collects for the broadcaster and the municipality."""
    terms, taxes = segment.terms, segment.taxes
    if terms.broadcast_fee:
        charges.time.append(TimeCharge("broadcast_fee", taxes.broadcast_fee_year, DAYS_A_YEAR))
    if municipal := terms.municipal:
        value = (municipal.zone_price or ZERO) * (municipal.age_factor or ZERO)
        for key, rate in (
            ("municipal_fee", municipal.fee_rate),
            ("municipal_tax", municipal.tax_rate),
            ("property_tax", value * taxes.property_tax),
        ):
            if rate:
                charges.time.append(TimeCharge(key, rate, DAYS_A_YEAR, municipal.area, "m²"))
