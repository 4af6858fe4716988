from datetime import date
from decimal import Decimal

import pytest

from custom_components.greek_electricity.base.typed_input import (
    KWH,
    PRICE,
    InvalidInput,
    parse_date,
    parse_month,
)


@pytest.mark.parametrize(
    "typed", ["0,13781", "0.13781", " 0,137 81 ", ",13781", "0,13781 €/kWh", "€0.13781", 0.13781]
)
def test_one_price_typed_many_ways(typed):
    assert PRICE.parse(typed, "price") == Decimal("0.13781")


@pytest.mark.parametrize("typed", ["1234,5", "1.234,5", "1,234.5", "1 234,5", "1\u00a0234.50 kWh"])
def test_one_reading_typed_many_ways(typed):
    assert KWH.parse(typed, "kwh") == Decimal("1234.5")


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("1,234", "ambiguous_number"),
        ("−5", "negative"),
        ("1,2,3", "not_a_number"),
        ("1e3", "not_a_number"),
        ("", "not_a_number"),
        (True, "not_a_number"),
        ([1], "not_a_number"),
        (float("inf"), "not_a_number"),
    ],
)
def test_what_is_refused(typed, key):
    with pytest.raises(InvalidInput, match=key):
        KWH.parse(typed, "kwh")


@pytest.mark.parametrize(
    "typed",
    [
        "2026-05-04",
        "2026/5/4",
        "4/5/2026",
        "04.05.2026",
        " 4-5-2026 ",
        "2026-05-03T22:00Z",
        date(2026, 5, 4),
    ],
)
def test_one_day_typed_many_ways(typed):
    assert parse_date(typed, "start") == date(2026, 5, 4)
    assert parse_month(typed, "month") == parse_month("5/2026", "month") == date(2026, 5, 1)
