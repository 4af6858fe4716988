"""Loads to switch, plans to look at, and a power cut."""

from copy import deepcopy

from homeassistant.core import Context, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from tests.household import DOMAIN

HEATER = "fan.heater"
NIGHT = {"name": "Heater", "hours": "2", "power_kw": "4", "earliest": "22:00", "latest": "07:00"}
_ACTIONS = {
    "climate": ("set_hvac_mode",),
    "fan": ("turn_on", "turn_off"),
    "water_heater": ("set_operation_mode",),
}


class Load:
    """A device that keeps a log of its modes, and can refuse, drop out or be switched by hand."""

    def __init__(self, house, entity_id=HEATER, mode="off", **attributes):
        self.hass, self.entity_id, self._attributes = house.hass, entity_id, attributes
        self.log, self.commands = [], 0
        self.refusals, self.is_reachable = 0, True
        self.before_command = self.after_command = lambda: None
        self.by_hand(mode)
        domain = entity_id.split(".")[0]
        for action in _ACTIONS[domain]:
            self.hass.services.async_register(domain, action, self._on_command)

    @property
    def mode(self):
        return self.log[-1][1]

    def by_hand(self, mode, context=None):
        self.log.append((dt_util.utcnow(), mode))
        self.connect(self.is_reachable, context)

    def connect(self, is_reachable, context=None):
        self.is_reachable = is_reachable
        state = self.mode if is_reachable else "unavailable"
        self.hass.states.async_set(
            self.entity_id, state, self._attributes, context=context or Context()
        )

    @callback
    def _on_command(self, call):
        self.commands += 1
        self.before_command()
        if self.refusals or not self.is_reachable:
            self.refusals = max(0, self.refusals - 1)
            raise HomeAssistantError("No answer")
        wanted = call.data.get("hvac_mode") or call.data.get("operation_mode")
        self.by_hand(wanted or call.service.removeprefix("turn_"), call.context)
        self.after_command()

    def times_in(self, mode="on"):
        """Return each stretch that it spent in a mode."""
        stretches, since = [], None
        for time, now_in in [*self.log, (dt_util.utcnow(), None)]:
            if since and now_in != mode:
                stretches.append((since, time))
            since = (since or time) if now_in == mode else None
        return stretches


class Subentry:
    """The entities of a plan or a device."""

    def __init__(self, house, subentry):
        self.house, self.id = house, subentry.subentry_id

    @classmethod
    def last_of(cls, house):
        return cls(house, list(house.entry.subentries.values())[-1])

    def entity_id(self, key, platform="sensor"):
        return er.async_get(self.house.hass).async_get_entity_id(
            platform, DOMAIN, f"{self.id}_{key}"
        )

    def state(self, key, platform="sensor"):
        return self.house.hass.states.get(self.entity_id(key, platform))

    def value(self, key):
        return None if (state := self.state(key).state) == "unknown" else float(state)

    @property
    def attributes(self):
        return self.state("active", "binary_sensor").attributes

    @property
    def periods(self):
        return [
            f"{span['start'][8:16]} {span['end'][11:16]}".replace("T", " ")
            for span in self.attributes["periods"]
        ]

    async def press(self, key, action="turn_on", platform="switch", context=None, **data):
        data["entity_id"] = self.entity_id(key, platform)
        await self.house.hass.services.async_call(platform, action, data, True, context)
        await self.house.settle()

    async def delete(self):
        self.house.hass.config_entries.async_remove_subentry(self.house.entry, self.id)
        await self.house.settle()


async def add_plan(house, *more, kind="run", **fields):
    form = (NIGHT if kind == "run" else {"name": "Pause"}) | fields
    typed = {key: value for key, value in form.items() if value is not None}
    result = await house.subentry_flow("plan", {"next_step_id": kind}, typed, *more)
    assert result["type"] == "create_entry", result
    await house.settle()
    return Subentry.last_of(house)


async def kill(house, hass_storage, *loads, on_disk=None):
    """End the integration as SIGKILL would: nothing more reaches a load or the disk."""
    on_disk = on_disk or deepcopy(hass_storage)
    reachable = [load.is_reachable for load in loads]
    for load in loads:
        load.is_reachable = False
    await house.stop()
    keepers = house.hass.data.pop(f"{DOMAIN}_switchboard")._keepers
    while keepers:
        keepers.popitem()[1].async_move(None)
    del house.hass.data[f"{DOMAIN}_plan_store"]
    await house.settle()
    hass_storage.clear()
    hass_storage.update(on_disk)
    for load, was_reachable in zip(loads, reachable, strict=True):
        load.connect(was_reachable)
