"""The bill: the one function that everything else calls."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ..base.calendar import Period
from ..base.money import ZERO
from ..base.notes import Note, distinct
from ..catalogue.products import Product
from ..usage.model import Usage, Volumes
from .application import Application, AtMarket, Portion, Workings
from .charges import Group
from .inputs import PricingInputs
from .ledger import Line, with_taxes
from .price_lists import Origin
from .tariff import Tariff, add_common_charges, add_product_charges


@dataclass(frozen=True)
class Bill:
    """A period's bill, whole or up to a moment."""

    period: Period
    until: int
    used: Volumes
    lines: tuple[Line, ...]
    notes: tuple[Note, ...]
    workings: Workings = field(compare=False, repr=False)

    @property
    def total(self) -> Decimal:
        """Return the amount, before the rounding to the euro that the payment gets."""
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def estimated(self) -> bool:
        """Tell whether any part is an estimate."""
        return any(note.is_estimate for note in self.notes)

    @property
    def products(self) -> list[Product]:
        """Return the products that priced it, in order of time."""
        by_days = {segment.product_days: segment.product for segment in self.workings.segments}
        return list(by_days.values())

    @property
    def lacks_municipal(self) -> bool:
        """Tell whether the municipality's lines are left out, as their figures are not known."""
        return all(segment.terms.municipal is None for segment in self.workings.segments)

    @property
    def origins(self) -> list[Origin]:
        """Return where its supply prices come from."""
        return list(dict.fromkeys(segment.offer.origin for segment in self.workings.segments))

    def subtotal(self, group: Group) -> Decimal:
        """Return one section's amount."""
        return sum((line.amount for line in self.lines if line.group is group), ZERO)


def calculate_bill(
    pricing: PricingInputs, period: Period, usage: Usage | Volumes, until: int | None = None
) -> Bill:
    """Price recorded usage, or a paper bill's readings. `until` stops a period early."""
    until = period.end if until is None else min(until, period.end)
    application = Application(Tariff(pricing, period), usage, until, {})
    portions = application.apply(add_product_charges), application.apply(add_common_charges)
    notes = [note for portion in portions for note in portion.notes]
    if isinstance(usage, Usage):
        notes += usage.notes(period.start, until, running=until < period.end)
    lines = _lines(application, *portions)
    return Bill(period, until, application.used, lines, distinct(notes), application.workings)


class Quote(NamedTuple):
    """What a period would cost on one product."""

    lines: tuple[Line, ...]
    notes: list[Note]  # on the prices, and not on the usage

    @property
    def total(self) -> Decimal:
        """Return the amount of the bill."""
        return sum((line.amount for line in self.lines), ZERO)


class Quotes:
    """Bills one household's usage on many products and one market, as `calculate_bill` would.

    Most of a bill is the same whoever the supplier is, and that part is worked out once.
    """

    def __init__(self, usage: Usage) -> None:
        self._usage = usage
        self._at_market: AtMarket = {}
        self._common: dict[object, Portion] = {}

    def quote(self, pricing: PricingInputs, period: Period) -> Quote:
        """Price a whole period."""
        application = Application(Tariff(pricing, period), self._usage, period.end, self._at_market)
        key = tuple(segment.without_product for segment in application.segments)
        if (common := self._common.get(key)) is None:
            common = self._common[key] = application.apply(add_common_charges)
        own = application.apply(add_product_charges)
        return Quote(_lines(application, own, common), own.notes + common.notes)


def _lines(application: Application, own: Portion, common: Portion) -> tuple[Line, ...]:
    return with_taxes(own.lines + common.lines, application.segments[-1].taxes)
