"""The forms that fix a supply's repairs."""

from abc import abstractmethod
from datetime import date

from homeassistant.components.repairs import RepairsFlow, RepairsFlowContext, RepairsFlowResult
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.selector import DateSelector
import probatio as vol

from ..base.calendar import ONE_DAY, Period
from ..base.const import CONF_EFFECTIVE_FROM, CONF_PRODUCT, DOMAIN
from ..catalogue.model import Product
from ..contract.edits import Edit
from ..contract.month_prices import needed_month_prices, parse_month_prices
from ..contract.settings import first_unknown_product, read_settings
from ..contract.terms import Terms
from ..contract.timeline import ContractTimeline
from ..editing.editor import Editor
from ..recorder.dashboard import async_get_dashboard
from ..recorder.statistic import cost_statistic_id
from ..runtime.supply import SupplyEntry
from ..storage.other_supplies import dashboard_meters
from .edit_steps import EditSteps
from .fields import Fields, figures
from .language import async_get_form_editor
from .product import product_field
from .step import Typed, async_form_step


class SupplyRepair(RepairsFlow):
    """A repair that begins with one form."""

    _editor: Editor

    def __init__(self, entry: SupplyEntry, occasion: date) -> None:
        self._entry, self._occasion = entry, occasion

    @property
    def _is_ready(self) -> bool:
        return self._entry.state is ConfigEntryState.LOADED

    def _fields(self) -> Fields:
        return {}

    @abstractmethod
    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        """Fix the repair with what the form gave."""

    async def async_step_init(self, user_input: Typed | None = None) -> RepairsFlowResult:
        """Start. The input is the repair's own data, not the user's."""
        self._editor = await async_get_form_editor(self.hass, self._entry)
        return await self.async_step_confirm()

    async def async_step_confirm(self, user_input: Typed | None = None) -> RepairsFlowResult:
        """Show the form, and fix the repair with what comes back."""
        if not self._is_ready:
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


class DashboardRepair(SupplyRepair):
    """Attach the cost statistic to the energy dashboard."""

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        entry_id, settings = self._entry.entry_id, self._entry.runtime_data.feeds.settings
        meters = dashboard_meters(self.hass, entry_id, settings.meters)
        await (await async_get_dashboard(self.hass)).async_attach(
            meters, cost_statistic_id(entry_id)
        )
        return self.async_create_entry(data={})


class MonthPricesRepair(SupplyRepair):
    """Take the prices of a month that the catalogue lacks."""

    def _fields(self) -> Fields:
        needed = needed_month_prices(*self._product_and_terms(), self._occasion)
        return figures({**dict.fromkeys(needed, "€/kWh"), "fee": "€"}, required=needed)

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        (product, terms), month = self._product_and_terms(), self._occasion.replace(day=1)
        rates = parse_month_prices(typed, product, terms, month)
        self._editor.async_save(self._editor.stored.with_typed_prices(product.id, month, rates))
        await self._entry.runtime_data.coordinator.async_refresh()
        return self.async_create_entry(data={})

    def _product_and_terms(self) -> tuple[Product, Terms]:
        """Return the product, under its last terms of the month, which may have gained a zone."""
        pricing = self._entry.runtime_data.feeds.pricing
        product = pricing.product_of(pricing.contract.terms_on(self._occasion))
        spans = pricing.spans_by_terms(Period.month_of(self._occasion))
        return product, [terms for _, terms in spans if terms.product_id == product.id][-1]


class _ProductRepair(SupplyRepair, EditSteps[RepairsFlowContext, RepairsFlowResult, str]):
    """A repair that is fixed by naming a product."""

    async def _async_finish(self, timeline: ContractTimeline) -> RepairsFlowResult:
        self._editor.async_save_timeline(timeline)
        return self.async_create_entry(data={})


class ContractRepair(_ProductRepair):
    """Ask what follows a contract."""

    def _fields(self) -> Fields:
        first_day = (self._occasion + ONE_DAY).isoformat()
        return product_field(self._editor, None) | {
            vol.Required(CONF_EFFECTIVE_FROM, default=first_day): DateSelector()
        }

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        return await self._async_take_new_contract(typed)


class UnknownProductRepair(_ProductRepair):
    """Ask for the product of a supply that names one that the catalogue lacks."""

    @property
    def _is_ready(self) -> bool:
        return True  # The supply cannot load until this is fixed.

    def _fields(self) -> Fields:
        return product_field(self._editor, None)

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        stored, catalogue = self._editor.stored, self._editor.catalogue
        terms = first_unknown_product(read_settings(stored, catalogue).contract, catalogue)
        if terms is None:
            return await self._async_finish(stored.timeline)  # Its change was deleted since.
        edit = Edit(terms.since, {CONF_PRODUCT: typed[CONF_PRODUCT]}, is_correction=True)
        return await self._async_take(edit, figures_of=typed[CONF_PRODUCT])
