"""Made-up meters whose reading depends on the time alone, so that restarts agree."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
import math
from random import Random
from zoneinfo import ZoneInfo

ATHENS = ZoneInfo("Europe/Athens")
HOUR = timedelta(hours=1)
INSTALLED = datetime(2024, 1, 1, tzinfo=UTC)

BETWEEN_JUMPS = timedelta(days=60)
# The mean kW of each clock hour, without heating and cooling.
WEEKDAY_KW = (
    *(0.24, 0.19, 0.17, 0.17, 0.17, 0.18, 0.30, 0.58, 0.42, 0.26, 0.24, 0.27),
    *(0.34, 0.48, 0.56, 0.42, 0.34, 0.42, 0.58, 0.76, 0.88, 0.80, 0.60, 0.38),
)
WEEKEND_KW = (
    *(0.34, 0.24, 0.18, 0.17, 0.17, 0.17, 0.18, 0.22, 0.38, 0.54, 0.62, 0.78),
    *(0.92, 0.86, 0.62, 0.44, 0.42, 0.48, 0.56, 0.68, 0.76, 0.70, 0.58, 0.46),
)
SATURDAY = 5


def bell(value: float, centre: float, width: float, cycle: float) -> float:
    """Return 1 at the centre, falling towards 0 with the distance around a cycle."""
    distance = abs((value - centre + cycle / 2) % cycle - cycle / 2)
    return math.exp(-((distance / width) ** 2))


def household_kwh(hour: datetime) -> float:
    """Return what a flat in Athens, with air conditioning, uses in this hour."""
    local = hour.astimezone(ATHENS)
    day = local.timetuple().tm_yday
    heating = 0.65 * bell(day, 20, 48, 365) * (0.15 + bell(local.hour, 20.5, 3.5, 24))
    cooling = 0.85 * bell(day, 208, 34, 365) * (0.2 + bell(local.hour, 17, 4.5, 24))
    weather = Random(f"weather {local.date()}").uniform(0.55, 1.45)
    habits = (WEEKEND_KW if local.weekday() >= SATURDAY else WEEKDAY_KW)[local.hour]
    chance = Random(f"usage {hour.timestamp()}")
    water_heater = 1.4 if local.hour in (7, 19, 20) and chance.random() < 0.2 else 0
    return habits * chance.uniform(0.7, 1.3) + (heating + cooling) * weather + water_heater


def washer_kwh(hour: datetime) -> float:
    """Return what its washing machine takes of that, on two evenings a week."""
    local = hour.astimezone(ATHENS)
    return 0.45 if local.weekday() in (1, SATURDAY) and local.hour in (19, 20) else 0


def panels_kwh(hour: datetime) -> float:
    """Return what 4 kW of panels on a roof in Athens make in this hour."""
    local = hour.astimezone(ATHENS)
    summer = bell(local.timetuple().tm_yday, 175, 95, 365)
    sky = Random(f"sky {local.date()}").uniform(0.45 + 0.5 * summer, 1)
    sun = bell(hour.astimezone(UTC).hour, 10, 2.6 + 1.1 * summer, 24)
    return max(0, sun - 0.05) * (2.8 + 1.2 * summer) * sky


def imported_kwh(hour: datetime) -> float:
    """Return what the flat would take from the grid with those panels."""
    return max(0, household_kwh(hour) - panels_kwh(hour))


def exported_kwh(hour: datetime) -> float:
    """Return what it would return to the grid."""
    return max(0, panels_kwh(hour) - household_kwh(hour))


@dataclass
class Meter:
    """A lifetime kWh counter that uses `size` times as much as the flat."""

    entity_id: str
    name: str
    size: float
    history_days: int
    jumps: bool = False  # by 100 kWh every two months, as a faulty helper does at a reboot
    kwh_in: Callable[[datetime], float] = household_kwh
    _hourly_readings: list[float] = field(default_factory=lambda: [0.0], repr=False)

    def reading_at(self, moment: datetime) -> float:
        """Return the counter's reading in kWh."""
        hours, rest = divmod(moment - INSTALLED, HOUR)
        readings = self._hourly_readings
        while len(readings) < hours + 2:
            hour = INSTALLED + (len(readings) - 1) * HOUR
            readings.append(readings[-1] + self.size * self.kwh_in(hour))
        jumped = 100 * ((moment - INSTALLED) // BETWEEN_JUMPS) if self.jumps else 0
        within_hour = (readings[hours + 1] - readings[hours]) * (rest / HOUR)
        return round(jumped + readings[hours] + within_hour, 3)


def last_jump(now: datetime) -> datetime:
    """Return a moment in the hour in which a meter that jumps last did so, a day ago or more."""
    return INSTALLED + (now - 24 * HOUR - INSTALLED) // BETWEEN_JUMPS * BETWEEN_JUMPS - HOUR / 2
