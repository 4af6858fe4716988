"""One repair, before it is raised."""

from dataclasses import dataclass, field
from datetime import date

from ..usage.model import Doubt


@dataclass(frozen=True)
class Issue:
    """A repair's kind and its words."""

    key: str
    placeholders: dict[str, str] = field(default_factory=dict)
    is_fixable: bool = False
    # Part of the id, so that ignoring one month's repair does not hide the next.
    occasion: date | None = None
    subject: str | None = None  # also part of the id, where a supply can have several
    doubt: Doubt | None = None  # what it asks about
