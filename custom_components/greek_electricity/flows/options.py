"""Configure: the settings that have working defaults, on one form."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from homeassistant.config_entries import (
    ConfigEntryState,
    ConfigFlowContext,
    ConfigFlowResult,
    OptionsFlow,
)
from homeassistant.helpers.selector import (
    BooleanSelector,
    DateSelector,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
import probatio as vol
from yarl import URL

from ..base.const import (
    CONF_BILLING_MONTHS,
    CONF_BROADCAST_FEE,
    CONF_CHEAPEST_HOURS,
    CONF_COMPARE_WITH,
    CONF_CONTRACT_START,
    CONF_EFFECTIVE_FROM,
    CONF_ENERGY,
    CONF_ENERGY_REDUCED,
    CONF_ENTSOE_TOKEN,
    CONF_EXIT_FEE,
    CONF_HOURLY_METER,
    CONF_MUNICIPAL,
    CONF_ONLINE_ACCOUNT,
    CONF_PAYS_ON_TIME,
    CONF_PERIOD_START,
    CONF_PRICES_URL,
    CONF_READING_REMINDER,
    CONF_SAVING_TARGET,
    CONF_SAVING_THRESHOLD,
    CONF_SMART_METER,
    CONF_SOCIAL_LIMIT,
    CONF_SOCIAL_TARIFF,
    CONF_SPIKE_THRESHOLD,
    CONF_USUAL_KWH,
    CONF_YEARLY_KWH,
)
from ..base.notes import month_name
from ..base.typed_input import InvalidInput, Quantity, Unit, parse_date, parse_fields, parse_whole
from ..contract.cycle import BillingCycle
from ..contract.edits import Edit, changed_from
from ..contract.meters import Sensors
from ..contract.offers import ADVICE_FIGURES
from ..contract.settings import DEFAULT_OPTIONS, StoredSettings, StoredUnrecorded
from ..contract.timeline import ContractTimeline, Values
from ..editing.editor import Editor
from ..editing.offers import with_advice
from ..editing.periods import with_periods
from ..feeds.catalogue import CatalogueFeed, async_get_catalogue_feed
from ..host import clock
from ..register.page import TABLE_URL
from ..storage.kept_products import products_in_use
from .edit_steps import EditSteps
from .fields import Fields, FigureSelector, WholeSelector, figures
from .language import async_get_form_editor
from .paste import PAGE_LINKS, PASTE_FIELD, PasteSteps
from .product import product_selector
from .step import Typed, async_form_step
from .terms import edit_of, parse_day, parse_terms, shown_values, suggested_terms, term_fields
from .token import TOKEN, async_parse_token, with_token
from .unrecorded import FORGET_SO_FAR, SO_FAR_KEYS, parse_so_far, so_far_fields

_THRESHOLD = Quantity(5000, unit=Unit.PER_MWH)
_USUAL_KWH = Quantity(10_000, 1, can_be_thousands=True, unit=Unit.KWH)
_FORGET = "forget_pasted"
_LONGEST_ADDRESS = 2000
# These options have no default, as a form leaves out a field that was emptied.
_OPTIONAL = (
    CONF_SPIKE_THRESHOLD,
    CONF_ENTSOE_TOKEN,
    CONF_PRICES_URL,
    CONF_USUAL_KWH,
    CONF_COMPARE_WITH,
    *ADVICE_FIGURES,
)
_DATED = (
    CONF_CONTRACT_START,
    CONF_EXIT_FEE,
    CONF_PAYS_ON_TIME,
    CONF_ONLINE_ACCOUNT,
    CONF_BROADCAST_FEE,
    CONF_SAVING_TARGET,
    CONF_SMART_METER,
    CONF_HOURLY_METER,
    CONF_SOCIAL_TARIFF,
    CONF_SOCIAL_LIMIT,
    CONF_ENERGY_REDUCED,
    CONF_MUNICIPAL,
)


class _Periods(NamedTuple):
    """The two fields about billing periods."""

    months: int
    first: date | None


class SupplyOptionsFlow(
    EditSteps[ConfigFlowContext, ConfigFlowResult, str],
    PasteSteps[ConfigFlowContext, ConfigFlowResult, str],
    OptionsFlow,
):
    """Shows today's terms, and the settings that have no date."""

    _shown: Values
    _opened_options: Values  # as they were when the form was opened
    _options: Values
    _months_to_forget: list[date]
    _shown_periods: _Periods
    _periods: _Periods
    _since: date | None
    _unrecorded: StoredUnrecorded | None = None
    _forgets_unrecorded = False
    _catalogue_feed: CatalogueFeed

    async def async_step_init(self, user_input: Typed | None = None) -> ConfigFlowResult:
        """Show and save the settings."""
        today = clock.today()
        if user_input is None:
            self._catalogue_feed = await async_get_catalogue_feed(self.hass)
            self._editor = await async_get_form_editor(self.hass, self.config_entry)
            self._shown = shown_values(self._editor.stored.timeline.in_force(today))
            self._opened_options = self._editor.stored.options
            self._shown_periods = _periods_on(self._editor.stored.cycle_with_bills, today)
        editor, stored = self._editor, self._editor.stored
        options, periods = {**DEFAULT_OPTIONS, **stored.options}, self._shown_periods
        fields = {
            **PASTE_FIELD,
            **_forget_field(self._catalogue_feed.pasted_months),
            **so_far_fields(stored.unrecorded, editor.wording),
            **_meter_fields(stored),
            **_advice_fields(editor),
            vol.Optional(CONF_SPIKE_THRESHOLD): FigureSelector("€/MWh"),
            vol.Required(
                CONF_CHEAPEST_HOURS, default=options[CONF_CHEAPEST_HOURS]
            ): WholeSelector(),
            **term_fields([CONF_BILLING_MONTHS], {CONF_BILLING_MONTHS: periods.months}, editor),
            vol.Optional(CONF_PERIOD_START): DateSelector(),
            vol.Optional(CONF_ENTSOE_TOKEN): TOKEN,
            vol.Optional(CONF_PRICES_URL): TextSelector(
                TextSelectorConfig(type=TextSelectorType.URL)
            ),
            **term_fields(_DATED, self._shown, editor),
            vol.Optional(CONF_EFFECTIVE_FROM): DateSelector(),
        }
        suggested = {
            **suggested_terms(self._shown),
            **{key: options[key] for key in _OPTIONAL if options.get(key) is not None},
        }
        if periods.first:
            suggested[CONF_PERIOD_START] = periods.first.isoformat()
        return await async_form_step(
            self,
            "init",
            fields,
            user_input,
            self._async_submit,
            suggested=suggested,
            placeholders=self._contract_placeholders() | PAGE_LINKS,
            retired=SO_FAR_KEYS,
        )

    async def _async_submit(self, typed: Typed) -> ConfigFlowResult:
        threshold = _parse_threshold(typed)
        self._periods, self._since = _parse_periods(typed), parse_day(typed)
        changes_periods = self._with_periods(self._editor.stored) != self._editor.stored
        self._forgets_unrecorded = bool(typed.get(FORGET_SO_FAR))
        if self.config_entry.state is ConfigEntryState.LOADED:
            self._unrecorded = parse_so_far(typed, self.config_entry.runtime_data.snapshot)
        changed, day = changed_from(self._shown, parse_terms(_DATED, typed)), self._since
        if CONF_ENERGY_REDUCED in changed:
            then = shown_values(self._editor.stored.timeline.in_force(day or clock.today()))
            normal = _normal_zone_sensors(then, changed[CONF_ENERGY_REDUCED])
            changed |= changed_from(then, {CONF_ENERGY: normal})
        if day and not (changed or changes_periods):
            raise InvalidInput("date_without_change", CONF_EFFECTIVE_FROM)
        self._options = with_token(
            {
                **threshold,
                CONF_CHEAPEST_HOURS: parse_whole(
                    typed[CONF_CHEAPEST_HOURS], CONF_CHEAPEST_HOURS, 1, 23
                ),
                **_parse_address(typed),
                **with_advice({}, typed, self._editor.catalogue),
                **parse_fields(typed, {CONF_USUAL_KWH: _USUAL_KWH}),
                **({CONF_READING_REMINDER: True} if typed.get(CONF_READING_REMINDER) else {}),
            },
            await async_parse_token(self.hass, typed, self.config_entry.options),
        )
        await self._async_read_pasted(typed)
        self._months_to_forget = [date.fromisoformat(month) for month in typed.get(_FORGET, ())]
        return await self._async_take(edit_of(changed, day))

    async def _async_conclude(self, edit: Edit) -> ConfigFlowResult:
        """Remove pasted prices only now, when nothing else on the form can be refused."""
        if self._months_to_forget:
            await self._catalogue_feed.async_forget(
                self._months_to_forget, products_in_use(self.hass)
            )
        return await super()._async_conclude(edit)

    async def _async_finish(self, timeline: ContractTimeline) -> ConfigFlowResult:
        stored = self._with_periods(replace(self._editor.stored, timeline=timeline))
        options = _with_edits(stored.options, self._opened_options, self._options)
        self._editor.async_save(
            replace(
                stored,
                unrecorded=self._unrecorded
                or (None if self._forgets_unrecorded else stored.unrecorded),
                options=options,
            )
        )
        if options.get(CONF_ENTSOE_TOKEN) != stored.options.get(CONF_ENTSOE_TOKEN):
            self.hass.config_entries.async_schedule_reload(self.config_entry.entry_id)
        return await (self.async_step_pasted() if self._page else self._async_finish_paste())

    def _with_periods(self, stored: StoredSettings) -> StoredSettings:
        (months, first), shown = self._periods, self._shown_periods
        if months == shown.months and first in (None, shown.first):
            return stored
        # The form filled that day in. A change with a day of its own begins there instead.
        first = None if self._since and first == shown.first else first
        return with_periods(stored, months, first, self._since)

    async def _async_finish_paste(self) -> ConfigFlowResult:
        return self.async_create_entry(data=self.config_entry.options)


def _parse_threshold(typed: Typed) -> Values:
    """Return the spike threshold as an option, unless its field is empty."""
    parsed = parse_fields(typed, {CONF_SPIKE_THRESHOLD: _THRESHOLD})
    if any(0 < float(threshold) < 1 for threshold in parsed.values()):
        raise InvalidInput("threshold_unit", CONF_SPIKE_THRESHOLD)
    return {key: float(threshold) for key, threshold in parsed.items()}


def _with_edits(stored: Values, opened: Values, submitted: Values) -> Values:
    """Change only what the user did, so that what was stored while the form stood open stays."""
    edited = {key for key in (*opened, *submitted) if opened.get(key) != submitted.get(key)}
    kept = {key: value for key, value in stored.items() if key not in edited}
    return kept | {key: value for key, value in submitted.items() if key in edited}


def _meter_fields(stored: StoredSettings) -> Fields:
    """Ask an unmeasured home for its usual kWh, and offer a reminder to one with readings."""
    fields: Fields = {}
    if not stored.is_measured or CONF_USUAL_KWH in stored.options:
        fields |= figures({CONF_USUAL_KWH: "kWh"})
    if (is_on := stored.options.get(CONF_READING_REMINDER, False)) or stored.readings:
        fields[vol.Required(CONF_READING_REMINDER, default=is_on)] = BooleanSelector()
    return fields


def _advice_fields(editor: Editor) -> Fields:
    """Ask when to tell of a better offer, and what to compare with. The card asks for the kWh."""
    yearly = {CONF_YEARLY_KWH: "kWh"} if CONF_YEARLY_KWH in editor.stored.options else {}
    products = product_selector(editor, with_past=False, with_custom=False)
    fields = figures({CONF_SAVING_THRESHOLD: "€", **yearly})
    return fields | {vol.Optional(CONF_COMPARE_WITH): products}


def _forget_field(pasted_months: Mapping[date, int]) -> Fields:
    """List the months that have pasted rows, to choose those to remove."""
    options = [
        SelectOptionDict(value=month.isoformat(), label=f"{month_name(month)} ({rows})")
        for month, rows in sorted(pasted_months.items(), reverse=True)
    ]
    selector = SelectSelector(SelectSelectorConfig(options=options, multiple=True))
    return {vol.Optional(_FORGET): selector} if options else {}


def _parse_address(typed: Typed) -> dict[str, str]:
    if not (address := typed.get(CONF_PRICES_URL, "").strip()):
        return {}
    try:
        url = URL(address)
    except ValueError:
        raise InvalidInput("not_an_address", CONF_PRICES_URL) from None
    if url.scheme not in ("http", "https") or not url.host or len(address) > _LONGEST_ADDRESS:
        raise InvalidInput("not_an_address", CONF_PRICES_URL)
    if url.host.removeprefix("www.") == URL(TABLE_URL).host:
        raise InvalidInput("address_is_register", CONF_PRICES_URL)
    return {CONF_PRICES_URL: address}


def _periods_on(cycle: BillingCycle, today: date) -> _Periods:
    months = cycle.months_on(today)
    return _Periods(months, cycle.period_of(today).first if months > 1 else None)


def _parse_periods(typed: Typed) -> _Periods:
    first = typed.get(CONF_PERIOD_START)
    return _Periods(
        int(typed[CONF_BILLING_MONTHS]), parse_date(first, CONF_PERIOD_START) if first else None
    )


def _normal_zone_sensors(shown: Values, reduced: Sequence[str]) -> list[str]:
    """Move sensors between the zones, since the dashboard suggests all of them as `energy`."""
    old = Sensors.of(shown)
    # One that is no longer named as reduced still counts, unless a new one replaces it.
    candidates = old.sources if set(reduced) <= set(old.sources) else old.energy
    return [source for source in candidates if source not in reduced]
