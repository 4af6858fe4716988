"""Each forecast does at least as well as the simple method, on real data."""

import pytest

from custom_components.greek_electricity.billing.estimates import PASS_THROUGH
from tools import backtest


def test_a_missing_month_beats_the_last_price_on_unseen_months(catalogue, real_market):
    scores, share = backtest.missing_month(catalogue, real_market)
    assert share == PASS_THROUGH
    assert all(score.cases >= 12 and score.error < score.simple_error for score in scores.values())


@pytest.mark.parametrize("product", backtest.MONTHLY_PRODUCTS)
@pytest.mark.parametrize("day", [5, 10, 15, 25])
def test_next_month_is_no_worse_than_this_months_price(catalogue, real_market, product, day):
    score = backtest.next_month(catalogue, real_market, product, day)
    assert score.cases >= 24
    assert score.error <= score.simple_error
    assert score.held >= 0.8


@pytest.mark.parametrize("product", ["ppc_g1", "ppc_myhome_dynamic"])
def test_the_projection_beats_a_straight_line(catalogue, real_market, real_usage, product):
    score = backtest.projection(catalogue, real_market, real_usage, product, range(2, 28, 5))
    assert score.error < score.simple_error
    assert score.held >= 0.8


def test_the_range_of_a_year_ahead_holds_nine_times_in_ten(catalogue, real_market):
    score = backtest.market_year(catalogue, real_market)
    assert score.cases == 18
    assert score.held >= 0.9
