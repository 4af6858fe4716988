"""Next month's supply price, from this month's market so far."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from ..base.calendar import ONE_DAY, Period, add_months
from ..base.money import KWH_PER_MWH, ONE, ZERO, to_price
from ..base.notes import Note, estimate, month_name, remark
from ..billing.estimates import PASS_THROUGH
from ..billing.inputs import PricingInputs
from ..billing.mechanism import mechanism_of
from ..billing.price_lists import is_missing, offer_for
from ..market.view import Market, MarketView

# The share by which the rest of a month may differ from the last week, four times in five.
MARKET_UNCERTAINTY = Decimal("0.25")
_RECENT_DAYS = 7
_FEWEST_DAYS = 3
# What the supplier's choice of promotion may add or take, in EUR/kWh.
_PROMOTION_UNCERTAINTY = Decimal("0.005")


@dataclass(frozen=True)
class NextMonth:
    """A forecast of the first tier's final price."""

    price: Decimal
    low: Decimal
    high: Decimal
    mechanism: Decimal
    has_tiers: bool
    notes: tuple[Note, ...]


def _assuming(market: Market, month: date, mean: Decimal) -> Market:
    return MarketView(
        market, month_mean=lambda day: mean if day == month else market.month_mean(day)
    )


def expected_means(market: Market, today: date) -> tuple[Decimal, Decimal, Decimal] | None:
    """Return this month's expected mean, and its low and high, in EUR/kWh."""
    month = Period.month_of(today)
    tomorrow = today + ONE_DAY
    days = [market.daily_mean(day) for day in month.dates() if day <= tomorrow]
    known = [mean for mean in days if mean is not None]
    week = (market.daily_mean(tomorrow - ONE_DAY * age) for age in range(_RECENT_DAYS + 1))
    recent = [mean for mean in week if mean is not None][:_RECENT_DAYS]
    if len(recent) < _FEWEST_DAYS:
        return None
    rest = sum(recent, ZERO) / len(recent) * (month.days - len(known))

    def mean(direction: int) -> Decimal:
        total = sum(known) + rest + direction * abs(rest) * MARKET_UNCERTAINTY
        return to_price(total / month.days / KWH_PER_MWH)

    return mean(0), mean(-1), mean(1)


def forecast_next_month(pricing: PricingInputs, today: date) -> NextMonth | None:
    """Forecast next month's price. None without a mechanism or enough market prices."""
    month = today.replace(day=1)
    following = add_months(month, 1)
    product, terms = pricing.product_on(following), pricing.contract.terms_on(following)
    if not product.mechanisms or (means := expected_means(pricing.market, today)) is None:
        return None
    scenarios = [replace(pricing, market=_assuming(pricing.market, month, mean)) for mean in means]
    if (mechanism := mechanism_of(product, scenarios[0].market, following)) is None:
        return None

    def price(
        assumed: PricingInputs, pass_through: Decimal = PASS_THROUGH, of: date = following
    ) -> Decimal:
        offer = offer_for(assumed, product, terms, of, pass_through)
        return to_price(offer.first_price)

    likeliest = offer_for(scenarios[0], product, terms, following)
    notes = list(likeliest.notes)
    if product.mechanisms.on(following) is None:
        notes.append(estimate("mechanism_unconfirmed", month=month_name(following)))
    expected, shares, margin = price(scenarios[0]), [PASS_THROUGH], ZERO
    if is_missing(pricing, product, following):
        # The promotion may absorb all of the change, or none of it.
        shares, margin = [ZERO, ONE], _PROMOTION_UNCERTAINTY
        # Early on, this month's price is the better guess, so the forecast leaves it gradually.
        present = price(pricing, of=month)
        days = Period.month_of(today).days
        trust = Decimal(max(0, today.day - _RECENT_DAYS)) / (days - _RECENT_DAYS)
        expected = to_price(present + (expected - present) * trust)
    if product.custom or margin:
        notes.append(remark("promotion_unknown"))
    prices = [expected, *(price(assumed, share) for assumed in scenarios for share in shares)]
    # Only the mechanism itself takes a price below the lowest that the supplier has offered.
    floor = min(
        *(price(assumed, shares[0]) for assumed in scenarios),
        *(price(pricing, of=price_list.start) for price_list in product.lists if margin),
        expected,
    )
    low = max(min(prices), floor) - margin
    has_tiers = bool(likeliest.price_list.limits)
    return NextMonth(expected, low, max(prices) + margin, mechanism, has_tiers, tuple(notes))
