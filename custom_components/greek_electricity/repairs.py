"""The flows that fix a supply's repairs."""

from datetime import date
from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.selector import DateSelector
import probatio as vol

from .base.calendar import ONE_DAY
from .base.const import CONF_CUSTOM, CONF_EFFECTIVE_FROM, CONF_PRODUCT, DOMAIN
from .base.typed_input import parse_date
from .catalogue.custom import CUSTOM_COLOURS
from .contract.month_prices import parse_month_prices
from .editing import amendments
from .flows.custom import custom_fields, parse_custom
from .flows.fields import Fields
from .flows.month_prices import month_price_fields
from .flows.product import check_existed, product_selector
from .flows.step import Typed, async_form_step
from .host import clock
from .recorder.dashboard import async_get_dashboard
from .recorder.statistic import cost_statistic_id
from .runtime.supply import Supply, SupplyEntry
from .storage.settings import dashboard_meters, values_of


class _SupplyRepair(RepairsFlow):
    """A repair of one form."""

    def __init__(self, entry: SupplyEntry, occasion: date) -> None:
        self._entry, self._occasion = entry, occasion

    @property
    def _supply(self) -> Supply:
        return self._entry.runtime_data

    def _fields(self) -> Fields:
        return {}

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        raise NotImplementedError

    async def async_step_init(self, user_input: Typed | None = None) -> RepairsFlowResult:
        """Start. The input is the repair's own data, not the user's."""
        return await self.async_step_confirm()

    async def async_step_confirm(self, user_input: Typed | None = None) -> RepairsFlowResult:
        """Show the form, and fix the repair with what comes back."""
        if self._entry.state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        issue = ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id)
        return await async_form_step(
            self,
            "confirm",
            self._fields(),
            user_input,
            self._async_fix,
            placeholders=issue.translation_placeholders if issue else None,
        )


class DashboardRepair(_SupplyRepair):
    """Attach the cost statistic to the energy dashboard."""

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        meters = dashboard_meters(
            self.hass, self._entry.entry_id, self._supply.feeds.settings.meters
        )
        await (await async_get_dashboard(self.hass)).async_attach(
            meters, cost_statistic_id(self._entry.entry_id)
        )
        return self.async_create_entry(data={})


class MonthPricesRepair(_SupplyRepair):
    """Take the prices of a month that the catalogue lacks."""

    def _fields(self) -> Fields:
        pricing = self._supply.feeds.pricing
        terms = pricing.contract.terms_on(self._occasion)
        return month_price_fields(pricing.product_of(terms), terms, self._occasion)

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        pricing = self._supply.feeds.pricing
        terms = pricing.contract.terms_on(self._occasion)
        month = self._occasion.replace(day=1)
        rates = parse_month_prices(typed, pricing.product_of(terms), terms, month)
        values = amendments.with_typed_prices(
            values_of(self._entry), terms.product_id, month, rates
        )
        amendments.store(self.hass, self._entry, values)
        await self._supply.coordinator.async_read_again()
        return self.async_create_entry(data={})


class ContractRepair(_SupplyRepair):
    """Ask what follows a contract."""

    _next: Typed

    def _fields(self) -> Fields:
        first = (self._occasion + ONE_DAY).isoformat()
        products = product_selector(
            self._supply.feeds.pricing.catalogue, self._supply.wording, clock.today()
        )
        return {
            vol.Required(CONF_PRODUCT): products,
            vol.Required(CONF_EFFECTIVE_FROM, default=first): DateSelector(),
        }

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        product = typed[CONF_PRODUCT]
        since = parse_date(typed[CONF_EFFECTIVE_FROM], CONF_EFFECTIVE_FROM)
        check_existed(
            self._supply.feeds.pricing.catalogue,
            product,
            since,
            CONF_EFFECTIVE_FROM,
            self._supply.wording,
        )
        self._next = {CONF_PRODUCT: product, CONF_EFFECTIVE_FROM: since}
        if product in CUSTOM_COLOURS:
            return await self.async_step_custom()
        return self._finish(None)

    async def async_step_custom(self, user_input: Typed | None = None) -> RepairsFlowResult:
        """Ask for a custom product's figures."""
        product = self._next[CONF_PRODUCT]

        async def async_submit(typed: Typed) -> RepairsFlowResult:
            return self._finish(parse_custom(product, typed))

        return await async_form_step(
            self, "custom", custom_fields(product), user_input, async_submit
        )

    def _finish(self, custom: Typed | None) -> RepairsFlowResult:
        old = values_of(self._entry)
        new = {**old, CONF_PRODUCT: self._next[CONF_PRODUCT], CONF_CUSTOM: custom}
        values = amendments.with_terms(old, new, self._next[CONF_EFFECTIVE_FROM], renewed=True)
        amendments.store(self.hass, self._entry, values)
        self.hass.config_entries.async_schedule_reload(self._entry.entry_id)
        return self.async_create_entry(data={})


_FLOWS = {
    "contract_ended": ContractRepair,
    "contract_ending": ContractRepair,
    "energy_dashboard": DashboardRepair,
    "missing_prices": MonthPricesRepair,
}


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any] | None
) -> RepairsFlow:
    """Return the flow that fixes a repair."""
    if data is None:
        return ConfirmRepairFlow()
    entry = hass.config_entries.async_get_known_entry(data["entry_id"])
    occasion = date.fromisoformat(data["occasion"]) if data["occasion"] else clock.today()
    return _FLOWS[data["kind"]](entry, occasion)
