"""Decides which source to ask for which days, and when. It does no I/O."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import Enum, auto
from math import inf
from typing import Final

from ..base.calendar import HOUR, ONE_DAY, athens_day
from ..base.fetch_errors import BadReplyError, FeedError
from .pacing import Pace
from .publication import current_days, next_publication
from .series import MarketDay
from .sources import ENERGY_CHARTS, ENTSOE, HENEX, SOURCES, Source

_MINUTE: Final = 60
# Seconds for which a silent source keeps the next one waiting.
_PATIENCE: Final = 10
# Timers miss a jump of the clock, as when it is set right after a power cut.
_LONGEST_SLEEP: Final = 10 * _MINUTE
# Past files missing in a row after which older ones are taken to be gone too.
_MISSING_FILES: Final = 3


class Purpose(Enum):
    """Why days are asked for."""

    CURRENT = auto()  # today's or tomorrow's are missing
    ACTION = auto()  # somebody is waiting for past ones
    CONFIRMATION = auto()  # a current one came from a fallback
    REVISION = auto()  # the exchange may have corrected one
    HISTORY = auto()


@dataclass(frozen=True, slots=True)
class _Policy:
    sources: tuple[Source, ...]
    # Seconds to wait after a source's first, second... answer without the day.
    waits: tuple[float, ...]
    # With somebody waiting, a busy source is passed over and back-off stays short.
    urgent: bool = False


_FOR_PAST: Final = (ENERGY_CHARTS, ENTSOE, HENEX)
_POLICIES: Final = {
    Purpose.CURRENT: _Policy(SOURCES, (5 * _MINUTE, 10 * _MINUTE), urgent=True),
    Purpose.ACTION: _Policy(_FOR_PAST, (HOUR, 24 * HOUR), urgent=True),
    Purpose.CONFIRMATION: _Policy((HENEX,), (10 * _MINUTE, 30 * _MINUTE, 3 * HOUR)),
    Purpose.REVISION: _Policy((HENEX,), (inf,)),
    Purpose.HISTORY: _Policy(_FOR_PAST, (HOUR, 24 * HOUR, inf)),
}
_PAST: Final = (Purpose.ACTION, Purpose.HISTORY)
_SAME_REQUEST: Final = {Purpose.ACTION: Purpose.HISTORY, Purpose.CONFIRMATION: Purpose.CURRENT}


@dataclass(frozen=True, slots=True)
class Request:
    """Days to get from a source."""

    source: Source
    purpose: Purpose
    days: frozenset[date]
    started: float


@dataclass(frozen=True, slots=True)
class _Misses:
    """How often a source has answered without a day, and when it last did."""

    count: int = 0
    last: float = 0


class FetchSchedule:
    """What has been asked, what came of it, and what to ask next."""

    def __init__(self) -> None:
        self.paces: Final = {source: Pace(source) for source in SOURCES}
        self.running: Final[dict[Source, Request]] = {}
        self._misses: dict[tuple[Source, Purpose, date], _Misses] = {}
        self._missing_files = 0
        self._needs: dict[Purpose, list[date]] = {}
        self._usable: Collection[Source] = ()
        self._wake_at = inf

    def plan(
        self,
        now: float,
        held: Mapping[date, MarketDay],
        usable: Collection[Source],
        awaited: Iterable[date],
        history: Iterable[date],
    ) -> tuple[list[Request], float]:
        """Return the requests to start now, and when to plan again at the latest."""
        self._usable = usable
        self._needs = self._find_needs(now, held, awaited, history)
        self._wake_at = min(next_publication(now), now + _LONGEST_SLEEP)
        requests = []
        for purpose, days in self._needs.items():
            if not _POLICIES[purpose].urgent and self._is_getting_current_days(now):
                break
            requests += self._plan_for(purpose, days, now)
        return requests, self._wake_at

    def record(
        self, request: Request, found: Collection[date], error: FeedError | None, now: float
    ) -> None:
        """Take note of a request's outcome."""
        source, purpose = request.source, request.purpose
        pace = self.paces[source]
        del self.running[source]
        # The exchange's site answers for a file that is not there with a page.
        if error and not (source is HENEX and isinstance(error, BadReplyError)):
            pace.failed(error, now)
            return
        pace.answered(error)
        if found:
            pace.last_prices = now
        missed = request.days
        if purpose is not Purpose.REVISION:
            missed = missed.difference(found)
        if source is HENEX and purpose in _PAST:
            missed |= self._files_given_up(purpose, missed)
        for day in missed:
            key = _key(source, purpose, day)
            self._misses[key] = _Misses(self._misses.get(key, _Misses()).count + 1, now)

    def is_fetching(self, days: Collection[date], now: float) -> bool:
        """Tell whether a request under way may bring one of the days, or lead to it."""
        current = current_days(now)
        return any(
            self._due_at(source, Purpose.CURRENT if day in current else Purpose.ACTION, day, now)
            <= now
            for source in self.running
            for day in days
        )

    def is_outage(self, now: float) -> bool:
        """Tell whether every source has failed to give a day that should be there."""
        today = athens_day(now)
        return any(
            all(
                self.paces[source].failures
                # Tomorrow's auction may just be late.
                or (day <= today and (source, Purpose.CURRENT, day) in self._misses)
                for source in self._usable
            )
            for day in self._needs[Purpose.CURRENT]
        )

    @property
    def lacks_current_days(self) -> bool:
        """Whether the last plan found one of the current days missing."""
        return bool(self._needs[Purpose.CURRENT])

    def _find_needs(
        self,
        now: float,
        held: Mapping[date, MarketDay],
        awaited: Iterable[date],
        history: Iterable[date],
    ) -> dict[Purpose, list[date]]:
        """Return the days to ask for, the most pressing first."""
        current = current_days(now)
        today = athens_day(now)
        self._misses = {
            (source, purpose, day): misses
            for (source, purpose, day), misses in self._misses.items()
            if (day not in held if purpose in _PAST else day in current)
        }
        for_actions = set(awaited).difference(held, current)
        # Looking once, along with tomorrow's prices, costs no wake-up of its own.
        tomorrow_just_came = today + ONE_DAY in held and any(
            pace.last_prices and athens_day(pace.last_prices) == today
            for pace in self.paces.values()
        )
        return {
            Purpose.CURRENT: [day for day in current if day not in held],
            Purpose.ACTION: sorted(for_actions, reverse=True),
            Purpose.CONFIRMATION: [
                day for day in current if day in held and held[day].source != HENEX.key
            ],
            Purpose.REVISION: [today]
            if tomorrow_just_came and today in held and held[today].source == HENEX.key
            else [],
            Purpose.HISTORY: sorted(
                set(history).difference(held, current, for_actions), reverse=True
            ),
        }

    def _plan_for(self, purpose: Purpose, days: Sequence[date], now: float) -> list[Request]:
        """Offer the days to each source in turn, passing on those it cannot give."""
        policy = _POLICIES[purpose]
        requests = []
        offered = list(days)
        for source in policy.sources:
            if source not in self._usable or not offered:
                continue
            pace = self.paces[source]
            rested_at = pace.rested_at(10 * _MINUTE if policy.urgent else HOUR)
            due = [
                day
                for day in offered
                if self._has_come(max(rested_at, self._due_at(source, purpose, day, now)), now)
            ]
            if not due:
                continue
            if source not in self.running and self._has_come(pace.free_at(), now):
                # One request for a range may as well cover every current day.
                wanted = days if purpose is Purpose.CURRENT else due
                requests.append(self._start(source, purpose, due[0], wanted, now))
            if not policy.urgent or self._is_worth_waiting_for(source, now):
                taken = set(due)
                offered = [day for day in offered if day not in taken]
        return requests

    def _start(
        self, source: Source, purpose: Purpose, lead: date, wanted: Iterable[date], now: float
    ) -> Request:
        reach = timedelta(days=source.days_per_request)
        days = frozenset(day for day in wanted if abs(day - lead) < reach)
        self.paces[source].asked(now)
        self.running[source] = request = Request(source, purpose, days, now)
        return request

    def _due_at(self, source: Source, purpose: Purpose, day: date, now: float) -> float:
        """Return when a source may be asked for a day again."""
        if source.reach is not None and (athens_day(now) - day).days > source.reach:
            return inf
        misses = self._misses.get(_key(source, purpose, day))
        if misses is None:
            return 0
        waits = _POLICIES[purpose].waits
        return misses.last + waits[min(misses.count, len(waits)) - 1]

    def _is_worth_waiting_for(self, source: Source, now: float) -> bool:
        request = self.running.get(source)
        return bool(request and not self._has_come(request.started + _PATIENCE, now))

    def _is_getting_current_days(self, now: float) -> bool:
        return any(
            request.purpose is Purpose.CURRENT and self._is_worth_waiting_for(source, now)
            for source, request in self.running.items()
        )

    def _has_come(self, moment: float, now: float) -> bool:
        """Tell whether a moment has come; if not, plan again when it does."""
        if moment > now:
            self._wake_at = min(self._wake_at, moment)
        return moment <= now

    def _files_given_up(self, purpose: Purpose, missed: Collection[date]) -> set[date]:
        """Return the older days too, once several daily files in a row are gone."""
        self._missing_files = self._missing_files + 1 if missed else 0
        if self._missing_files < _MISSING_FILES:
            return set()
        self._missing_files = 0
        return {day for day in self._needs[purpose] if day < min(missed)}


def _key(source: Source, purpose: Purpose, day: date) -> tuple[Source, Purpose, date]:
    """Purposes that make the same request share what is known of it."""
    return source, _SAME_REQUEST.get(purpose, purpose), day
