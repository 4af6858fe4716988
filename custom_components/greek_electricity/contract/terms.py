"""What a household has signed, over time."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from ..base.calendar import ONE_DAY, Period, add_months
from ..catalogue.model import Product, Rates
from .cycle import BillingCycle


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The part of a contract that can change from a date."""

    product: Product
    since: date = date.min
    dual_zone: bool = False
    power_kva: Decimal = Decimal(8)
    direct_debit: bool = False
    signed: date | None = None

    @property
    def ends(self) -> date | None:
        """Return the contract's last day, where it is known."""
        if self.signed is None or self.product.term_months is None:
            return None
        return add_months(self.signed, self.product.term_months) - ONE_DAY

    def applies_on(self, day: date) -> bool:
        """Tell whether the product's prices can hold on that day."""
        ends = self.ends
        return self.product.exists_on(day) and (ends is None or day <= ends)


@dataclass(frozen=True, kw_only=True)
class Municipal:
    """The figures that a bill prints for the municipality's lines."""

    area: Decimal
    fee_rate: Decimal | None = None
    tax_rate: Decimal | None = None
    zone_price: Decimal | None = None
    age_factor: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Contract:
    """Everything about a supply that its bill depends on."""

    history: tuple[Terms, ...]
    cycle: BillingCycle = field(default_factory=BillingCycle)
    pays_on_time: bool = True
    online_account: bool = True
    social_tariff: str = "none"
    social_limit: Decimal = Decimal(1400)  # kWh per 120 days
    saving_target: bool = False
    hourly_meter: bool = False
    broadcast_fee: bool = True
    municipal: Municipal | None = None
    # Prices that the user typed, by product and month.
    typed_prices: Mapping[str, Mapping[date, Rates]] = field(default_factory=dict)

    def terms_on(self, day: date) -> Terms:
        """Return the terms in force on a day."""
        return next(terms for terms in reversed(self.history) if terms.since <= day)

    def with_terms(self, **changes: Any) -> Contract:
        """Return the contract with the same change to all its history."""
        if "product" in changes:
            changes["signed"] = None
        history: list[Terms] = []
        for terms in self.history:
            changed = replace(terms, **changes)
            if not history or changed != replace(history[-1], since=changed.since):
                history.append(changed)
        return replace(self, history=tuple(history))

    def spans_by_terms(self, period: Period) -> list[tuple[Period, Terms]]:
        """Cut a period wherever the terms change, begin or run out."""
        edges = {period.first}
        for terms in self.history:
            edges |= {terms.since, terms.product.first_day}
            edges |= {day + ONE_DAY for day in (terms.ends, terms.product.last_day) if day}
        parts: list[tuple[Period, Terms]] = []
        previous = None
        for first in sorted(edge for edge in edges if edge in period):
            terms = self.terms_on(first)
            state = (terms, terms.applies_on(first))
            if state == previous:
                continue
            previous = state
            if parts:
                span, earlier = parts[-1]
                parts[-1] = (Period(span.first, first - ONE_DAY), earlier)
            parts.append((Period(first, period.last), terms))
        return parts
