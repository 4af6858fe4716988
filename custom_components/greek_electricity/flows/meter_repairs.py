"""The forms that ask about a sensor and its doubtful energy, and for a reading."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.repairs import RepairsFlowResult
from homeassistant.helpers.selector import SelectSelector, SelectSelectorConfig, SelectSelectorMode
import probatio as vol

from ..editing.readings import async_add_reading, async_answer, async_answer_about
from ..host import clock
from ..usage.model import Topic
from ..usage.readings import IMPORT_REGISTERS, Register
from .fields import Fields, figures
from .repairs import DECLINE_FIELD, SupplyRepair
from .step import Typed


class DoubtRepair(SupplyRepair):
    """Ask whether some energy was really used."""

    def _fields(self) -> Fields:
        config = SelectSelectorConfig(
            options=["no", "yes"], translation_key="real", mode=SelectSelectorMode.LIST
        )
        return {vol.Required("real"): SelectSelector(config)}

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        about: Mapping[str, Any] = self.data or {}
        async_answer(self._editor, about["source"], about["hour"], typed["real"] == "yes")
        await self._supply.coordinator.async_refresh()
        return self.async_create_entry(data={})


class SensorQuestionRepair(SupplyRepair):
    """Ask whether a sensor's sign is reversed, or whether it measures a phase."""

    def _fields(self) -> Fields:
        config = SelectSelectorConfig(
            options=["yes", "no"], translation_key="answer", mode=SelectSelectorMode.LIST
        )
        return {vol.Required("answer"): SelectSelector(config)}

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        kind, _, source = self.issue_id.partition(f"_{self._entry.entry_id}_")
        topic = Topic(kind.removeprefix("sensor_"))
        async_answer_about(self._editor, source, topic, typed["answer"] == "yes")
        await self._supply.coordinator.async_refresh()
        return self.async_create_entry(data={})


class ReadingRepair(SupplyRepair):
    """Ask what the meter shows. A reading that was queried is taken when it is sent again."""

    _queried: Typed | None = None

    def _fields(self) -> Fields:
        terms = self._supply.feeds.settings.contract.terms_on(clock.today())
        names = [*map(str, IMPORT_REGISTERS if terms.dual_zone else [Register.NORMAL])]
        readings = self._supply.feeds.settings.meters.readings
        names += [
            str(each)
            for each in (Register.EXPORT, Register.PRODUCTION)
            if readings and each in readings[-1].shown
        ]
        return figures(dict.fromkeys(names, "kWh")) | DECLINE_FIELD

    async def _async_fix(self, typed: Typed) -> RepairsFlowResult:
        is_confirmed, self._queried = typed == self._queried, typed
        async_add_reading(self._editor, {**typed, "confirm": is_confirmed})
        await self._supply.coordinator.async_refresh()
        return self.async_create_entry(data={})
