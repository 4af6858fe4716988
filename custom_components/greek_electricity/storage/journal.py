"""What a supply must remember because it cannot be read again."""

from contextlib import suppress
from pathlib import Path
from typing import Any, TypedDict, cast

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import (
    ConfigEntryError,
    HomeAssistantError,
    UnsupportedStorageVersionError,
)
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.storage import Store
import probatio as vol

from ..base.calendar import DAY, FIVE_MINUTES, HOUR, Period
from ..base.const import DOMAIN
from ..contract.cycle import BillingCycle
from ..host import clock
from ..usage.spreading import Jump
from .stored_file import is_broken

# A shorter stop is no more than the five minutes that a row covers anyway.
SHORTEST_DOWNTIME = FIVE_MINUTES
_VERSION = 1
_KEPT = 6 * 366 * DAY
_QUARTERS_KEPT = 800 * DAY
_FIRED_KEPT = 20  # of each kind


class JournalData(TypedDict):
    """The stored form. Times are moments."""

    alive: int | None  # when the supply was last known to be running
    downtimes: list[list[int]]  # whose jumps may be still to come
    jumps: dict[str, list[list[int]]]
    quarters: dict[str, int]
    priced: dict[str, list[int]]  # the span of each meter that has been in the cost statistic
    recalculating_from: int | None  # while the statistic is being rewritten
    reset: list[int] | None  # the bill's last reset, its period's middle, billing day and months
    fired: list[str]  # the latest events that fire only once
    spike: list[int] | None  # the start of the spike under way, and its last hour seen


_PAIR = vol.All([int], vol.Length(min=2, max=2))
_FOUR = vol.All([int], vol.Length(min=4, max=4))
_SCHEMA = vol.Schema(
    {
        "alive": vol.Any(None, int),
        "downtimes": [_PAIR],
        "jumps": {vol.Optional(str): [_FOUR]},
        "quarters": {vol.Optional(vol.Match(r"\d+$")): int},
        "priced": {vol.Optional(str): _PAIR},
        "recalculating_from": vol.Any(None, int),
        "reset": vol.Any(None, _FOUR),
        "fired": [str],
        "spike": vol.Any(None, _PAIR),
    },
    required=True,
    extra=vol.ALLOW_EXTRA,
)


def _store(hass: HomeAssistant, name: str) -> Store[Any]:
    return Store(hass, _VERSION, f"{DOMAIN}.{name}", atomic_writes=True)


class Journal:
    """One supply's stored data."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass, self._entry = hass, entry
        self._store = _store(hass, entry.entry_id)
        self._is_closed = False
        self.data = JournalData(
            alive=None,
            downtimes=[],
            jumps={},
            quarters={},
            priced={},
            recalculating_from=None,
            reset=None,
            fired=[],
            spike=None,
        )

    async def async_open(self) -> None:
        """Load the data, and note how long the supply was not running."""
        stored = None
        try:
            if await self._hass.async_add_executor_job(is_broken, self._store.path):
                await self._async_set_aside(None)
            elif (stored := await self._store.async_load()) is not None:
                self.data = cast(JournalData, _SCHEMA(stored))
        except UnsupportedStorageVersionError as error:
            raise ConfigEntryError(
                translation_domain=DOMAIN, translation_key="newer_storage"
            ) from error
        except HomeAssistantError, vol.Invalid, KeyError, TypeError, NotImplementedError:
            await self._async_set_aside(stored)
        now, alive = clock.now(), self.data["alive"]
        if alive is not None and now - alive >= SHORTEST_DOWNTIME:
            self.data["downtimes"].append([alive, now])
        self._forget_before(now)
        await self.async_save()

    async def async_save(self) -> None:
        """Write the data now."""
        if not self._is_closed:
            await self._store.async_save(self._stamped())

    @callback
    def async_save_soon(self) -> None:
        """Write the data within seconds."""
        if not self._is_closed:
            self._store.async_delay_save(self._stamped, 1)

    @callback
    def async_note_alive(self) -> None:
        """Record hourly that we are running, for a stop that leaves no word."""
        if clock.now() - (self.data["alive"] or 0) >= HOUR:
            self.async_save_soon()

    async def async_close(self, *_: object) -> None:
        """Write the data for the last time."""
        await self.async_save()
        self._is_closed = True

    async def async_remove(self) -> None:
        """Delete the file."""
        await self._store.async_remove()

    def jumps_of(self, source: str) -> list[Jump]:
        """Return what a meter caught up on after each downtime or gap."""
        return [Jump(*jump) for jump in self.data["jumps"].get(source, ())]

    def add_jump(self, source: str, jump: Jump) -> None:
        """Remember what a meter caught up on. One row can end both a downtime and a gap."""
        jumps = self.data["jumps"].setdefault(source, [])
        for index, known in enumerate(self.jumps_of(source)):
            if known.seen == jump.seen:
                if jump.start < known.start:
                    jumps[index] = list(known._replace(start=jump.start))
                    self.async_save_soon()
                return
        jumps.append(list(jump))
        self.async_save_soon()

    def rename_source(self, old: str, new: str) -> None:
        """Follow a sensor to its new entity id."""
        by_source: list[dict[str, Any]] = [self.data["jumps"], self.data["priced"]]
        for each in by_source:
            if old in each:
                each[new] = each.pop(old)
        self.async_save_soon()

    def is_first_time(self, kind: str, occasion: str) -> bool:
        """Note an event, and tell whether it is new."""
        fired, event = self.data["fired"], f"{kind} {occasion}"
        if event in fired:
            return False
        fired.append(event)
        for old in [each for each in fired if each.startswith(f"{kind} ")][:-_FIRED_KEPT]:
            fired.remove(old)
        return True

    def reset_for(self, period: Period, cycle: BillingCycle) -> int:
        """Return when the bill last began again. A period is known by its middle.

        A period whose start is corrected is the same one, also where that brings the one before
        it back for some days. So is the running period under another billing day or length.
        """
        middle, rhythm = (period.start + period.end) // 2, [cycle.day, cycle.months]
        stored = self.data["reset"]
        reset, known, *known_rhythm = stored or (period.start, middle)
        if known_rhythm == rhythm:
            if known < period.start:
                reset = period.start
            elif known >= period.end:
                middle = known
        if stored != [reset, middle, *rhythm]:
            self.data["reset"] = [reset, middle, *rhythm]
            self.async_save_soon()
        return reset

    def _stamped(self) -> JournalData:
        self.data["alive"] = clock.now()
        return self.data

    def _forget_before(self, now: int) -> None:
        for jumps in self.data["jumps"].values():
            jumps[:] = [jump for jump in jumps if jump[0] > now - _KEPT]
        quarters = self.data["quarters"].items()
        self.data["quarters"] = {
            start: amount for start, amount in quarters if int(start) > now - _QUARTERS_KEPT
        }

    async def _async_set_aside(self, stored: object) -> None:
        aside = _store(self._hass, f"{self._entry.entry_id}.damaged.{clock.now()}")
        if stored is not None:
            await aside.async_save(stored)
        else:
            with suppress(FileNotFoundError):
                await self._hass.async_add_executor_job(Path(self._store.path).rename, aside.path)
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            f"damaged_data_{self._entry.entry_id}",
            is_fixable=True,
            is_persistent=True,
            severity=ir.IssueSeverity.WARNING,
            translation_key="damaged_data",
            translation_placeholders={"supply": self._entry.title, "file": aside.key},
        )
