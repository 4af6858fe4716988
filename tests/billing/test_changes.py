"""Limits in a period whose terms change, against arithmetic written out by the side."""

from datetime import date

import pytest

from custom_components.greek_electricity.billing.bill import calculate_bill

from .helpers import amounts, changed, keys, period, pricing_of, usage_of

FIXED = "ppc_myhome_enter_2024_04"
NOVEMBER = period("2026-11-01", "2026-11-30")


@pytest.mark.parametrize(
    ("kwh", "energy", "notes"),
    [
        # 54 kWh × 0.16901, under even the 60 of nine days. Then 126 kWh × 0.145.
        (0.25, [9.13, 18.27], []),
        # 108 kWh × 0.16901, although the month has 360. Then 252 kWh × 0.145.
        (0.5, [18.25, 36.54], ["limit_before_change"]),
    ],
)
def test_a_later_products_kwh_do_not_reprice_earlier_days(catalogue, kwh, energy, notes):
    pricing = changed(pricing_of(catalogue, "ppc_g1"), date(2026, 11, 10), product=FIXED)
    bill = calculate_bill(pricing, NOVEMBER, usage_of(NOVEMBER, kwh))
    assert (amounts(bill, "energy"), keys(bill)) == (energy, notes)


@pytest.mark.parametrize(
    ("kwh", "energy"),
    # Half the month allows 100 kWh: 90 × 0.16901, or 108 × 0.28444.
    [(0.25, [13.05, 15.21]), (0.3, [15.66, 30.72])],
)
def test_a_new_product_has_the_allowance_of_its_own_days(catalogue, kwh, energy):
    pricing = changed(pricing_of(catalogue, FIXED), date(2026, 11, 16), product="ppc_g1")
    assert amounts(calculate_bill(pricing, NOVEMBER, usage_of(NOVEMBER, kwh)), "energy") == energy


def test_a_new_products_excess_stays_in_its_own_days(catalogue):
    days = period("2026-05-01", "2026-05-31")
    pricing = changed(pricing_of(catalogue, FIXED), date(2026, 5, 16), product="ppc_myhome4all")
    # 360 × 0.145. Sixteen days allow 267 of their 384 kWh: 267 × 0.13781 and 117 × 0.19073.
    assert amounts(calculate_bill(pricing, days, usage_of(days, 1)), "energy") == [
        52.2,
        36.8,
        22.32,
    ]


def test_other_changes_leave_one_limit_which_reduced_kwh_never_count_towards(catalogue):
    pricing = changed(pricing_of(catalogue, "ppc_g1"), date(2026, 11, 16), dual_zone=True)
    bill = calculate_bill(pricing, NOVEMBER, usage_of(NOVEMBER, 0.3))
    # Of 216 kWh, 15 days × 6 hours × 0.3 are reduced: 189 × 0.16901 and 27 × 0.16713.
    assert (amounts(bill, "energy"), amounts(bill, "energy_reduced")) == ([31.94], [4.51])
