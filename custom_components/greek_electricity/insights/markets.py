"""Market prices as a forecast or a comparison wants to see them."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from ..billing.contract import Market


class MarketView:
    """A market with some of its answers replaced."""

    def __init__(
        self,
        market: Market,
        *,
        hour: Callable[[int], Decimal | None] | None = None,
        month_mean: Callable[[date], Decimal | None] | None = None,
    ) -> None:
        self.hour = hour or market.hour
        self.daily_mean = market.daily_mean
        self.month_mean = month_mean or market.month_mean
