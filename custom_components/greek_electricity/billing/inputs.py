"""What a price depends on."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from ..catalogue.model import Catalogue, Product
from ..contract.terms import Contract
from ..market.view import Market


@dataclass(frozen=True)
class PricingInputs:
    """All that a price depends on, but for the usage."""

    contract: Contract
    catalogue: Catalogue
    market: Market
    # Takes every figure from this day, whenever the energy was used.
    priced_at: date | None = None

    def product_on(self, day: date) -> Product:
        """Return the product that prices a day: Γ1 where the contract's own cannot."""
        terms = self.contract.terms_on(day)
        if terms.applies_on(self.priced_at or day):
            return terms.product
        return self.catalogue.default_product

    def with_terms(self, **changes: Any) -> PricingInputs:
        """Return the inputs for a household that signed something else."""
        return replace(self, contract=self.contract.with_terms(**changes))
