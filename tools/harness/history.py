"""Gives a meter a past in the recorder's database."""

from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
import sqlite3

HOUR = timedelta(hours=1)
FIVE_MINUTES = timedelta(minutes=5)


def seed_meter(
    folder: Path, entity_id: str, reading_at: Callable[[datetime], float], days: int
) -> None:
    """Write the statistics that the recorder would hold after `days` of this kWh meter.

    Home Assistant must have run once and be stopped. Its API imports no five-minute
    rows, and without one the recorder would start the meter's sum again from zero.
    """
    with closing(sqlite3.connect(folder / "home-assistant_v2.db")) as database, database:
        (last_run,) = database.execute("SELECT max(start) FROM statistics_runs").fetchone()
        compiled_until = datetime.fromisoformat(last_run).replace(tzinfo=UTC) + FIVE_MINUTES
        this_hour = compiled_until.replace(minute=0)
        first_hour = this_hour - timedelta(days=days)
        first_reading = reading_at(first_hour)
        metadata_id = database.execute(
            "INSERT INTO statistics_meta (statistic_id, source,"
            " unit_of_measurement, unit_class, has_sum, mean_type)"
            " VALUES (?, 'recorder', 'kWh', 'energy', 1, 0)",
            (entity_id,),
        ).lastrowid
        for table, first, step in (
            ("statistics", first_hour, HOUR),
            ("statistics_short_term", this_hour - 2 * HOUR, FIVE_MINUTES),
        ):
            for index in range((compiled_until - first) // step):
                start = first + index * step
                end = start + step
                reading = reading_at(end)
                database.execute(
                    f"INSERT INTO {table}"
                    " (metadata_id, created_ts, start_ts, state, sum)"
                    " VALUES (?, ?, ?, ?, ?)",
                    (
                        metadata_id,
                        end.timestamp(),
                        start.timestamp(),
                        reading,
                        reading - first_reading,
                    ),
                )
