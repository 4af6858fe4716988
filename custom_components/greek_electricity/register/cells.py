"""The cells that hold a fee or a price: one figure or several bands, and a night price."""

from decimal import Decimal
import re
from typing import NamedTuple

# A cell's own line breaks survive some ways of copying and not others, so any gap is `\s`.
_KWH = r"\s?[KΚkκ]Wh"
_AMOUNT = r"\d{1,4}(?:[.,]\d{1,12})?(?:\s?€)?"
UNKNOWN = r"[ΗH]\sτιμή\sδεν\sείναι\sακόμα\sγνωστή"
FIGURE = rf"(?:{_AMOUNT}|{UNKNOWN})"
_FROM_FIRST = rf"\sαπό\sτην\s1η{_KWH}"
_FIRST_BAND = rf"0{_KWH}\s?[-–]\s?(\d{{1,4}}){_KWH}\s?({FIGURE})"
_NEXT_BAND = (
    rf"([1-9]\d{{0,3}}){_KWH}\s?(?:\+|[-–]\s?(\d{{1,4}}){_KWH})\s?({FIGURE})"
    rf"|(?:Εάν\sη\sκατανάλωση\sυπερβεί\sτις|>)\s?(\d{{1,4}}){_KWH}"
    rf"(?::|\sη\sτιμή\sδιαμορφών\w+\sσε)\s({FIGURE}){_FROM_FIRST}"
)
_NIGHT = rf"Τελική\sΤιμή\sΠρομήθειας\s(?:Νυχτερινής|Διζωνικής)\sΚατανάλωσης\s?({FIGURE})"
_BANDS = rf"{_FIRST_BAND}(?:\s?(?:{_NEXT_BAND}))+"
CELL = rf"(?>(?:{_BANDS}|{FIGURE})(?:\s?{_NIGHT})?)"
# After a condition, which may itself be a number, only these can be the price.
PRICE_CELL = rf"(?={UNKNOWN}|0{_KWH}|0[.,]\d|0\s(?!0|{UNKNOWN})){CELL}"


class Cell(NamedTuple):
    """The figures of a cell, as far as they are known."""

    figures: tuple[Decimal, ...]
    limits: tuple[Decimal, ...]
    whole_volume: bool
    night: Decimal | None


def read_figure(text: str) -> Decimal | None:
    """Return a figure, or None for one that is not published yet."""
    return Decimal(text.rstrip("€ \n").replace(",", ".")) if text[0].isdigit() else None


def read_cell(text: str) -> Cell:
    """Read a text that matches `CELL`. Raise ValueError if its bands do not join up."""
    night = re.search(_NIGHT, text)
    night_price = read_figure(night[1]) if night else None
    text = text[: night.start()].rstrip() if night else text
    if not (first := re.match(_FIRST_BAND, text)):
        return Cell(_known([read_figure(text)]), (), False, night_price or None)
    figures, limits, whole_volume = [read_figure(first[2])], [], False
    reached: int | None = int(first[1])
    for start, end, price, above, whole_price in re.findall(_NEXT_BAND, text[first.end() :]):
        # A marginal band starts one kWh past the limit, and one that reprices them all at it.
        begins = int(start or above)
        is_marginal = bool(start) and (begins == reached + 1 if reached else begins % 5 == 1)
        if reached and begins not in (reached, reached + 1):
            raise ValueError("the bands leave a gap")
        limits.append(Decimal(begins - is_marginal))
        figures.append(read_figure(price or whole_price))
        whole_volume = whole_volume or not is_marginal
        reached = int(end) if end else None
    if limits != sorted(set(limits)):
        raise ValueError("the bands are out of order")
    return Cell(_known(figures), tuple(limits), whole_volume, night_price or None)


def _known(figures: list[Decimal | None]) -> tuple[Decimal, ...]:
    known = figures[: figures.index(None)] if None in figures else figures
    return tuple(figure for figure in known if figure is not None)
