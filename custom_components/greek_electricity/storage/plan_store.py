"""What plans have run, and the mode in which each load is to be left."""

from dataclasses import asdict
from typing import Any, NamedTuple

from homeassistant.const import STATE_OFF
from homeassistant.core import HomeAssistant
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey
import probatio as vol

from ..base.calendar import Moment
from ..base.const import DOMAIN
from ..insights.plan_memory import PlanMemory, Run
from .stored_file import async_load_or_set_aside

_VERSION = 2
_AMOUNT = vol.Any(None, int, float)
_MOMENTS = ("deadline", "missed", "skipped_until", "forced_until", "held_until", "full_for")
_MEMORY = {
    "runs": [vol.ExactSequence([int, int, int, _AMOUNT, bool, _AMOUNT])],
    **dict.fromkeys(("is_on", "is_counting", "is_overruled"), bool),
    **dict.fromkeys((*_MOMENTS, "paused_at", "paused_until", "owed"), int),
    "reading": _AMOUNT,
    "saved_earlier": vol.Any(int, float),
}
_SCHEMA = vol.Schema(
    {
        "holds": {vol.Optional(str): vol.ExactSequence([str, bool, int])},
        "plans": {vol.Optional(str): _MEMORY},
    },
    required=True,
    extra=vol.REMOVE_EXTRA,
)
_SCHEMA_1 = vol.Schema(
    {"found": {vol.Optional(str): str}, "plans": {vol.Optional(str): {"runs": [[int]]}}},
    required=True,
    extra=vol.ALLOW_EXTRA,
)


class Hold(NamedTuple):
    """The mode in which a load is to be left once no plan wants it."""

    mode: str
    ends_run: bool = False
    until: Moment = 0  # up to then it is set again if the load comes back in another mode


class _File(Store[dict[str, Any]]):
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: dict[str, Any]
    ) -> dict[str, Any]:
        """Turn the modes that version 1 had found into holds. A plan in its run sets its own."""
        old = _SCHEMA_1(old_data)
        holds = {load: [mode, mode == STATE_OFF, 0] for load, mode in old["found"].items()}
        plans = {
            plan_id: asdict(PlanMemory())
            | memory
            | {"runs": [[*run, None, False, None] for run in memory["runs"]]}
            for plan_id, memory in old["plans"].items()
        }
        return {"holds": holds, "plans": plans}


class PlanStore:
    """One file for all supplies, as a load has to be put to rest after its supply is gone."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._store = _File(hass, _VERSION, f"{DOMAIN}.plans", atomic_writes=True)
        self.holds: dict[str, Hold] = {}  # by the entity id of each load that we have switched
        self.memories: dict[str, PlanMemory] = {}  # by subentry id
        self._written: tuple[dict[str, Hold], dict[str, PlanMemory]] = ({}, {})

    async def async_load(self) -> None:
        """Read the file, if there is one."""
        stored = await async_load_or_set_aside(self._store, _SCHEMA, "damaged_plans")
        if stored is None:
            return
        self.holds = {load: Hold(*hold) for load, hold in stored["holds"].items()}
        self.memories = {
            plan_id: PlanMemory(**{**memory, "runs": tuple(map(Run._make, memory["runs"]))})
            for plan_id, memory in stored["plans"].items()
        }
        self._written = (dict(self.holds), dict(self.memories))

    async def async_save(self) -> None:
        """Write the file if anything is new, and return once it is on disk. An empty one goes."""
        if (content := (dict(self.holds), dict(self.memories))) != self._written:
            await (
                self._store.async_save(self._as_stored())
                if any(content)
                else self._store.async_remove()
            )
            self._written = content

    def _as_stored(self) -> dict[str, Any]:
        plans = {
            plan_id: {**vars(memory), "runs": list(map(list, memory.runs))}
            for plan_id, memory in self.memories.items()
        }
        return {"holds": {load: list(hold) for load, hold in self.holds.items()}, "plans": plans}


@singleton(HassKey[PlanStore](f"{DOMAIN}_plan_store"), async_=True)
async def async_get_plan_store(hass: HomeAssistant) -> PlanStore:
    """Return the store, loaded."""
    store = PlanStore(hass)
    await store.async_load()
    return store
