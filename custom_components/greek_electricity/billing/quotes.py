"""Bill one usage on many products, working out once what they have in common."""

from decimal import Decimal
from typing import NamedTuple

from ..base.calendar import Moment, Period
from ..base.money import ZERO
from ..base.notes import Note
from ..usage.model import PanelReadings, Usage, Volumes
from .application import Application, AtMarket
from .bill import common_portion
from .charges import tax_factor
from .inputs import PricingInputs
from .ledger import Line, Subtotal
from .segments import Segment, segments_until
from .shares import BilledKwh
from .tariff import add_product_charges


class Quote(NamedTuple):
    """What a period would cost on one product."""

    total: Decimal
    lines: list[Line]  # only those that depend on the product
    notes: list[Note]  # on the prices, and not on the usage
    segments: list[Segment]
    kwh: BilledKwh

    @property
    def discounts(self) -> Decimal:
        """Return what its discounts and promotions take off, with their taxes."""
        taken_off = sum((line.amount for line in self.lines if line.key == "discount"), ZERO)
        return -taken_off * tax_factor("discount", self.segments[-1].taxes) if taken_off else ZERO


class _Common(NamedTuple):
    """The part of a bill that is the same whoever the supplier is."""

    kwh: BilledKwh
    subtotal: Subtotal
    notes: list[Note]


class Quotes:
    """Bills one usage, with one market, as `calculate_bill` would.

    With `as_readings`, a bill that does not depend on the hours is made from their totals.
    """

    def __init__(self, usage: Usage, *, as_readings: bool = False) -> None:
        self._usage, self._as_readings = usage, as_readings
        self._at_market: AtMarket = {}
        self._common: dict[object, _Common] = {}

    def quote(self, pricing: PricingInputs, period: Period, until: Moment | None = None) -> Quote:
        """Price a period, or its time before a moment."""
        until = until or period.end
        segments = segments_until(pricing, period, until)
        usage: Usage | Volumes = self._usage
        if self._as_readings and len(segments) > 1 and not any(map(_depends_on_hours, segments)):
            usage = self._usage.total(period.hours(), segments[0].zones)
        # A product that loses the bank has other kWh to pay for.
        key = (
            until,
            usage is self._usage,
            id(pricing.bank),
            *(segment.without_product for segment in segments),
        )
        if (common := self._common.get(key)) is None:
            kwh = BilledKwh(segments, usage, until, PanelReadings())
            lines, notes = common_portion(Application(segments, kwh, usage, until, {}))
            common = self._common[key] = _Common(kwh, Subtotal().plus(lines), notes)
        application = Application(segments, common.kwh, usage, until, self._at_market)
        lines, notes = application.apply(add_product_charges)
        subtotal, taxes = common.subtotal.plus(lines), segments[-1].taxes
        total = subtotal.amount + subtotal.special_fee(taxes) + subtotal.vat(taxes)
        return Quote(total, lines, notes + common.notes, segments, common.kwh)


def _depends_on_hours(segment: Segment) -> bool:
    terms = segment.terms
    has_changed_zones = (
        terms.dual_zone != segment.pricing.contract.terms_on(segment.period.first).dual_zone
    )
    return bool(
        terms.solar or terms.hourly_meter or has_changed_zones or segment.product.follows_market
    )
