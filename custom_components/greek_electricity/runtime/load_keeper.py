"""Keep one load in the mode that its plans wish for, and afterwards as it was found."""

import asyncio
from collections.abc import Callable
from datetime import datetime
import logging
from typing import NamedTuple

from homeassistant.core import (
    CALLBACK_TYPE,
    Context,
    Event,
    EventStateChangedData,
    HassJob,
    HomeAssistant,
    callback,
)
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_call_later, async_track_state_change_event

from ..base.calendar import FIVE_MINUTES, Moment
from ..base.const import DOMAIN
from ..host import clock
from ..storage.plan_store import PlanStore
from .load_modes import async_set_mode, mode_of

_LOGGER = logging.getLogger(__name__)
_ANSWER_SECONDS = 10
_RETRY_SECONDS = 30
# A command that has shown no effect may still have one for this long.
_LATE_SECONDS = 120


class Wish(NamedTuple):
    """What one plan wants of a load."""

    mode: str
    is_pause: bool  # a pause beats a run
    on_overruled: Callable[[], None]


class _Command(NamedTuple):
    mode: str
    sent: Moment
    context: Context


class LoadKeeper:
    """Stores the mode that it finds before it switches, and tries again until the load obeys.

    Whoever else changes the mode wins: the wishes are dropped, and so is the mode to restore.
    """

    def __init__(self, hass: HomeAssistant, store: PlanStore, load: str) -> None:
        self._hass, self._store, self.load = hass, store, load
        self.wishes: dict[str, Wish] = {}  # by plan
        self._unanswered: _Command | None = None
        self._context = Context()
        self._failing_since: Moment | None = None
        self._in_order = asyncio.Lock()
        self._cancel_retry: CALLBACK_TYPE | None = None
        self._stop_watching: CALLBACK_TYPE | None = None

    async def async_apply(self) -> None:
        """Take one step towards the wanted mode, and arrange the next if that is not enough."""
        async with self._in_order:
            self._async_watch()
            is_settled = await self._async_step()
            await self._store.async_save()
            self._async_rest()
            self._async_report(is_settled)
            if not is_settled:
                retry = HassJob(self._async_retry, cancel_on_shutdown=True)
                self._cancel_retry = async_call_later(self._hass, _RETRY_SECONDS, retry)
            if self.wishes or not is_settled:
                self._async_watch()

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
        if (target := self._target) and self._mode not in (None, target) and self._is_due(target):
            await self._async_send(target)
        if (command := self._unanswered) and (
            command.mode == self._mode or clock.now() - command.sent > _LATE_SECONDS
        ):
            self._unanswered = None
        if self._target is None:
            return True
        if self._mode != self._target or self._unanswered:
            return False
        if not self._wished:
            del self._store.found[self.load]
        return True

    def _is_due(self, mode: str) -> bool:
        """Give a slow device time to answer before the same command is sent again."""
        last = self._unanswered
        is_repeat = last and last.mode == mode and 0 <= clock.now() - last.sent < _RETRY_SECONDS - 1
        return self.load in self._store.found and not is_repeat

    async def _async_send(self, mode: str) -> None:
        _LOGGER.debug("Setting %s to %s", self.load, mode)
        self._context = Context()
        self._unanswered = _Command(mode, clock.now(), self._context)
        try:
            async with asyncio.timeout(_ANSWER_SECONDS):
                await async_set_mode(self._hass, self.load, mode, self._context)
        except Exception as error:  # noqa: BLE001 - another integration can raise anything
            _LOGGER.debug("%s was not set to %s: %r", self.load, mode, error)

    @callback
    def _async_on_state(self, event: Event[EventStateChangedData]) -> None:
        old, new = mode_of(event.data["old_state"]), mode_of(event.data["new_state"])
        if old == new:
            return
        is_answer = self._unanswered is not None and new == self._unanswered.mode
        # A device that comes back in another mode has lost power, and is set again.
        if old and new and not is_answer and event.context.id != self._context.id:
            _LOGGER.debug("%s was set to %s by someone else", self.load, new)
            self._store.found.pop(self.load, None)
            overruled, self.wishes, self._unanswered = self.wishes, {}, None
            for wish in overruled.values():
                wish.on_overruled()
        self._hass.async_create_task(self.async_apply(), eager_start=False)

    async def _async_retry(self, _time: datetime) -> None:
        await self.async_apply()

    @callback
    def _async_watch(self) -> None:
        if self._stop_watching is None:
            self._stop_watching = async_track_state_change_event(
                self._hass, self.load, self._async_on_state
            )

    @callback
    def _async_rest(self) -> None:
        for cancel in filter(None, (self._cancel_retry, self._stop_watching)):
            cancel()
        self._cancel_retry = self._stop_watching = None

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
                    "load": state.name if state else self.load,
                    "mode": str(self._target),
                },
            )
