"""Keep one load in the mode that its plans wish for, and afterwards as it was found."""

import asyncio
from collections.abc import Callable, Mapping
from datetime import datetime
import logging
from typing import Any, NamedTuple

from homeassistant.const import (
    ATTR_ENTITY_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    EVENT_CALL_SERVICE,
    SERVICE_TURN_OFF,
    STATE_OFF,
)
from homeassistant.core import (
    CALLBACK_TYPE,
    Context,
    Event,
    EventStateChangedData,
    HassJob,
    HomeAssistant,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_call_later, async_track_state_change_event

from ..base.calendar import FIVE_MINUTES, Moment
from ..base.const import DOMAIN
from ..host import clock
from ..present.markdown import as_text
from ..storage.plan_store import PlanStore
from .load_modes import async_set_mode, mode_of

_LOGGER = logging.getLogger(__name__)
_ANSWER_SECONDS = 10
# A command is not repeated sooner, and its effect counts as lasting only after this long.
_RETRY_SECONDS = 30


class Wish(NamedTuple):
    """What one plan wants of a load."""

    mode: str
    is_pause: bool  # a pause beats a run
    on_overruled: Callable[[], None]


class _Command(NamedTuple):
    mode: str
    sent: Moment
    context: Context
    has_relapsed: bool  # the load took this mode once, and at once left it

    @property
    def is_fresh(self) -> bool:
        return 0 <= clock.now() - self.sent < _RETRY_SECONDS - 1


class LoadKeeper:
    """Stores the mode that it finds before it switches, and tries again until the load obeys.

    Whoever else changes the mode wins: the wishes are dropped, and so is the mode to restore.
    """

    def __init__(self, hass: HomeAssistant, store: PlanStore, load: str) -> None:
        self._hass, self._store, self.load = hass, store, load
        self.wishes: dict[str, Wish] = {}  # by plan
        self._command: _Command | None = None  # the last
        self._failing_since: Moment | None = None
        self._in_order = asyncio.Lock()
        self._cancel_retry: CALLBACK_TYPE | None = None
        self._stop_watching: list[CALLBACK_TYPE] = []

    async def async_apply(self) -> None:
        """Take one step towards the wanted mode, and arrange the next if that is not enough."""
        async with self._in_order:
            self._async_watch()
            is_settled = await self._async_step()
            await self._store.async_save()
            self._async_rest(goes_on_watching=bool(self.wishes) or not is_settled)
            self._async_report(is_settled)
            if not is_settled:
                retry = HassJob(self._async_retry, cancel_on_shutdown=True)
                self._cancel_retry = async_call_later(self._hass, _RETRY_SECONDS, retry)

    @callback
    def async_move(self, load: str | None) -> None:
        """Follow the load to a new entity id, or without one forget it."""
        self._async_rest()
        self._async_report(is_settled=True)
        if (found := self._store.found.pop(self.load, None)) and load:
            self._store.found[load] = found
        self.load = load or self.load

    @property
    def _wished(self) -> str | None:
        wish = max(self.wishes.values(), key=lambda wish: wish.is_pause, default=None)
        return wish.mode if wish else None

    @property
    def _target(self) -> str | None:
        return self._wished or self._store.found.get(self.load)

    @property
    def _mode(self) -> str | None:
        return mode_of(self._hass.states.get(self.load))

    async def _async_step(self) -> bool:
        """Send a command if one is due, and tell whether all is as wanted."""
        if self._wished and (mode := self._mode) not in (None, self._wished):
            self._store.found.setdefault(self.load, str(mode))
            await self._store.async_save()
        if (target := self._target) is None:
            self._command = None
            return True
        if self._is_due(target):
            await self._async_send(target)
        if self._mode != self._target:
            return self._target is None
        if self._wished:
            return True
        if self._command and self._command.is_fresh:
            return False
        self._store.found.pop(self.load, None)
        self._command = None
        return True

    def _is_due(self, mode: str) -> bool:
        last = self._command
        if self.load not in self._store.found or self._mode is None:
            return False
        if last and last.mode != mode:
            return True  # It may have obeyed the last one without showing it.
        return self._mode != mode and not (last and last.is_fresh)

    async def _async_send(self, mode: str) -> None:
        _LOGGER.debug("Setting %s to %s", self.load, mode)
        has_relapsed = bool(
            self._command and self._command.mode == mode and self._command.has_relapsed
        )
        command = self._command = _Command(mode, clock.now(), Context(), has_relapsed)
        try:
            async with asyncio.timeout(_ANSWER_SECONDS):
                await async_set_mode(self._hass, self.load, mode, command.context)
        except Exception as error:  # noqa: BLE001 - another integration can raise anything
            _LOGGER.debug("%s was not set to %s: %r", self.load, mode, error)

    @callback
    def _async_on_state(self, event: Event[EventStateChangedData]) -> None:
        old, new = mode_of(event.data["old_state"]), mode_of(event.data["new_state"])
        if old == new:
            return
        command, by_whom = self._command, event.context.user_id or event.context.parent_id
        # A device that comes back in another mode has lost power, and is set again.
        if old and new and not (command and new == command.mode):
            if command and command.is_fresh and not command.has_relapsed and not by_whom:
                # A stale report, or a command that did not hold. It gets one more try.
                self._command = command._replace(has_relapsed=True)
            else:
                self._async_give_way()
        self._hass.async_create_task(self.async_apply(), eager_start=False)

    @callback
    def _is_turned_off(self, call: Mapping[str, Any]) -> bool:
        named = call[ATTR_SERVICE_DATA].get(ATTR_ENTITY_ID)
        return call[ATTR_SERVICE] == SERVICE_TURN_OFF and self.load in cv.ensure_list(named)

    @callback
    def _async_on_turn_off(self, event: Event) -> None:
        """Leave a paused load off if someone turns it off, which changes no state."""
        is_ours = self._command and event.context.id == self._command.context.id
        if not is_ours and self._mode == STATE_OFF == self._wished:
            self._store.found.pop(self.load, None)
            self._hass.async_create_task(self.async_apply(), eager_start=False)

    @callback
    def _async_give_way(self) -> None:
        _LOGGER.debug("%s was set to %s by someone else", self.load, self._mode)
        self._store.found.pop(self.load, None)
        overruled, self.wishes, self._command = self.wishes, {}, None
        for wish in overruled.values():
            wish.on_overruled()

    async def _async_retry(self, _time: datetime) -> None:
        await self.async_apply()

    @callback
    def _async_watch(self) -> None:
        self._stop_watching = self._stop_watching or [
            async_track_state_change_event(self._hass, self.load, self._async_on_state),
            self._hass.bus.async_listen(
                EVENT_CALL_SERVICE, self._async_on_turn_off, self._is_turned_off
            ),
        ]

    @callback
    def _async_rest(self, *, goes_on_watching: bool = False) -> None:
        if self._cancel_retry:
            self._cancel_retry()
        self._cancel_retry = None
        while self._stop_watching and not goes_on_watching:
            self._stop_watching.pop()()

    @callback
    def _async_report(self, is_settled: bool) -> None:
        issue_id, now = f"load_not_switched_{self.load}", clock.now()
        if is_settled:
            self._failing_since = None
            ir.async_delete_issue(self._hass, DOMAIN, issue_id)
            return
        self._failing_since = self._failing_since or now
        if now - self._failing_since >= FIVE_MINUTES and self._mode != self._target:
            state = self._hass.states.get(self.load)
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                issue_id,
                is_fixable=False,
                is_persistent=True,
                severity=ir.IssueSeverity.ERROR,
                translation_key="load_not_switched",
                translation_placeholders={
                    "load": as_text(state.name if state else self.load),
                    "mode": as_text(str(self._target)),
                },
            )
