"""Bill one usage on many products, working out once what they have in common."""

from decimal import Decimal
from typing import NamedTuple

from ..base.calendar import Moment, Period
from ..base.money import ZERO
from ..base.notes import Note
from ..usage.model import PanelReadings, Usage, Volumes
from .application import Application, AtMarket, Portion
from .bill import common_portion, lines_of
from .charges import tax_factor
from .inputs import PricingInputs
from .ledger import Line
from .segments import Segment, segments_until
from .shares import BilledKwh
from .tariff import add_product_charges


class Quote(NamedTuple):
    """What a period would cost on one product."""

    lines: tuple[Line, ...]
    notes: list[Note]  # on the prices, and not on the usage
    segments: list[Segment]
    kwh: BilledKwh

    @property
    def total(self) -> Decimal:
        """Return the amount of the bill."""
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def discounts(self) -> Decimal:
        """Return what its discounts and promotions take off, with their taxes."""
        taken_off = sum((line.amount for line in self.lines if line.key == "discount"), ZERO)
        return -taken_off * tax_factor("discount", self.segments[-1].taxes) if taken_off else ZERO


class Quotes:
    """Bills one usage, with one market and one bank, as `calculate_bill` would.

    With `as_readings`, a bill that does not depend on the hours is made from their totals.
    """

    def __init__(self, usage: Usage, *, as_readings: bool = False) -> None:
        self._usage, self._as_readings = usage, as_readings
        self._at_market: AtMarket = {}
        self._common: dict[object, tuple[BilledKwh, Portion]] = {}

    def quote(self, pricing: PricingInputs, period: Period, until: Moment | None = None) -> Quote:
        """Price a period, or its time before a moment."""
        until = until or period.end
        segments = segments_until(pricing, period, until)
        usage: Usage | Volumes = self._usage
        if self._as_readings and len(segments) > 1 and not any(map(_depends_on_hours, segments)):
            usage = self._usage.total(period.hours(), segments[0].zones)
        key = (until, usage is self._usage, *(segment.without_product for segment in segments))
        if (known := self._common.get(key)) is None:
            kwh = BilledKwh(segments, usage, until, PanelReadings())
            known = self._common[key] = (
                kwh,
                common_portion(Application(segments, kwh, usage, until, {})),
            )
        kwh, common = known
        application = Application(segments, kwh, usage, until, self._at_market)
        own = application.apply(add_product_charges)
        return Quote(lines_of(application, own, common), own.notes + common.notes, segments, kwh)


def _depends_on_hours(segment: Segment) -> bool:
    terms = segment.terms
    has_changed_zones = (
        terms.dual_zone != segment.pricing.contract.terms_on(segment.period.first).dual_zone
    )
    return bool(
        terms.solar or terms.hourly_meter or has_changed_zones or segment.product.follows_market
    )
