"""Set up and reconfigure a supply."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from itertools import count
from typing import Any

from homeassistant.config_entries import (
    ConfigEntry,
    ConfigFlow,
    ConfigFlowContext,
    ConfigFlowResult,
    ConfigSubentryFlow,
    OptionsFlow,
)
from homeassistant.core import callback
from homeassistant.helpers.selector import DateSelector
import probatio as vol

from .base.calendar import ONE_DAY
from .base.const import (
    CONF_BILLING_DAY,
    CONF_CONTRACT_START,
    CONF_CUSTOM,
    CONF_DIRECT_DEBIT,
    CONF_DUAL_ZONE,
    CONF_EFFECTIVE_FROM,
    CONF_ENERGY,
    CONF_ENERGY_EXPORT,
    CONF_ENERGY_REDUCED,
    CONF_ENTSOE_TOKEN,
    CONF_POWER_KVA,
    CONF_PRODUCT,
    CONF_SOLAR_SCHEME,
    DEVICE_SUBENTRY,
    DOMAIN,
    NAME,
    PLAN_SUBENTRY,
)
from .base.typed_input import InvalidInput, parse_whole
from .catalogue.custom import read_figures
from .contract.edits import Edit, begins_contract, changed_from
from .contract.timeline import DEFAULT_TERMS, ContractTimeline, Values
from .flows.change import ChangeFlow
from .flows.device import DeviceFlow
from .flows.edit_steps import EditSteps
from .flows.fields import Fields, WholeSelector
from .flows.language import async_get_form_editor
from .flows.options import SupplyOptionsFlow
from .flows.plan import PlanFlow
from .flows.solar import scheme_field, suggested_panels
from .flows.step import Typed, async_form_step, async_once_saved
from .flows.terms import (
    SOLAR_KEYS,
    edit_of,
    parse_day,
    parse_terms,
    shown_values,
    suggested_terms,
    term_fields,
)
from .flows.token import TOKEN, async_parse_token, with_token
from .host import clock
from .recorder.dashboard import async_get_dashboard
from .storage.entry import CHANGE_SUBENTRY, MINOR_VERSION, VERSION, entry_data, subentries_data
from .storage.other_supplies import sensors_in_use

_TERMS = (CONF_PRODUCT, CONF_ENERGY, CONF_DUAL_ZONE, CONF_POWER_KVA, CONF_DIRECT_DEBIT)


class SupplyFlow(EditSteps[ConfigFlowContext, ConfigFlowResult, str], ConfigFlow, domain=DOMAIN):
    """One form for a catalogue product, and a second for the figures of a custom one."""

    VERSION = VERSION
    MINOR_VERSION = MINOR_VERSION

    _shown: Values = DEFAULT_TERMS
    _shown_billing_day = 1
    _offers_export = False
    _billing_day: int
    _since: date | None = None

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        """Return the flow behind Configure."""
        return SupplyOptionsFlow()

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Return the flows that add and edit a contract's changes, plans and devices."""
        return {CHANGE_SUBENTRY: ChangeFlow, PLAN_SUBENTRY: PlanFlow, DEVICE_SUBENTRY: DeviceFlow}

    async def async_step_user(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Add a supply."""
        self._editor = await async_get_form_editor(self.hass, None)
        taken = sensors_in_use(self.hass)
        dashboard = await async_get_dashboard(self.hass)
        meters = [source for source in dashboard.import_meters if source not in taken]
        suggested = {CONF_ENERGY: meters, **suggested_panels(dashboard, meters, taken)}
        self._offers_export = CONF_ENERGY_EXPORT in suggested
        return await async_form_step(
            self, "user", self._fields(), user_input, self._async_submit, suggested=suggested
        )

    async def async_step_reconfigure(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Correct today's terms, or change them from a date."""
        if user_input is None:
            self._editor = await async_get_form_editor(self.hass, self._get_reconfigure_entry())
            stored = self._editor.stored
            self._shown = shown_values(stored.timeline.in_force(clock.today()))
            self._shown_billing_day = stored.entered_cycle.billing_day
        return await async_form_step(
            self,
            "reconfigure",
            self._fields() | {vol.Optional(CONF_EFFECTIVE_FROM): DateSelector()},
            user_input,
            self._async_submit,
            suggested=suggested_terms(self._shown),
            placeholders=self._contract_placeholders(),
        )

    async def async_step_custom(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Ask for a custom product's figures, unless a new supply has lost its sensors since."""
        sources = self._edit.settings.get(CONF_ENERGY, ())
        if self._editor.entry is None and not sensors_in_use(self.hass).isdisjoint(sources):
            return self.async_abort(reason="already_configured")
        return await super().async_step_custom(user_input)

    async def async_on_create_entry(self, result: ConfigFlowResult) -> ConfigFlowResult:
        """Answer only when the new supply is on disk."""
        return await async_once_saved(self, result)

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        """Start over with a token that ENTSO-E rejects."""
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Take a new token, or none."""
        entry = self._get_reauth_entry()

        async def async_submit(typed: Typed) -> ConfigFlowResult:
            token = await async_parse_token(self.hass, typed, {})
            result = self.async_update_and_abort(entry, options=with_token(entry.options, token))
            self.hass.config_entries.async_schedule_reload(entry.entry_id)
            return result

        fields = {vol.Optional(CONF_ENTSOE_TOKEN): TOKEN}
        return await async_form_step(self, "reauth_confirm", fields, user_input, async_submit)

    @property
    def _keys(self) -> list[str]:
        """Return the form's dated settings. Most homes have no sensor for the reduced zone."""
        extra = [CONF_ENERGY_REDUCED] if self._shown[CONF_ENERGY_REDUCED] else []
        if self._offers_export or any(self._shown[key] != DEFAULT_TERMS[key] for key in SOLAR_KEYS):
            extra += SOLAR_KEYS
        if self._editor.entry is None:
            extra.append(CONF_CONTRACT_START)  # It decides a fixed product's prices.
        return [key for key in DEFAULT_TERMS if key in (*_TERMS, *extra)]

    def _fields(self) -> Fields:
        billing_day = vol.Required(CONF_BILLING_DAY, default=self._shown_billing_day)
        fields: Fields = {}
        for key in self._keys:
            is_scheme = key == CONF_SOLAR_SCHEME
            fields |= (
                scheme_field(self._shown[key])
                if is_scheme
                else term_fields([key], self._shown, self._editor)
            )
        return fields | {billing_day: WholeSelector()}

    async def _async_submit(self, typed: Typed) -> ConfigFlowResult:
        self._since = parse_day(typed)
        self._billing_day = parse_whole(typed[CONF_BILLING_DAY], CONF_BILLING_DAY, 1, 31)
        changed = changed_from(self._shown, parse_terms(self._keys, typed))
        if self._since and self._since > clock.today():
            # The form shows today's product, so keeping it ends one that is planned before then.
            planned = self._editor.stored.timeline.in_force(self._since - ONE_DAY).values
            changed |= changed_from(planned, {CONF_PRODUCT: typed[CONF_PRODUCT]})
        return await self._async_take(edit_of(changed, self._since), figures_of=typed[CONF_PRODUCT])

    def _known_figures(self, timeline: ContractTimeline) -> Values | None:
        return self._shown[CONF_CUSTOM] or super()._known_figures(timeline)

    def _with_figures(self, figures: Values) -> Edit:
        edit, shown = self._edit, self._shown[CONF_CUSTOM]
        if CONF_PRODUCT not in edit.settings and read_figures(figures) == read_figures(shown):
            return edit
        timeline = self._editor.stored.timeline
        if self._since and begins_contract(timeline.in_force(self._since), self._since, figures):
            edit = edit.with_settings({CONF_PRODUCT: self._product_id})
        return edit.with_settings({CONF_CUSTOM: figures})

    async def _async_conclude(self, edit: Edit) -> ConfigFlowResult:
        if self._since and not edit.settings and self._billing_day == self._shown_billing_day:
            raise InvalidInput("date_without_change")
        return await super()._async_conclude(edit)

    async def _async_finish(self, timeline: ContractTimeline) -> ConfigFlowResult:
        editor = self._editor
        stored = replace(editor.stored, timeline=timeline)
        if self._billing_day != self._shown_billing_day:
            cycle = stored.entered_cycle.with_billing_day(
                self._billing_day, self._since, clock.today()
            )
            stored = replace(stored, cycle=cycle)
        if editor.entry:
            editor.async_save(stored)
            return self.async_abort(reason="reconfigure_successful")
        return self.async_create_entry(
            title=self._free_title(),
            data=entry_data(stored),
            subentries=subentries_data(timeline, editor.titles(timeline)),
        )

    def _free_title(self) -> str:
        """Return a name that outlives the product, as the entity ids come from it."""
        taken = {entry.title for entry in self._async_current_entries()}
        titles = (NAME if number == 1 else f"{NAME} {number}" for number in count(1))
        return next(title for title in titles if title not in taken)
