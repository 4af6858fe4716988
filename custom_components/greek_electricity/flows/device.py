"""Add devices whose cost is followed, or edit one."""

from functools import cached_property
from types import MappingProxyType

from homeassistant.config_entries import (
    ConfigEntry,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_NAME
from homeassistant.helpers.selector import StatisticSelector, StatisticSelectorConfig, TextSelector
import probatio as vol

from ..base.const import CONF_ENERGY, DEVICE_SUBENTRY
from ..base.typed_input import InvalidInput, parse_name
from ..recorder.checks import async_find_fault
from ..recorder.dashboard import async_get_dashboard
from .fields import Fields, list_selector
from .step import Typed, async_form_step

_MOST_DEVICES = 50
_OFFERED = "devices"


class DeviceFlow(ConfigSubentryFlow):
    """Offers the energy dashboard's devices, and takes any other sensor."""

    @cached_property
    def _entry(self) -> ConfigEntry:
        return self._get_entry()

    @cached_property
    def _device(self) -> ConfigSubentry:
        return self._get_reconfigure_subentry()

    @property
    def _followed(self) -> set[str]:
        return {
            device.data[CONF_ENERGY]
            for device in self._entry.get_subentries_of_type(DEVICE_SUBENTRY)
        }

    async def async_step_user(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Add any number of devices."""
        named = (await async_get_dashboard(self.hass)).devices

        def name_of(source: str) -> str:
            state = self.hass.states.get(source)
            return named.get(source) or (state.name if state else source)

        async def async_submit(typed: Typed) -> SubentryFlowResult:
            chosen = {
                source: key for key in (_OFFERED, CONF_ENERGY) for source in typed.get(key, ())
            }
            if not chosen:
                raise InvalidInput("required", CONF_ENERGY)
            if len(self._followed | chosen.keys()) > _MOST_DEVICES:
                raise InvalidInput("too_many_devices", highest=_MOST_DEVICES)
            for source, field in chosen.items():
                await self._async_check(source, field)
            # A flow can itself create only one.
            for source in (source for source in chosen if source not in self._followed):
                data = MappingProxyType({CONF_ENERGY: source})
                self.hass.config_entries.async_add_subentry(
                    self._get_entry(),
                    ConfigSubentry(
                        data=data,
                        subentry_type=DEVICE_SUBENTRY,
                        title=name_of(source),
                        unique_id=None,
                    ),
                )
            return self.async_abort(reason="added")

        fields: Fields = {}
        if offered := [source for source in named if source not in self._followed]:
            labels = {source: name_of(source) for source in offered}
            fields[vol.Optional(_OFFERED)] = list_selector(labels, multiple=True)
        fields[vol.Optional(CONF_ENERGY)] = StatisticSelector(
            StatisticSelectorConfig(multiple=True)
        )
        return await async_form_step(
            self, "user", fields, user_input, async_submit, suggested={_OFFERED: offered}
        )

    async def async_step_reconfigure(self, user_input: Typed | None = None) -> SubentryFlowResult:
        """Rename a device, or give it another sensor."""
        device = self._device

        async def async_submit(typed: Typed) -> SubentryFlowResult:
            title, source = parse_name(typed[CONF_NAME], CONF_NAME), typed[CONF_ENERGY]
            if source != device.data[CONF_ENERGY]:
                await self._async_check(source, CONF_ENERGY)
            return self.async_update_and_abort(
                self._get_entry(), device, title=title, data={CONF_ENERGY: source}
            )

        fields = {
            vol.Required(CONF_NAME): TextSelector(),
            vol.Required(CONF_ENERGY): StatisticSelector(),
        }
        suggested = {CONF_NAME: device.title, **device.data}
        return await async_form_step(
            self, "reconfigure", fields, user_input, async_submit, suggested=suggested
        )

    async def _async_check(self, source: str, field: str) -> None:
        if source in self._followed:
            raise InvalidInput("device_exists", field, sensor=source)
        if fault := await async_find_fault(self.hass, source):
            raise InvalidInput(fault, field, sensor=source)
