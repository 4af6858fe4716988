"""Gives a meter a past in the recorder's database."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from sqlalchemy import DateTime, text

from .database import transaction

HOUR = timedelta(hours=1)
FIVE_MINUTES = timedelta(minutes=5)


def seed_meter(
    db_url: str, entity_id: str, reading_at: Callable[[datetime], float], since: datetime
) -> None:
    """Write the statistics that the recorder would hold of this kWh meter, from an hour on.

    Home Assistant must have run once and be stopped. Its API imports no five-minute
    rows, and without one the recorder would start the meter's sum again from zero.
    """
    with transaction(db_url) as database:
        last_run: datetime = database.execute(
            text("SELECT max(start) AS start FROM statistics_runs").columns(start=DateTime)
        ).scalar_one()
        # Only PostgreSQL stores the time zone.
        compiled_until = last_run.replace(tzinfo=last_run.tzinfo or UTC) + FIVE_MINUTES
        this_hour, first_hour = _hour_of(compiled_until), _hour_of(since)
        first_reading = reading_at(first_hour)
        metadata_id: int = database.execute(
            text(
                "INSERT INTO statistics_meta (statistic_id, source,"
                " unit_of_measurement, unit_class, has_sum, mean_type)"
                " VALUES (:id, 'recorder', 'kWh', 'energy', TRUE, 0) RETURNING id"
            ),
            {"id": entity_id},
        ).scalar_one()
        for table, first, step in (
            ("statistics", first_hour, HOUR),
            ("statistics_short_term", this_hour - 2 * HOUR, FIVE_MINUTES),
        ):
            rows = []
            for index in range((compiled_until - first) // step):
                start = first + index * step
                end = start + step
                reading = reading_at(end)
                rows.append(
                    {
                        "id": metadata_id,
                        "created": end.timestamp(),
                        "start": start.timestamp(),
                        "state": reading,
                        "sum": reading - first_reading,
                    }
                )
            database.execute(
                text(
                    f"INSERT INTO {table} (metadata_id, created_ts, start_ts, state, sum)"
                    " VALUES (:id, :created, :start, :state, :sum)"
                ),
                rows,
            )


def _hour_of(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(minute=0, second=0, microsecond=0)
