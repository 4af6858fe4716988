"""Turn the model's dataclasses into plain TOML or JSON values, and back."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from ..base.packed import PackedTimeline
from ..base.timeline import Timeline
from .model import Windows

# What a value of the wrong shape can raise.
READ_ERRORS = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
_LONGEST_NUMBER = 40
field_types = cache(get_type_hints)


class Reader:
    """Builds values of the annotated types. Equal figures and texts share one object."""

    def __init__(self) -> None:
        self._shared: dict[Any, dict[str, Any]] = defaultdict(dict)

    def build(self, kind: Any, value: Any) -> Any:
        """Return a plain value as an instance of a type."""
        origin, arguments, members = _parts_of(kind)
        if origin is UnionType:
            return self.build(arguments[0], value)
        if origin in (Timeline, tuple):
            return origin(self.build(arguments[0], item) for item in _as(list, value))
        if kind is Windows:
            return Windows(tuple(_season(*season) for season in value))
        if members:
            return kind(**{key: self.build(members[key], item) for key, item in value.items()})
        if not isinstance(value, str):
            return _leaf(kind, value)
        if value not in (shared := self._shared[kind]):
            shared[value] = _leaf(kind, value)
        return shared[value]


@cache
def _parts_of(kind: Any) -> tuple[Any, tuple[Any, ...], dict[str, Any]]:
    return get_origin(kind), get_args(kind), get_type_hints(kind) if is_dataclass(kind) else {}


def _leaf(kind: Any, value: Any) -> Any:
    if kind is Decimal:
        number = Decimal(value)
        if not number.is_finite() or len(str(number)) > _LONGEST_NUMBER:
            raise ValueError(f"{value!r:.80} is not a number")
        return number
    if issubclass(kind, StrEnum):
        return kind(value)
    if issubclass(kind, date) and isinstance(value, str):
        try:
            value = kind.fromisoformat(value)
        except ValueError:
            raise ValueError(f"{value!r} is not a date") from None
    if isinstance(value, datetime) and value.tzinfo is None:
        raise ValueError(f"{value} has no time zone")
    return _as(kind, value)


def _as(kind: type, value: Any) -> Any:
    # To Python a truth value is a number, and a time is a date.
    is_subkind = (kind is int and isinstance(value, bool)) or (
        hasattr(value, "hour") and not hasattr(kind, "hour")
    )
    if is_subkind or not isinstance(value, kind):
        raise TypeError(f"{value!r:.80} is not a {kind.__name__}")
    return value


def _season(first: str, *spans: list[int]) -> tuple[tuple[int, int], frozenset[int]]:
    month, day = first.split("-")
    if not all(0 <= start < end <= 24 for start, end in spans):
        raise ValueError(f"impossible hours from {first}")
    hours = frozenset(hour for start, end in spans for hour in range(start, end))
    return (int(month), int(day)), hours


def as_plain(value: Any) -> Any:
    """Return a value as JSON holds it, without the fields that have their defaults."""
    if isinstance(value, Windows):
        return [
            [f"{month:02}-{day:02}", *([hour, hour + 1] for hour in sorted(hours))]
            for (month, day), hours in value.seasons
        ]
    if is_dataclass(value):
        return {
            field.name: as_plain(member)
            for field in fields(value)
            if (member := getattr(value, field.name)) != field.default
            and (member or field.default_factory is MISSING)
        }
    if isinstance(value, Mapping):
        return {key: as_plain(member) for key, member in value.items()}
    if isinstance(value, tuple | PackedTimeline):
        return [as_plain(member) for member in value]
    if isinstance(value, date):
        return value.isoformat()
    return str(value) if isinstance(value, Decimal | StrEnum) else value
