"""Opens the recorder's database from outside Home Assistant."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, NullPool, create_engine


def sqlite_url(folder: Path) -> str:
    """Return the address of the database that a configuration has by default."""
    return f"sqlite:///{folder / 'home-assistant_v2.db'}"


@contextmanager
def transaction(db_url: str) -> Iterator[Connection]:
    """Yield a new connection, and commit at the end."""
    # A kept connection would break at each restart of the server.
    with create_engine(db_url, poolclass=NullPool).begin() as connection:
        yield connection
