"""Add or edit one dated change, or correct the opening terms."""

from collections.abc import Sequence
from datetime import date

from homeassistant.config_entries import SubentryFlowContext, SubentryFlowResult
from homeassistant.helpers.selector import (
    DateSelector,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import probatio as vol

from ..base.const import CONF_CUSTOM, CONF_EFFECTIVE_FROM, CONF_PRODUCT, CONF_SOLAR_SCHEME
from ..base.typed_input import InvalidInput, parse_date
from ..catalogue.custom import CUSTOM_COLOURS
from ..contract.edits import Edit, changed_from
from ..contract.solar import Scheme
from ..contract.timeline import DEFAULT_TERMS, OPENING, ContractTimeline, Values
from ..host import clock
from ..storage.entry import day_of_change
from .language import async_get_form_editor
from .month_prices import MonthPricesSteps
from .product import product_field
from .solar import SolarSteps
from .step import Typed, async_form_step
from .terms import keys_that_apply, parse_terms, shown_values, suggested_terms, term_fields

_CHOSEN = "settings"


class ChangeFlow(
    SolarSteps[SubentryFlowContext, SubentryFlowResult, tuple[str, str]], MonthPricesSteps
):
    """The flow behind each row in a supply's list of changes."""

    _keys: Sequence[str] = ()  # the settings that the form has fields for
    _instead_of: date | None = None
    _opened: Values  # what that change held when its form was opened
    _day: date
    _shown: Values

    async def async_step_user(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Show the contract, and ask what has changed."""
        self._editor = await async_get_form_editor(self.hass, self._get_entry())
        scheme = self._editor.stored.timeline.in_force(clock.today()).values[CONF_SOLAR_SCHEME]
        bank = ["bank"] if scheme == Scheme.NET_METERING else []
        months = ["months"] if self._months() else []
        return self.async_show_menu(
            step_id="user",
            menu_options=["product", "other", *months, "solar", *bank, "opening"],
            description_placeholders=self._contract_placeholders(),
        )

    async def async_step_product(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Ask for a new contract's first day and its product."""
        fields = {
            vol.Required(CONF_EFFECTIVE_FROM): DateSelector(),
            **product_field(self._editor, None),
        }
        return await async_form_step(
            self, "product", fields, user_input, self._async_take_new_contract
        )

    async def async_step_other(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Ask which settings change, and from when."""
        fields = {
            vol.Required(CONF_EFFECTIVE_FROM): DateSelector(),
            vol.Required(_CHOSEN, default=[]): self._settings_selector(SelectSelectorMode.LIST),
        }
        return await async_form_step(self, "other", fields, user_input, self._async_show_change)

    async def async_step_reconfigure(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Edit or move a change."""
        self._editor = await async_get_form_editor(self.hass, self._get_entry())
        self._instead_of = day = day_of_change(self._get_reconfigure_subentry())
        settings = self._opened = self._editor.stored.timeline.changes[day].settings
        # A custom product brings its figures, which are a setting of their own only without it.
        keys = [key for key in settings if key != CONF_CUSTOM or CONF_PRODUCT not in settings]
        return await self._async_show_change({CONF_EFFECTIVE_FROM: day.isoformat(), _CHOSEN: keys})

    async def _async_show_change(self, typed: Typed) -> SubentryFlowResult:
        """Show a field for each chosen setting, filled with what was typed or is in force."""
        if not typed[_CHOSEN]:
            raise InvalidInput("nothing_chosen", _CHOSEN)
        day = parse_date(typed[CONF_EFFECTIVE_FROM], CONF_EFFECTIVE_FROM)
        in_force = self._editor.stored.timeline.in_force(self._instead_of or day)
        self._shown = {**shown_values(in_force), **{key: typed.get(key) for key in self._keys}}
        self._keys, self._day = [key for key in DEFAULT_TERMS if key in typed[_CHOSEN]], day
        return await self.async_step_change()

    async def async_step_change(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Ask for a change's day and the value of each setting that it holds."""
        editor = self._editor

        async def async_submit(typed: Typed) -> SubentryFlowResult:
            chosen = typed[_CHOSEN]
            if not chosen or not set(chosen) <= set(self._keys):
                return await self._async_show_change(typed)
            day = parse_date(typed[CONF_EFFECTIVE_FROM], CONF_EFFECTIVE_FROM)
            settings = {**self._added_meanwhile(), **parse_terms(chosen, typed)}
            edit = Edit(day, settings, instead_of=self._instead_of)
            product_id = edit.applied_to(editor.stored.timeline).in_force(day).values[CONF_PRODUCT]
            if CONF_CUSTOM in chosen and product_id not in CUSTOM_COLOURS:
                raise InvalidInput("not_custom", _CHOSEN)
            has_figures = CONF_PRODUCT in chosen or CONF_CUSTOM in chosen
            return await self._async_take(edit, figures_of=product_id if has_figures else None)

        fields = {
            vol.Required(CONF_EFFECTIVE_FROM, default=self._day.isoformat()): DateSelector(),
            **term_fields(self._keys, self._shown, editor),
            vol.Required(_CHOSEN, default=list(self._keys)): self._settings_selector(
                SelectSelectorMode.DROPDOWN
            ),
        }
        return await async_form_step(
            self, "change", fields, user_input, async_submit, suggested=suggested_terms(self._shown)
        )

    async def async_step_opening(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Correct the terms that hold before the first change."""
        editor = self._editor
        if user_input is None:
            self._keys = keys_that_apply(editor.stored.timeline)
            self._shown = shown_values(editor.stored.timeline.in_force(OPENING))

        async def async_submit(typed: Typed) -> SubentryFlowResult:
            edit = Edit(OPENING, changed_from(self._shown, parse_terms(self._keys, typed)))
            return await self._async_take(edit, figures_of=typed[CONF_PRODUCT])

        fields = term_fields(self._keys, self._shown, editor)
        return await async_form_step(
            self,
            "opening",
            fields,
            user_input,
            async_submit,
            suggested=suggested_terms(self._shown),
        )

    async def _async_finish(self, timeline: ContractTimeline) -> SubentryFlowResult:
        # An edit may join another change or the opening terms, so it is not a subentry to create.
        self._editor.async_save_timeline(timeline)
        return self.async_abort(
            reason="saved", description_placeholders=self._contract_placeholders()
        )

    def _added_meanwhile(self) -> Values:
        """Return what was put into the edited change while its form stood open."""
        changes = self._editor.stored.timeline.changes
        if self._instead_of is None or self._instead_of not in changes:
            return {}
        settings = changes[self._instead_of].settings
        return {key: value for key, value in settings.items() if key not in self._opened}

    def _settings_selector(self, mode: SelectSelectorMode) -> SelectSelector:
        changes = self._editor.stored.timeline.changes.values()
        has_figures = any(change.settings.get(CONF_CUSTOM) for change in changes)
        keys = {*keys_that_apply(self._editor.stored.timeline), *self._keys}
        options = [
            key for key in DEFAULT_TERMS if key in keys and (key != CONF_CUSTOM or has_figures)
        ]
        return SelectSelector(
            SelectSelectorConfig(
                options=options, multiple=True, translation_key="setting", mode=mode
            )
        )
