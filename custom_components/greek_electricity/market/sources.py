"""The three sources and how much may be asked of each."""

from dataclasses import dataclass
from typing import Final


@dataclass(frozen=True, eq=False, slots=True)
class Source:
    """A source's limits."""

    key: str
    name: str
    days_per_request: int
    requests_per_minute: int
    # How many days back it is worth asking; None is all the way.
    reach: int | None = None
    # Seconds to stay away after a 429 that names no time.
    ban: int = 60


HENEX: Final = Source("henex", "HEnEx", 1, 35, reach=65)
ENERGY_CHARTS: Final = Source("energy_charts", "Energy-Charts", 380, 2)
ENTSOE: Final = Source("entsoe", "ENTSO-E", 90, 30, ban=600)
SOURCES: Final = (HENEX, ENERGY_CHARTS, ENTSOE)
