"""What a household wants run in the cheapest hours, or paused in spikes."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from itertools import count
import re
from typing import Any, NamedTuple

from ..base.calendar import ATHENS, DAY, HOUR, ONE_DAY, Moment, athens_day
from ..base.typed_input import PRICE, InvalidInput, Quantity, Unit, parse_fields, parse_time_of_day
from .timeline import Values

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
RUN, PAUSE = "run", "pause"
PLAN_FIGURES = {
    "hours": Quantity(168, Decimal("0.1"), unit=Unit.HOURS),
    "kwh": Quantity(500, Decimal("0.1"), unit=Unit.KWH),
    "power_kw": Quantity(50, Decimal("0.01"), unit=Unit.KW, can_be_thousands=True),
    "max_price": PRICE,
}


class Window(NamedTuple):
    """The time in which one run has to happen."""

    start: Moment
    end: Moment


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What every plan has."""

    load: str | None = None  # the entity that it switches
    mode: str = "on"  # the state that it puts the load in
    condition: str | None = None  # an entity that must be on


@dataclass(frozen=True, kw_only=True)
class PausePlan(Plan):
    """A load that is paused during spikes."""

    only_if_affects_price: bool = True


@dataclass(frozen=True, kw_only=True)
class RunPlan(Plan):
    """An amount to run before a deadline."""

    amount: Decimal
    is_in_kwh: bool  # or in hours
    power_kw: Decimal
    earliest: time | None  # without one, from the deadline before
    latest: time
    weekdays: frozenset[int]  # of the deadline, with 0 for Monday
    continuous: bool
    max_price: Decimal | None = None
    uses_forecast: bool = False

    @property
    def seconds(self) -> int:
        """Return how long a whole run takes."""
        return round(HOUR * (self.amount / self.power_kw if self.is_in_kwh else self.amount))

    @property
    def shortest_window(self) -> int:
        """Return the seconds in its shortest window, as the clock shows them."""
        if self.earliest is None:
            gaps = ((b - a) % 7 or 7 for a in self.weekdays for b in self.weekdays)
            return min(gaps) * DAY
        return (_at(date.max, self.latest) - _at(date.max, self.earliest)).seconds or DAY

    def window_at(self, now: Moment) -> Window:
        """Return the window that is open at a moment, or else the next."""
        day = next(
            day for day in self._days(athens_day(now), 1) if moment_on(day, self.latest) > now
        )
        if self.earliest is None:
            start = moment_on(next(self._days(day - ONE_DAY, -1)), self.latest)
        else:
            start = moment_on(day if self.earliest < self.latest else day - ONE_DAY, self.earliest)
        return Window(start, moment_on(day, self.latest))

    def _days(self, first: date, step: int) -> Iterator[date]:
        days = (first + ONE_DAY * offset for offset in count(0, step))
        return (day for day in days if day.weekday() in self.weekdays)


def moment_on(day: date, clock_time: time) -> Moment:
    """Return a time of day on the Athens clock. One that happens twice is the first."""
    return int(_at(day, clock_time).timestamp())


def _at(day: date, clock_time: time) -> datetime:
    return datetime.combine(day, clock_time, ATHENS)


def read_plan(stored: Values) -> RunPlan | PausePlan:
    """Read a plan as its subentry holds it."""
    shared = {key: stored[key] for key in ("load", "mode", "condition") if key in stored}
    if stored["kind"] == PAUSE:
        return PausePlan(only_if_affects_price=stored["only_if_affects_price"], **shared)
    return RunPlan(
        amount=Decimal(stored.get("kwh") or stored["hours"]),
        is_in_kwh="kwh" in stored,
        power_kw=Decimal(stored["power_kw"]),
        earliest=time.fromisoformat(stored["earliest"]) if "earliest" in stored else None,
        latest=time.fromisoformat(stored["latest"]),
        weekdays=frozenset(map(WEEKDAYS.index, stored["days"])),
        continuous=stored["continuous"],
        max_price=Decimal(stored["max_price"]) if "max_price" in stored else None,
        uses_forecast=stored["forecast"],
        **shared,
    )


def parse_run(typed: Values) -> dict[str, Any]:
    """Return a run's own fields as they are stored, unless it cannot be run."""
    figures = parse_fields(typed, PLAN_FIGURES)
    if ("hours" in figures) == ("kwh" in figures):
        raise InvalidInput("hours_or_kwh", "hours")
    if "power_kw" not in figures:
        raise InvalidInput("required", "power_kw")
    if not (days := [day for day in WEEKDAYS if day in typed["days"]]):
        raise InvalidInput("required", "days")
    times = {
        key: parse_time_of_day(typed[key], key).isoformat()
        for key in ("earliest", "latest")
        if typed.get(key)
    }
    stored = {
        "kind": RUN,
        **figures,
        **times,
        "days": days,
        "continuous": typed["continuous"],
        "forecast": typed.get("forecast", False),
    }
    plan = read_plan(stored)
    if isinstance(plan, RunPlan) and plan.seconds > plan.shortest_window:
        raise InvalidInput(
            "does_not_fit",
            "kwh" if plan.is_in_kwh else "hours",
            needed=as_hours(plan.seconds),
            window=as_hours(plan.shortest_window),
        )
    return stored


def parse_hours(typed: object) -> object:
    """Read 1:30 as an hour and a half, and refuse 1,30, which could be that or 78 minutes."""
    text = str(typed).strip()
    if re.fullmatch(r"\d+[.,](15|30|45)", text):
        raise InvalidInput("hours_or_minutes", "hours", value=text)
    match = re.fullmatch(r"(\d{1,3}):([0-5]\d)", text)
    return str(round(int(match[1]) + Decimal(match[2]) / 60, 4)) if match else typed


def as_hours(seconds: int) -> str:
    """Write a length of time as hours and minutes, which reads the same in both languages."""
    return "{}:{:02}".format(*divmod(round(seconds / 60), 60))
