"""Read numbers, dates and times the way people type them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from math import isfinite
import re

from .calendar import ATHENS

_LONGEST = 40
_UNIT = re.compile(r"^(€|eur)|(€|eur|ευρώ|ευρω)?(/?(kwh|kva|m2|m²|τ\.?μ\.?)|%)?$")
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_DAY_FIRST = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})(?!\d)")
_YEAR_FIRST = re.compile(r"(\d{4})[/.-](\d{1,2})[/.-](\d{1,2})(?!\d)")
_MONTH = re.compile(r"(\d{1,2})[/.-](\d{4})|(\d{4})-(\d{1,2})")
_YEARS = range(2000, 2100)


class InvalidInput(ValueError):  # noqa: N818
    """Something typed cannot be used. The key is a translation's."""

    def __init__(self, key: str, field: str = "base", **details: object) -> None:
        super().__init__(key)
        self.key, self.field = key, field
        self.details = {name: str(value)[:255] for name, value in details.items()}


@dataclass(frozen=True)
class Quantity:
    """A kind of number, with the range that makes sense for it."""

    highest: Decimal | int
    lowest: Decimal | int = 0
    too_high: str = "out_of_range"
    # 1.250 may be a thousand and more, or one and a quarter.
    can_be_thousands: bool = False

    def parse(self, value: object, field: str) -> Decimal:
        """Return a number, or refuse it by name."""
        number = self._number(value, field)
        if self.lowest <= number <= self.highest:
            return Decimal(f"{number.normalize():f}") + 0
        key = "negative" if number < 0 else "out_of_range"
        raise InvalidInput(
            self.too_high if number > self.highest else key,
            field,
            value=value,
            lowest=self.lowest,
            highest=self.highest,
        )

    def _number(self, value: object, field: str) -> Decimal:
        if isinstance(value, tuple):
            # A template takes 0,18 for a pair of numbers, but still prints as it was written.
            value = str(value)
        if isinstance(value, int | float) and not isinstance(value, bool):
            if isinstance(value, int) or isfinite(value):
                return Decimal(str(value))
        elif isinstance(value, str) and len(value) <= _LONGEST:
            text = _UNIT.sub("", "".join(value.split()).lower()).replace("−", "-")
            plain, grouped = _PLAIN.fullmatch(text), _GROUPED.fullmatch(text)
            if plain and grouped and self.can_be_thousands:
                raise InvalidInput("ambiguous_number", field, value=value)
            if plain:
                return Decimal(text.replace(",", "."))
            if grouped:
                return Decimal(text.replace(grouped[1], "").replace(",", "."))
        raise InvalidInput("not_a_number", field, value=value)


# The dearest kWh ever listed cost 0.80.
PRICE = Quantity(Decimal("1.5"), too_high="price_unit")
SMALL_PRICE = Quantity(Decimal("0.3"), too_high="price_unit")
FEE = Quantity(200)
PERCENT = Quantity(100)
FACTOR = Quantity(5, Decimal("0.1"))
KWH = Quantity(10_000_000, can_be_thousands=True)
KVA = Quantity(250, 1)


def parse_fields(typed: Mapping[str, object], kinds: Mapping[str, Quantity]) -> dict[str, str]:
    """Return the numbers that were filled in, as exact text for storing."""
    return {
        field: str(kind.parse(value, field))
        for field, kind in kinds.items()
        if (value := typed.get(field)) is not None and str(value).strip()
    }


def parse_time(value: object, field: str) -> datetime:
    """Read an ISO or day-first time. One without an offset is on the Athens clock."""
    text = str(value).strip()
    if match := _DAY_FIRST.match(text):
        text = f"{match[3]}-{match[2]:0>2}-{match[1]:0>2}{text[match.end() :]}"
    elif match := _YEAR_FIRST.match(text):
        text = f"{match[1]}-{match[2]:0>2}-{match[3]:0>2}{text[match.end() :]}"
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        raise InvalidInput("not_a_date", field, value=value) from None
    if time.year not in _YEARS:
        raise InvalidInput("not_a_date", field, value=value)
    return time.astimezone(ATHENS) if time.tzinfo else time.replace(tzinfo=ATHENS)


def is_bare_date(value: object) -> bool:
    """Tell whether something that reads as a time has only a day in it."""
    text = str(value).strip()
    return bool(_DAY_FIRST.fullmatch(text) or _YEAR_FIRST.fullmatch(text) or text.isdigit())


def parse_date(value: object, field: str) -> date:
    """Read an ISO or day-first date."""
    return parse_time(value, field).date()


def parse_month(value: object, field: str) -> date:
    """Read a month, or any day in it, as its first day."""
    if match := _MONTH.fullmatch(str(value).strip()):
        value = f"{match[2] or match[3]}-{match[1] or match[4]:0>2}-01"
    return parse_date(value, field).replace(day=1)


def parse_choice(value: object, field: str, choices: Sequence[str]) -> str:
    """Read one of some words, in either case."""
    choice = str(value).strip().lower()
    if choice not in choices:
        raise InvalidInput("not_a_choice", field, value=choice, choices=", ".join(choices))
    return choice
