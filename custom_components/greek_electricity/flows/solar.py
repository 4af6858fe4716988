"""The forms of a home with panels."""

from collections.abc import Collection
from datetime import date
from typing import Any

from homeassistant.data_entry_flow import FlowContext, FlowResult
from homeassistant.helpers.selector import DateSelector
import probatio as vol

from ..base.calendar import ONE_DAY
from ..base.const import (
    CONF_BANK_CLEARS_ON,
    CONF_BANKED_KWH,
    CONF_EFFECTIVE_FROM,
    CONF_ENERGY_EXPORT,
    CONF_ENERGY_PRODUCTION,
    CONF_SOLAR_SCHEME,
)
from ..base.typed_input import InvalidInput, parse_date
from ..contract.edits import Edit, changed_from
from ..contract.meters import Sensors
from ..contract.settings import StoredSettings
from ..contract.solar import FIGURES_OF, SCHEMES, Scheme
from ..contract.timeline import PANEL_KEYS, Values
from ..host import clock
from ..recorder.dashboard import Dashboard, async_get_dashboard
from ..storage.other_supplies import sensors_in_use
from .edit_steps import EditSteps
from .fields import ChoiceSelector, Fields
from .step import Typed, async_form_step
from .terms import SOLAR_KEYS, edit_of, parse_day, parse_terms, term_fields


def suggested_panels(
    dashboard: Dashboard, meters: Collection[str], taken: Collection[str]
) -> Values:
    """Return the export beside some meters on the energy dashboard, and its production."""
    export = [source for source in dashboard.export_beside(meters) if source not in taken]
    production = [source for source in dashboard.production_meters if source not in taken]
    return {CONF_ENERGY_EXPORT: export, CONF_ENERGY_PRODUCTION: production} if export else {}


def scheme_field(chosen: str) -> Fields:
    """Ask for the scheme, with none chosen for a home that has not said."""
    default = vol.UNDEFINED if chosen == "none" else chosen
    return {
        vol.Optional(CONF_SOLAR_SCHEME, default=default): ChoiceSelector(CONF_SOLAR_SCHEME, SCHEMES)
    }


class SolarSteps[C: FlowContext, R: FlowResult[Any, Any], H](EditSteps[C, R, H]):
    """Asks for the scheme and its meters, and for the bank's figures."""

    async def async_step_solar(self, user_input: Typed | None = None) -> R:
        """Ask for the scheme and the meters, as a correction or from a day."""
        editor = self._editor
        shown = editor.stored.timeline.in_force(clock.today()).values

        async def async_submit(typed: Typed) -> R:
            if CONF_SOLAR_SCHEME not in typed:
                raise InvalidInput("required", CONF_SOLAR_SCHEME)
            day = parse_day(typed)
            before = editor.stored.timeline.in_force(day).values if day else shown
            changed = changed_from(before, parse_terms(SOLAR_KEYS, typed))
            if day and not changed:
                raise InvalidInput("date_without_change", CONF_EFFECTIVE_FROM)
            return await self._async_take(edit_of(changed, day))

        dashboard, taken = await async_get_dashboard(self.hass), sensors_in_use(self.hass)
        offered = suggested_panels(dashboard, Sensors.of(shown).sources, taken)
        fields = {
            **scheme_field(shown[CONF_SOLAR_SCHEME]),
            **term_fields(PANEL_KEYS, shown, editor),
            vol.Optional(CONF_EFFECTIVE_FROM): DateSelector(),
        }
        suggested = {key: shown[key] or offered.get(key, []) for key in PANEL_KEYS}
        return await async_form_step(
            self, "solar", fields, user_input, async_submit, suggested=suggested
        )

    async def async_step_bank(self, user_input: Typed | None = None) -> R:
        """Ask for the surplus that a bill prints, and for the day on which it is cleared."""
        editor, today = self._editor, clock.today()
        stored = editor.stored
        shown = stored.timeline.in_force(today).values

        async def async_submit(typed: Typed) -> R:
            day = parse_date(typed["bill_end"], "bill_end") + ONE_DAY
            if day > today + ONE_DAY:
                raise InvalidInput("reading_in_future", "bill_end")
            given = parse_terms(FIGURES_OF[Scheme.NET_METERING], typed)
            if given[CONF_BANK_CLEARS_ON] == shown[CONF_BANK_CLEARS_ON]:
                del given[CONF_BANK_CLEARS_ON]
            if not (settings := {key: value for key, value in given.items() if value is not None}):
                raise InvalidInput("required", CONF_BANKED_KWH)
            return await self._async_take(Edit(day, settings))

        last_billed = _last_billed_day(stored, today)
        fields = {
            **term_fields([CONF_BANKED_KWH], shown, editor),
            vol.Required("bill_end", default=last_billed.isoformat()): DateSelector(),
            **term_fields([CONF_BANK_CLEARS_ON], shown, editor),
        }
        suggested = {key: shown[key] for key in [CONF_BANK_CLEARS_ON] if shown[key]}
        return await async_form_step(
            self, "bank", fields, user_input, async_submit, suggested=suggested
        )


def _last_billed_day(stored: StoredSettings, today: date) -> date:
    """Return the end of the last period, or the day before the scheme if that began since."""
    began = stored.timeline.in_force(today).set_on[CONF_SOLAR_SCHEME]
    return max(stored.cycle_with_bills.period_of(today).first, began) - ONE_DAY
