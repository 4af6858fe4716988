"""Names that the whole integration shares."""

from typing import Final

DOMAIN: Final = "greek_electricity"
NAME: Final = "Greek Electricity"
CURRENCY: Final = "EUR"

EVENT_PRICE_SPIKE: Final = f"{DOMAIN}_price_spike"
EVENT_TIER_WARNING: Final = f"{DOMAIN}_tier_warning"
EVENT_ZONE_CHANGED: Final = f"{DOMAIN}_zone_changed"
SPIKE_TYPES: Final = ("announced", "started", "ended")

# The entry's data.
CONF_BILLING_DAY: Final = "billing_day"
CONF_CUSTOM: Final = "custom"
CONF_DIRECT_DEBIT: Final = "direct_debit"
CONF_DUAL_ZONE: Final = "dual_zone"
CONF_EARLIER_METERS: Final = "earlier_meters"
CONF_EARLIER_TERMS: Final = "earlier_terms"
CONF_EFFECTIVE_FROM: Final = "effective_from"
CONF_ENERGY: Final = "energy"
CONF_MOVED_BOUNDARIES: Final = "moved_boundaries"
CONF_POWER_KVA: Final = "power_kva"
CONF_PRODUCT: Final = "product"
CONF_TYPED_PRICES: Final = "typed_prices"
CONF_UNRECORDED: Final = "unrecorded"

# The entry's options.
CONF_BILLING_MONTHS: Final = "billing_months"
CONF_BROADCAST_FEE: Final = "broadcast_fee"
CONF_CHEAPEST_HOURS: Final = "cheapest_hours"
CONF_CONTRACT_START: Final = "contract_start"
CONF_ENERGY_REDUCED: Final = "energy_reduced"
CONF_ENTSOE_TOKEN: Final = "entsoe_token"
CONF_HOURLY_METER: Final = "hourly_meter"
CONF_MUNICIPAL: Final = "municipal"
CONF_ONLINE_ACCOUNT: Final = "online_account"
CONF_PAYS_ON_TIME: Final = "pays_on_time"
CONF_PERIOD_START: Final = "period_start"
CONF_SAVING_TARGET: Final = "saving_target"
CONF_SOCIAL_LIMIT: Final = "social_limit"
CONF_SOCIAL_TARIFF: Final = "social_tariff"
CONF_SPIKE_THRESHOLD: Final = "spike_threshold"

SOCIAL_TARIFFS: Final = ("none", "a", "b", "c")

DEFAULTS: Final = {
    CONF_BILLING_DAY: 1,
    CONF_BILLING_MONTHS: 1,
    CONF_BROADCAST_FEE: True,
    CONF_CHEAPEST_HOURS: 4,
    CONF_DIRECT_DEBIT: False,
    CONF_DUAL_ZONE: False,
    CONF_HOURLY_METER: False,
    CONF_ONLINE_ACCOUNT: True,
    CONF_PAYS_ON_TIME: True,
    CONF_POWER_KVA: 8,
    CONF_SAVING_TARGET: False,
    CONF_SOCIAL_LIMIT: 1400,
    CONF_SOCIAL_TARIFF: "none",
    # The level at which myHome Dynamic's terms promise an alert.
    CONF_SPIKE_THRESHOLD: 180,
}
