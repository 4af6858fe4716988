"""The validator, and the script that adds a month."""

from datetime import date
from decimal import Decimal
import shutil

import pytest

from custom_components.greek_electricity.catalogue.loader import DATA, load_catalogue
from custom_components.greek_electricity.catalogue.model import Rates
from tools import add_month
from tools.catalogue_check import find_faults


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(DATA, tmp_path / "data")


def test_the_catalogue_is_valid():
    assert find_faults() == []


@pytest.mark.parametrize(
    ("file", "old", "new", "fault"),
    [
        ("regulated", "end = 2025-02-28", "end = 2025-03-31", "overlaps"),
        ("regulated", "end = 2025-02-28", "end = 2025-01-31", "gap"),
        ("regulated", "start = 2026-03-01", "start = 2026-03-15", "whole months"),
        ("regulated", "vat = 0.06", "vat = 6", "impossible vat"),
        ("regulated", "[19, 24]", "[19, 25]", "impossible peaks"),
        ("regulated", '"power"', '"powr"', "impossible class"),
        ("regulated", 'source = "bills-2025"\n', "", "source"),
        ("subsidies", "ppc-g1-2023-05", "hearsay", "not in sources.toml"),
        ("products/ppc_g1", "start = 2022-09-01", "start = 2022-08-01", "overlaps"),
        ("products/ppc_g1", "normal = 0.48600", "normal = 48.6", "impossible prices"),
        ("products/ppc_g1", "normal = 0.48600", 'normal = "0,486"', "ppc_g1.toml"),
        ("products/ppc_g1", "limit = 500\n", "", "go together"),
        ("products/ppc_g1", "limit = 500", "limmit = 500", "limmit"),
        ("products/ppc_g1", "lower = 0.085", "lower = 0.185", "reversed"),
        ("products/ppc_g1", "start = 2022-09-01", 'start = "2022-09"', "not a date"),
        ("products/ppc_myhome4all", "normal = 0.12343", "normal = 0.2", "no discount"),
        ("products/dynamic", "ppc_myhome_dynamic", "ppc_g1", "twice"),
    ],
)
def test_a_fault_is_found(folder, file, old, new, fault):
    path = folder / f"{file}.toml"
    path.write_text(path.read_text().replace(old, new, -1 if fault == "twice" else 1))
    assert fault in "\n".join(find_faults(folder))


def add(folder, words):
    add_month.main([*words.split(), "--source", "ppc-4all-2026-05", "--folder", str(folder)])


def test_adding_a_month_at_the_end_and_in_a_gap(folder):
    add(
        folder,
        "ppc_myhome4all 2031-01 --prices 0,3 0,35 0,28 --direct-debit 0.29 0.34 0.27 --fee 6",
    )
    add(folder, "ppc_g1 07/2023 --prices 0.15 0.16 0.11")
    products = load_catalogue(folder).products
    added = products["ppc_myhome4all"].lists[-1]
    assert (added.start, added.limit) == (date(2031, 1, 1), 500)
    assert added.direct_debit == Rates(*map(Decimal, ("5.90", "0.29", "0.34", "0.27")))
    july = products["ppc_g1"].lists.nearest(date(2023, 8, 1))
    assert (july.start, july.prices.fee, july.whole_volume) == (
        date(2023, 7, 1),
        Decimal("3.5"),
        True,
    )


@pytest.mark.parametrize(
    ("words", "why"),
    [
        ("ppc_g1 2026-05 --prices 0.1 0.2 0.1", "already has"),
        ("ppc_g1 2031-01 --prices 0.1 0.2 0.1", "--class-a needs 3"),
        ("ppc_g1 2023-07 --prices 15 16 11", "price unit"),
        ("ppc_myhome_dynamic 2031-01 --prices 0.1", "not a product with monthly"),
        ("heron_basic_home 2031-01 --prices 0.1 --on-time 0.2", "no discount"),
    ],
)
def test_a_wrong_month_leaves_the_catalogue_alone(folder, catalogue, words, why):
    with pytest.raises(SystemExit, match=why):
        add(folder, words)
    assert load_catalogue(folder).revision == catalogue.revision
