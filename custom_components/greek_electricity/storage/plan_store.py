"""What plans have run, and the state in which each load was found."""

from dataclasses import asdict
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey
import probatio as vol

from ..base.const import DOMAIN
from ..insights.plan_memory import PlanMemory, Run
from .stored_file import async_load_or_set_aside

_VERSION = 1
_MEMORY = {
    "runs": [vol.All([int], vol.Length(min=3, max=3))],
    **dict.fromkeys(("is_on", "is_counting"), bool),
    **dict.fromkeys(("deadline", "owed", "missed", "skipped_until", "forced_until"), int),
}
_SCHEMA = vol.Schema(
    {"found": {vol.Optional(str): str}, "plans": {vol.Optional(str): _MEMORY}},
    required=True,
    extra=vol.REMOVE_EXTRA,
)


class PlanStore:
    """One file for all supplies, as a load has to be restored after its supply is gone."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._store = Store[dict[str, Any]](hass, _VERSION, f"{DOMAIN}.plans", atomic_writes=True)
        self.found: dict[str, str] = {}  # by the entity id of each load that we have switched
        self.memories: dict[str, PlanMemory] = {}  # by subentry id
        self._written = self._as_stored()

    async def async_load(self) -> None:
        """Read the file, if there is one."""
        stored = await async_load_or_set_aside(self._store, _SCHEMA, "damaged_plans")
        if stored is None:
            return
        self.found = stored["found"]
        self.memories = {
            plan_id: PlanMemory(**{**memory, "runs": tuple(map(Run._make, memory["runs"]))})
            for plan_id, memory in stored["plans"].items()
        }
        self._written = self._as_stored()

    async def async_save(self) -> None:
        """Write the file if anything is new, and return once it is on disk. An empty one goes."""
        if (stored := self._as_stored()) != self._written:
            await (
                self._store.async_save(stored)
                if any(stored.values())
                else self._store.async_remove()
            )
            self._written = stored

    def _as_stored(self) -> dict[str, Any]:
        plans = {
            plan_id: {**asdict(memory), "runs": list(map(list, memory.runs))}
            for plan_id, memory in self.memories.items()
        }
        return {"found": dict(self.found), "plans": plans}


@singleton(HassKey[PlanStore](f"{DOMAIN}_plan_store"), async_=True)
async def async_get_plan_store(hass: HomeAssistant) -> PlanStore:
    """Return the store, loaded."""
    store = PlanStore(hass)
    await store.async_load()
    return store
