"""Which of a month's prices a household has to type, and whether they look right."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from operator import add

from ..base.calendar import Period
from ..base.money import ZERO
from ..base.notes import CannotPrice
from ..catalogue.prices import Rates
from ..catalogue.products import Product
from ..contract.terms import Terms
from .inputs import PricingInputs
from .price_lists import is_missing, is_published, offer_for

# A price that is this many times its estimate, or that share of it, is most likely a slip.
_FAR = 3
_NIGHT = "price_reduced"


@dataclass(frozen=True)
class ProductMonth:
    """One month of a household's product."""

    pricing: PricingInputs
    product: Product
    terms: Terms
    month: date

    @classmethod
    def of(cls, pricing: PricingInputs, day: date) -> ProductMonth:
        """Return a day's product under the month's last terms, which may have gained a zone."""
        product_id = pricing.contract.terms_on(day).product_id
        spans = pricing.spans_by_terms(Period.month_of(day))
        terms = [terms for _, terms in spans if terms.product_id == product_id][-1]
        return cls(pricing, pricing.product_of(terms), terms, day.replace(day=1))

    @property
    def is_missing(self) -> bool:
        """Tell whether its prices have to be estimated."""
        return is_missing(self.pricing, self.product, self.month)

    @property
    def lacks_night_price(self) -> bool:
        """Tell whether a home with two zones has the month's day price alone."""
        if not self.terms.dual_zone or not self.product.is_monthly or self.product.custom:
            return False
        rates = self.rates
        return rates is not None and rates.reduced is None

    @property
    def rates(self) -> Rates | None:
        """Return the prices in use, known or estimated, as a household would type them.

        That is after every discount but the one for direct debit.
        """
        terms = replace(self.terms, direct_debit=False)
        try:
            offer = offer_for(self.pricing, self.product, terms, self.month)
        except CannotPrice:
            return None
        rates, discount = offer.rates, offer.discount
        return replace(
            rates,
            bands=tuple(map(add, rates.bands, discount.bands, strict=True)),
            reduced=rates.reduced and rates.reduced + (discount.reduced or ZERO),
        )

    @property
    def asked(self) -> list[str]:
        """Return the fields of the prices that the bill has and that no list gives."""
        listed = self.product.lists.nearest(self.month)
        night = [_NIGHT] if self.terms.dual_zone else []
        if is_published(self.product, self.month):
            return night if listed.prices.reduced is None else []
        return ["price", *(["price_above"] if listed.limits else []), *night]

    @property
    def required(self) -> list[str]:
        """Return those that cannot be left out. A product may have no night price at all."""
        has_night = self.product.lists.nearest(self.month).prices.reduced is not None
        asked = self.asked
        return [field for field in asked if field != _NIGHT or has_night or asked == [_NIGHT]]

    def far_from_estimate(self, typed: Rates) -> tuple[str, Decimal] | None:
        """Return the first typed price's field that is far from its estimate, and that estimate."""
        contract = self.pricing.contract
        months = contract.typed_months(self.product.id)
        others = {month: rates for month, rates in months.items() if month != self.month}
        without = replace(contract, typed_prices={self.product.id: others})
        expected = replace(self, pricing=replace(self.pricing, contract=without)).rates
        if expected is None:
            return None
        pairs = list(zip(("price", "price_above"), typed.bands, expected.bands, strict=False))
        if typed.reduced is not None:
            pairs.append((_NIGHT, typed.reduced, expected.reduced or expected.bands[-1]))
        return next(
            (
                (field, estimate)
                for field, price, estimate in pairs
                if not estimate / _FAR <= price <= estimate * _FAR
            ),
            None,
        )
