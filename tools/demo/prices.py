"""Made-up day-ahead prices: cheap at noon, dear at dusk, a high peak every other day."""

from datetime import datetime
from random import Random

from .usage import ATHENS, bell


def price_at(start: int) -> float:
    """Return the EUR/MWh of the quarter-hour that begins at this epoch second."""
    local = datetime.fromtimestamp(start, ATHENS)
    hour = local.hour + local.minute / 60
    day = local.timetuple().tm_yday
    daily = Random(f"market {local.date()}")
    level = (98 + 14 * bell(day, 10, 60, 365)) * daily.uniform(0.92, 1.08)
    sun = (62 + 55 * bell(day, 130, 70, 365)) * daily.uniform(0.7, 1.1)
    dusk = 19.2 + 2 * bell(day, 182, 80, 365)
    spike = daily.uniform(125, 190) if local.toordinal() % 2 else daily.uniform(25, 45)
    price = (
        level
        - 16 * bell(hour, 4, 2.5, 24)
        + 24 * bell(hour, 8, 1.3, 24)
        - sun * bell(hour, 12.8, 2.8, 24)
        + spike * bell(hour, dusk, 1.9, 24)
        + Random(f"market {start}").uniform(-5, 5)
    )
    return round(price, 2)
