"""Add or edit a plan."""

from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_NAME, STATE_OFF
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import (
    BooleanSelector,
    EntitySelector,
    EntitySelectorConfig,
    SelectSelector,
    SelectSelectorConfig,
    StateSelector,
    StateSelectorConfig,
    TextSelector,
    TimeSelector,
)
import probatio as vol

from ..base.const import DOMAIN, PLAN_SUBENTRY
from ..base.typed_input import InvalidInput, parse_name
from ..contract.plans import PAUSE, RUN, WEEKDAYS, parse_hours, parse_run
from ..contract.timeline import Values
from ..runtime.load_modes import LOAD_DOMAINS, modes_of
from .fields import Fields, figures
from .step import Typed, async_form_step

_MOST_PLANS = 20
_LOAD = EntitySelector(EntitySelectorConfig(domain=list(LOAD_DOMAINS)))
_CONDITION = EntitySelector(
    EntitySelectorConfig(domain=["binary_sensor", "input_boolean", "schedule", "switch"])
)
_DAYS = SelectSelector(
    SelectSelectorConfig(options=list(WEEKDAYS), multiple=True, translation_key="weekday")
)
_NEW_RUN = {"latest": "07:00:00"}


class PlanFlow(ConfigSubentryFlow):
    """One form, and a second for a load that has several modes."""

    _title: str
    _data: dict[str, Any]
    _modes: list[str]
    _stored: Values = MappingProxyType({})  # of the plan that is being edited
    _follows_market = False

    async def async_step_user(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Ask for the kind of plan."""
        if len(self._get_entry().get_subentries_of_type(PLAN_SUBENTRY)) >= _MOST_PLANS:
            return self.async_abort(
                reason="too_many", description_placeholders={"highest": str(_MOST_PLANS)}
            )
        self._look_at_supply()
        return self.async_show_menu(step_id="user", menu_options=[RUN, PAUSE])

    async def async_step_reconfigure(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Show the plan's own form."""
        self._look_at_supply()
        subentry = self._get_reconfigure_subentry()
        self._stored = {CONF_NAME: subentry.title, **subentry.data}
        return await (
            self.async_step_run() if self._stored["kind"] == RUN else self.async_step_pause()
        )

    async def async_step_run(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Ask what has to run, and by when."""
        fields: Fields = {
            vol.Required(CONF_NAME): TextSelector(),
            vol.Optional("load"): _LOAD,
            **figures({"hours": None, "kwh": "kWh", "power_kw": "kW"}, required=["power_kw"]),
            vol.Optional("earliest"): TimeSelector(),
            vol.Required("latest"): TimeSelector(),
            vol.Required("days", default=list(WEEKDAYS)): _DAYS,
            vol.Required("continuous", default=True): BooleanSelector(),
            vol.Optional("condition"): _CONDITION,
            **figures({"max_price": "€/kWh"}),
        }
        if self._follows_market or self._stored.get("forecast"):
            fields[vol.Required("forecast", default=False)] = BooleanSelector()

        async def async_submit(typed: Typed) -> SubentryFlowResult:
            hours = typed.get("hours")
            in_decimals = (
                {} if hours == self._stored.get("hours") else {"hours": parse_hours(hours)}
            )
            return await self._async_take(typed, parse_run(typed | in_decimals))

        return await async_form_step(
            self, RUN, fields, user_input, async_submit, suggested=self._stored or _NEW_RUN
        )

    async def async_step_pause(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Ask what to pause during spikes."""
        fields: Fields = {
            vol.Required(CONF_NAME): TextSelector(),
            vol.Optional("load"): _LOAD,
            vol.Optional("condition"): _CONDITION,
            vol.Required("only_if_affects_price", default=True): BooleanSelector(),
        }

        async def async_submit(typed: Typed) -> SubentryFlowResult:
            return await self._async_take(
                typed, {"kind": PAUSE, "only_if_affects_price": typed["only_if_affects_price"]}
            )

        return await async_form_step(
            self, PAUSE, fields, user_input, async_submit, suggested=self._stored
        )

    async def async_step_mode(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Ask which of its modes the load is put in."""

        async def async_submit(typed: Typed) -> SubentryFlowResult:
            if typed["mode"] not in self._modes:
                raise InvalidInput(
                    "not_a_choice", "mode", value=typed["mode"], choices=", ".join(self._modes)
                )
            return self._finish(typed["mode"])

        hidden = ["unavailable", "unknown", STATE_OFF]
        fields = {
            vol.Required("mode"): StateSelector(
                StateSelectorConfig(entity_id=self._data["load"], hide_states=hidden)
            )
        }
        known = {"mode": mode} if (mode := self._stored.get("mode")) in self._modes else {}
        return await async_form_step(
            self, "mode", fields, user_input, async_submit, suggested=known
        )

    def _look_at_supply(self) -> None:
        if (entry := self._get_entry()).state is ConfigEntryState.LOADED:
            self._follows_market = entry.runtime_data.snapshot.hourly.product.follows_market

    async def _async_take(self, typed: Typed, data: dict[str, Any]) -> SubentryFlowResult:
        self._title = parse_name(typed[CONF_NAME], CONF_NAME)
        self._data = data | {key: typed[key] for key in ("load", "condition") if key in typed}
        if (load := typed.get("load")) is None:
            return self._finish(None)
        if load == typed.get("condition"):
            raise InvalidInput("condition_is_load", "condition")
        state, known = self.hass.states.get(load), er.async_get(self.hass).async_get(load)
        modes = modes_of(state) if state and not (known and known.platform == DOMAIN) else []
        if len(modes) < 2:
            raise InvalidInput("cannot_switch", "load")
        if data["kind"] == PAUSE and STATE_OFF in modes:
            return self._finish(STATE_OFF)
        self._modes = [mode for mode in modes if mode != STATE_OFF]
        return (
            self._finish(self._modes[0]) if len(self._modes) == 1 else await self.async_step_mode()
        )

    def _finish(self, mode: str | None) -> SubentryFlowResult:
        entry, data = self._get_entry(), self._data | ({"mode": mode} if mode else {})
        if self.source != SOURCE_RECONFIGURE:
            return self.async_create_entry(title=self._title, data=data)
        return self.async_update_and_abort(
            entry, self._get_reconfigure_subentry(), title=self._title, data=data
        )
