"""Set up, reconfigure and tune a supply."""

from collections.abc import Mapping
from datetime import date
from itertools import count
from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigEntryState,
    ConfigFlow,
    ConfigFlowResult,
    OptionsFlow,
)
from homeassistant.core import callback
from homeassistant.helpers.selector import DateSelector
import probatio as vol

from .base.const import (
    CONF_BILLING_DAY,
    CONF_CONTRACT_START,
    CONF_CUSTOM,
    CONF_EARLIER_METERS,
    CONF_EFFECTIVE_FROM,
    CONF_ENERGY,
    CONF_ENERGY_REDUCED,
    CONF_ENTSOE_TOKEN,
    CONF_PRODUCT,
    DEFAULTS,
    DOMAIN,
    NAME,
)
from .base.typed_input import parse_date
from .billing.inputs import PricingInputs
from .catalogue.custom import CUSTOM_COLOURS
from .editing import amendments
from .editing.meter_changes import async_with_meters
from .feeds.catalogue import async_get_catalogue
from .flows.custom import custom_fields, parse_custom
from .flows.options import TOKEN, async_parse_token, option_fields, parse_options
from .flows.product import check_existed, product_selector
from .flows.step import Typed, async_form_step
from .flows.supply import MeterCheck, supply_fields
from .host import clock
from .host.wording import async_get_wording
from .market.series import MarketPrices
from .recorder.dashboard import async_get_dashboard
from .storage.settings import meters_in_use, read_settings, values_of


class SupplyFlow(ConfigFlow, domain=DOMAIN):
    """One form for a catalogue product, and a second for the figures of a custom one."""

    VERSION = 1
    MINOR_VERSION = 1

    def __init__(self) -> None:
        self._typed: Typed = {}
        self._since: date | None = None
        self._meters = MeterCheck()

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        """Return the options flow."""
        return SupplyOptionsFlow()

    async def async_step_user(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Add a supply."""
        catalogue = await async_get_catalogue(self.hass)
        wording = await async_get_wording(self.hass)
        fields = supply_fields(product_selector(catalogue, wording, clock.today()), DEFAULTS)
        taken = meters_in_use(self.hass)
        grid = (await async_get_dashboard(self.hass)).import_meters
        suggested = {CONF_ENERGY: [source for source in grid if source not in taken]}
        return await async_form_step(
            self, "user", fields, user_input, self._async_submit, suggested=suggested
        )

    async def async_step_reconfigure(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Correct a supply, or change it from a date."""
        catalogue = await async_get_catalogue(self.hass)
        wording = await async_get_wording(self.hass)
        values = values_of(self._get_reconfigure_entry())
        values[CONF_BILLING_DAY] = amendments.billing_day_of(values)
        products = product_selector(catalogue, wording, clock.today(), with_past=True)
        fields = supply_fields(products, values) | {
            vol.Optional(CONF_EFFECTIVE_FROM): DateSelector()
        }

        async def async_submit(typed: Typed) -> ConfigFlowResult:
            self._since = None
            if CONF_EFFECTIVE_FROM in typed:
                self._since = parse_date(typed[CONF_EFFECTIVE_FROM], CONF_EFFECTIVE_FROM)
                check_existed(
                    catalogue, typed[CONF_PRODUCT], self._since, CONF_EFFECTIVE_FROM, wording
                )
                amendments.check_order(values, typed, self._since)
            return await self._async_submit(typed)

        suggested = {key: values.get(key, []) for key in (CONF_ENERGY, CONF_ENERGY_REDUCED)}
        return await async_form_step(
            self, "reconfigure", fields, user_input, async_submit, suggested=suggested
        )

    async def async_step_custom(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Ask for a custom product's figures."""
        product, stored = self._typed[CONF_PRODUCT], None
        if self.source == SOURCE_RECONFIGURE:
            stored = self._get_reconfigure_entry().data.get(CONF_CUSTOM)

        async def async_submit(typed: Typed) -> ConfigFlowResult:
            self._typed[CONF_CUSTOM] = parse_custom(product, typed)
            return await self._async_finish()

        return await async_form_step(
            self, "custom", custom_fields(product), user_input, async_submit, suggested=stored
        )

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        """Start over with a token that ENTSO-E rejects."""
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Take a new token, or none."""
        entry = self._get_reauth_entry()

        async def async_submit(typed: Typed) -> ConfigFlowResult:
            token = await async_parse_token(self.hass, typed, {})
            data, options = amendments.split({**values_of(entry), CONF_ENTSOE_TOKEN: token})
            return self.async_update_reload_and_abort(entry, data=data, options=options)

        fields = {vol.Optional(CONF_ENTSOE_TOKEN): TOKEN}
        return await async_form_step(self, "reauth_confirm", fields, user_input, async_submit)

    async def _async_submit(self, typed: Typed) -> ConfigFlowResult:
        await self._meters.async_check(self.hass, typed, self.context.get("entry_id"), CONF_ENERGY)
        self._typed = {CONF_ENERGY: [], **typed, CONF_BILLING_DAY: int(typed[CONF_BILLING_DAY])}
        if typed[CONF_PRODUCT] in CUSTOM_COLOURS:
            return await self.async_step_custom()
        return await self._async_finish()

    async def _async_finish(self) -> ConfigFlowResult:
        typed, since = self._typed, self._since
        if meters_in_use(self.hass, self.context.get("entry_id")).keys() & typed[CONF_ENERGY]:
            return self.async_abort(reason="already_configured")
        if self.source != SOURCE_RECONFIGURE:
            values = await async_with_meters(self.hass, None, {}, typed, None)
            earlier = {key: values[key] for key in values.keys() & {CONF_EARLIER_METERS}}
            return self.async_create_entry(title=self._free_title(), data=typed | earlier)
        entry = self._get_reconfigure_entry()
        old = values_of(entry)
        catalogue = await async_get_catalogue(self.hass)
        contract = read_settings(old, catalogue).contract
        ends = PricingInputs(contract, catalogue, MarketPrices()).contract_end(contract.history[-1])
        values = await amendments.async_reconfigured(self.hass, entry, typed, since, ends)
        data, options = amendments.split(values)
        return self.async_update_reload_and_abort(entry, data=data, options=options)

    def _free_title(self) -> str:
        """Return a name that outlives the product, as the entity ids come from it."""
        taken = {entry.title for entry in self._async_current_entries()}
        titles = (NAME if number == 1 else f"{NAME} {number}" for number in count(1))
        return next(title for title in titles if title not in taken)


class SupplyOptionsFlow(OptionsFlow):
    """The later settings, on one form."""

    def __init__(self) -> None:
        self._meters = MeterCheck()

    async def async_step_init(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Show and save the settings."""
        entry, hass = self.config_entry, self.hass
        old = values_of(entry)
        is_loaded = entry.state is ConfigEntryState.LOADED
        snapshot = entry.runtime_data.snapshot if is_loaded else None

        async def async_submit(typed: Typed) -> ConfigFlowResult:
            new = parse_options(typed, old, snapshot)
            if (signed := new[CONF_CONTRACT_START]) != old.get(CONF_CONTRACT_START) and signed:
                check_existed(
                    await async_get_catalogue(hass),
                    old[CONF_PRODUCT],
                    date.fromisoformat(signed),
                    CONF_CONTRACT_START,
                    await async_get_wording(hass),
                )
            await self._meters.async_check(hass, new, entry.entry_id, CONF_ENERGY_REDUCED)
            meters = {key: old.get(key, []) for key in (CONF_ENERGY, CONF_ENERGY_REDUCED)}
            new = await async_with_meters(hass, entry.entry_id, {**new, **meters}, new, None)
            token = await async_parse_token(hass, typed, old)
            # Some settings change the entry's data as well, so it is stored here.
            amendments.store(hass, entry, {**new, CONF_ENTSOE_TOKEN: token})
            hass.config_entries.async_schedule_reload(entry.entry_id)
            return self.async_create_entry(data=entry.options)

        fields = option_fields(old, snapshot)
        suggested = {key: value for key, value in old.items() if key not in DEFAULTS}
        return await async_form_step(
            self, "init", fields, user_input, async_submit, suggested=suggested
        )
