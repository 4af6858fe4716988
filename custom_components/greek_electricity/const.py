"""Names that the whole integration shares."""

from typing import Final

DOMAIN: Final = "greek_electricity"

EVENT_PRICE_SPIKE: Final = f"{DOMAIN}_price_spike"
EVENT_TIER_WARNING: Final = f"{DOMAIN}_tier_warning"
