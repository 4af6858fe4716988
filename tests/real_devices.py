"""Devices that behave as real ones do, and a log of when each really drew power."""

import asyncio
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
import time

from homeassistant.core import Context, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from tests.household import at

MINUTE = 60
ON_OFF_AND_MODES = 10  # a water heater's supported features
_ACTIONS = {
    "climate": ("set_hvac_mode", "turn_on", "turn_off"),
    "fan": ("turn_on", "turn_off"),
    "water_heater": ("set_operation_mode", "turn_on", "turn_off"),
}


class World:
    """True time, which goes on whatever the clock shows, and the devices that live in it."""

    def __init__(self, house, monkeypatch):
        self.house, self.hass, self.devices = house, house.hass, {}
        self.is_watched = True  # False while Home Assistant is down
        self.after_command = lambda: None
        self._clock_error, self._events, self._order = 0, [], count()
        monkeypatch.setattr(self.hass.loop, "time", lambda: time.monotonic() - self._clock_error)
        # On a frozen clock, a timer that is due this very moment would otherwise wait.
        monkeypatch.setattr(self.hass.loop, "_clock_resolution", 0.001)
        for domain, actions in _ACTIONS.items():
            for action in actions:
                self.hass.services.async_register(domain, action, self._on_call)

    @property
    def now(self):
        return round(dt_util.utcnow().timestamp()) - self._clock_error

    def set_clock(self, seconds):
        self._clock_error += seconds
        self.house.freezer.tick(seconds)

    def after(self, seconds, action, *arguments):
        heappush(self._events, (self.now + seconds, next(self._order), action, arguments))

    async def wait(self, seconds):
        """Let time pass, from one event or whole minute to the next."""
        end = self.now + seconds
        await self.hass.async_block_till_done()
        while (now := self.now) < end:
            due = min(end, now + MINUTE - now % MINUTE, *(each[0] for each in self._events[:1]))
            self.house.freezer.tick(due - now)
            while self._events and self._events[0][0] <= due:
                _, _, action, arguments = heappop(self._events)
                action(*arguments)
            await asyncio.sleep(0)  # The loop runs the timers that are due,
            await asyncio.sleep(0)  # and only then the tasks that they made.
            await self.hass.async_block_till_done()

    async def until(self, shown):
        """Let time pass until the clock shows a time."""
        await self.wait(round((at(shown) - dt_util.utcnow()).total_seconds()))

    @callback
    def _on_call(self, call):
        named = call.data["entity_id"]
        for entity_id in [named] if isinstance(named, str) else named:
            self.devices[entity_id].obey(call)
        self.after_command()


@dataclass(eq=False)
class Device:
    """A relay, unless its fields say otherwise."""

    world: World
    entity_id: str = "fan.heater"
    age: int = 0  # of the state that it reports
    poll: int = 0  # the seconds between its reports, if it does not push them
    is_optimistic: bool = False  # its integration shows a command before the device has it
    after_power_cut: str = "off"  # or "on", or "as before"
    is_helper: bool = False  # after a crash it is as it was a quarter of an hour earlier
    starts_by_itself: bool = False  # five seconds after it is plugged in
    refusals: int = 0  # the next commands fail
    losses: int = 0  # the next commands seem to work, and do nothing

    def __post_init__(self):
        self.world.devices[self.entity_id] = self
        self.domain = self.entity_id.split(".")[0]
        self.plug = f"binary_sensor.{self.entity_id.split('.')[1]}_plug"
        self.is_reachable = self.has_power = self.is_plugged = True
        self.is_on, self.log, self.commanded = False, [(0, False)], 0
        self.show_plug()
        self.report()

    @property
    def mode(self):
        """Return the mode that a plan is to run it in."""
        return {"climate": "heat", "water_heater": "electric"}.get(self.domain, "on")

    @property
    def draws(self):
        return self.log[-1][1]

    def stretches(self, draws=True):
        ends = [*(moment for moment, _ in self.log[1:]), self.world.now]
        pairs = zip(self.log, ends, strict=True)
        return [(start, end) for (start, state), end in pairs if state == draws]

    def minutes(self, since=0, until=float("inf")):
        spans = self.stretches()
        return sum(max(0, min(end, until) - max(start, since)) for start, end in spans) / MINUTE

    def obey(self, call):
        if self.refusals or not (self.is_reachable and self.world.is_watched):
            self.refusals = max(0, self.refusals - 1)
            raise HomeAssistantError("No answer")
        self.commanded = self.world.now
        if call.service == "set_operation_mode":
            return  # It neither powers the heater nor stops it.
        is_on = call.data.get("hvac_mode", call.service.removeprefix("turn_")) != "off"
        if self.losses:
            self.losses -= 1
            self._report_late()  # The next poll shows that nothing has changed.
        else:
            self.switch(is_on, call.context)
        if self.is_optimistic:
            self._show(is_on, call.context)

    def switch(self, is_on, context=None):
        """Switch it as its own button does, or its maker's app."""
        self.is_on = is_on and self.is_plugged
        self._note()
        if not (self.age or self.poll):
            self.report(context)
        self._report_late()

    def _report_late(self):
        """Have a device that lags report at each poll, until its present state has come through."""
        if not (step := self.poll or self.age):
            return
        first = self.poll - self.world.now % self.poll if self.poll else self.age
        for delay in range(first, self.age + step + 1, step):
            self.world.after(delay, self.report)

    async def ask(self, is_on, context=None):
        """Switch it from Home Assistant. An automation on a timer has an empty context."""
        action, data = "turn_on" if is_on else "turn_off", {"entity_id": self.entity_id}
        if self.domain == "climate":
            action, data["hvac_mode"] = "set_hvac_mode", self.mode if is_on else "off"
        await self.world.hass.services.async_call(self.domain, action, data, True, context)
        await self.world.hass.async_block_till_done()

    def report(self, context=None):
        self._show(self.was_on(self.age) if self.age else self.is_on, context)

    def was_on(self, seconds_ago):
        moment = self.world.now - seconds_ago
        return next(state for since, state in reversed(self.log) if since <= moment)

    def connect(self, is_reachable):
        self.is_reachable = is_reachable
        self.report()

    def supply(self, has_power):
        self.has_power = self.is_reachable = has_power
        as_before = self.is_on if self.after_power_cut == "as before" else False
        self.switch(self.is_on if not has_power else as_before or self.after_power_cut == "on")
        self.report()

    def plug_in(self, is_plugged):
        """Unplugged, its switch drops two seconds before the plug's sensor."""
        self.is_plugged = is_plugged
        if not is_plugged:
            self.switch(False)
            self.world.after(2, self.show_plug)
            return
        self.show_plug()
        if self.starts_by_itself:
            self.world.after(5, self.switch, True)

    def show_plug(self):
        self.world.hass.states.async_set(self.plug, "on" if self.is_plugged else "off")

    def _note(self):
        if (draws := self.is_on and self.has_power) != self.draws:
            self.log.append((self.world.now, draws))

    def _show(self, is_on, context):
        state, attributes = self.mode if is_on else "off", {}
        if self.domain == "climate":
            attributes = {"hvac_modes": ["off", "heat"]}
        elif self.domain == "water_heater":
            state = self.mode  # whether it is on or off
            attributes = {"operation_list": ["eco", state], "supported_features": ON_OFF_AND_MODES}
        self.world.hass.states.async_set(
            self.entity_id,
            state if self.is_reachable else "unavailable",
            attributes,
            context=context or Context(),
        )
