"""Conditions for the automation editor."""

from typing import Any, ClassVar, Unpack, cast

from homeassistant.const import ATTR_CONFIG_ENTRY_ID, CONF_OPTIONS
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.condition import Condition, ConditionCheckParams, ConditionConfig
from homeassistant.helpers.typing import ConfigType
import probatio as vol

from .billing.usage import Zone
from .const import DOMAIN
from .insights.snapshot import Outlook
from .settings import Settings


class _SupplyCondition(Condition):
    """Holds where its test does for the supply, or for any. Unknown does not hold."""

    fields: ClassVar[dict[Any, Any]] = {}

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        """Validate the options."""
        options = {vol.Optional(ATTR_CONFIG_ENTRY_ID): cv.string, **cls.fields}
        return cast(
            ConfigType, vol.Schema({vol.Required(CONF_OPTIONS, default=dict): options})(config)
        )

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        super().__init__(hass, config)
        self._options = config.options or {}

    def _holds(self, outlook: Outlook, settings: Settings) -> bool | None:
        raise NotImplementedError

    def _async_check(self, **kwargs: Unpack[ConditionCheckParams]) -> bool:
        coordinators = (
            entry.runtime_data.coordinator
            for entry in self._hass.config_entries.async_loaded_entries(DOMAIN)
            if self._options.get(ATTR_CONFIG_ENTRY_ID) in (None, entry.entry_id)
        )
        return any(self._holds(each.data.outlook, each.settings) for each in coordinators)


class _IsSpike(_SupplyCondition):
    fields: ClassVar = {vol.Optional("only_if_affects_price", default=True): cv.boolean}

    def _holds(self, outlook: Outlook, settings: Settings) -> bool | None:
        affects_price = outlook.basis.product_on(outlook.today).follows_market
        if self._options["only_if_affects_price"] and not affects_price:
            return False
        return outlook.is_spike(settings.spike_threshold)


class _IsZone(_SupplyCondition):
    fields: ClassVar = {
        vol.Required("zone", default=Zone.REDUCED.value): vol.In([zone.value for zone in Zone])
    }

    def _holds(self, outlook: Outlook, settings: Settings) -> bool | None:
        return outlook.zone is Zone(self._options["zone"])


class _IsCheapestHour(_SupplyCondition):
    def _holds(self, outlook: Outlook, settings: Settings) -> bool | None:
        return outlook.is_among_cheapest(settings.cheapest_hours)


class _IsTierWarning(_SupplyCondition):
    def _holds(self, outlook: Outlook, settings: Settings) -> bool | None:
        return outlook.will_pass_limit


CONDITIONS: dict[str, type[Condition]] = {
    "is_spike": _IsSpike,
    "is_zone": _IsZone,
    "is_cheapest_hour": _IsCheapestHour,
    "is_tier_warning": _IsTierWarning,
}


async def async_get_conditions(hass: HomeAssistant) -> dict[str, type[Condition]]:
    """Return the conditions."""
    return CONDITIONS
