"""The bill: the one function that everything else calls."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ..base.calendar import Period
from ..base.money import ZERO
from ..base.notes import Note, distinct
from ..catalogue.products import Product
from ..usage.model import PanelReadings, Usage, Volumes
from .application import Application, AtMarket, Portion, Workings
from .charges import Group
from .inputs import PricingInputs
from .ledger import Line, with_taxes
from .price_lists import Origin
from .segments import segments_of
from .shares import BilledKwh
from .solar import SolarAccount
from .tariff import add_common_charges, add_product_charges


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
    def solar(self) -> SolarAccount | None:
        """Return what the panels did, if any of the days are on a solar scheme."""
        return self.workings.kwh.solar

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
    pricing: PricingInputs,
    period: Period,
    usage: Usage | Volumes,
    until: int | None = None,
    panels: PanelReadings | None = None,
) -> Bill:
    """Price recorded usage, or a paper bill's readings with its `panels`.

    `until` stops a period early.
    """
    until = period.end if until is None else min(until, period.end)
    segments = segments_of(pricing, period)
    segments = [segment for segment in segments if segment.span.start < until] or segments[:1]
    kwh = BilledKwh(segments, usage, until, panels or PanelReadings())
    application = Application(segments, kwh, usage, until, {})
    portions = application.apply(add_product_charges), _common_portion(application)
    notes = [note for portion in portions for note in portion.notes]
    if isinstance(usage, Usage):
        notes += usage.notes(period.start, until, running=until < period.end)
    lines = _lines(application, *portions)
    return Bill(
        period, until, kwh.shares.imported.total, lines, distinct(notes), application.workings
    )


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
        self._common: dict[object, tuple[BilledKwh, Portion]] = {}

    def quote(self, pricing: PricingInputs, period: Period) -> Quote:
        """Price a whole period."""
        segments, usage = segments_of(pricing, period), self._usage
        key = tuple(segment.without_product for segment in segments)
        if key not in self._common:
            kwh = BilledKwh(segments, usage, period.end, PanelReadings())
            self._common[key] = (
                kwh,
                _common_portion(Application(segments, kwh, usage, period.end, {})),
            )
        kwh, common = self._common[key]
        application = Application(segments, kwh, usage, period.end, self._at_market)
        own = application.apply(add_product_charges)
        return Quote(_lines(application, own, common), own.notes + common.notes)


def _common_portion(application: Application) -> Portion:
    """Return the lines that are the same whoever the supplier is."""
    lines, notes = application.apply(add_common_charges)
    if solar := application.workings.kwh.solar:
        return Portion(lines + solar.credit.lines, [*notes, *solar.notes])
    return Portion(lines, notes)


def _lines(application: Application, own: Portion, common: Portion) -> tuple[Line, ...]:
    return with_taxes(own.lines + common.lines, application.segments[-1].taxes)
