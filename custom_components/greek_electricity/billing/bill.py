"""The bill: the one function that everything else calls."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache

from ..base.calendar import HOUR, Period, hour_of
from ..base.money import ZERO
from ..base.notes import Note, distinct
from ..catalogue.products import Product
from ..usage.model import PanelReadings, Usage, Volumes, zone_at
from .application import Application, Portion, Workings
from .charges import Group
from .inputs import Lean, PricingInputs
from .ledger import Line, with_taxes
from .price_lists import Origin
from .rules.third_party import MUNICIPAL_LINES, municipal_left_out
from .segments import segments_until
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
    # Its totals with every estimated figure at either end, worked out on first use.
    extremes: Callable[[], list[Decimal]] = field(compare=False, repr=False)

    @property
    def total(self) -> Decimal:
        """Return the amount, before the rounding to the euro that the payment gets."""
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def low(self) -> Decimal:
        """Return the least that it may come to."""
        return min([self.total, *self.extremes()])

    @property
    def high(self) -> Decimal:
        """Return the most that it may come to."""
        return max([self.total, *self.extremes()])

    def with_range(self) -> Bill:
        """Work the range out now, in the executor, so that showing it does not hold the loop."""
        self.extremes()
        return self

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
    def municipal_left_out(self) -> list[str]:
        """Return the municipality's lines that are left out, as their figures are not known."""
        left_out = {key for each in self.workings.segments for key in municipal_left_out(each)}
        return [key for key in MUNICIPAL_LINES if key in left_out]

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
    segments = segments_until(pricing, period, until)
    kwh = BilledKwh(segments, usage, until, panels or PanelReadings())
    application = Application(segments, kwh, usage, until, {})
    own, common = application.apply(add_product_charges), common_portion(application)
    notes = own.notes + common.notes
    if isinstance(usage, Usage):
        notes += (
            replace(note, is_estimate=_hours_matter(usage, application.workings, until))
            if note.key == "usage_spread"
            else note
            for note in usage.notes(period.start, until, running=until < period.end)
        )
    lines = with_taxes(own.lines + common.lines, segments[-1].taxes)

    @cache
    def extremes() -> list[Decimal]:
        if not any(note.is_estimate for note in notes):
            return []
        totals, whole_hours = [], period.hours(hour_of(until))
        for lean in (Lean.LOW, Lean.HIGH):
            used = usage.leaning(lean, whole_hours) if isinstance(usage, Usage) else usage
            totals.append(calculate_bill(pricing.leaning(lean), period, used, until, panels).total)
        return totals

    used = kwh.shares.imported.total
    return Bill(period, until, used, lines, distinct(notes), application.workings, extremes)


def _hours_matter(usage: Usage, workings: Workings, until: int) -> bool:
    """Tell whether the amount depends on the hours in which some spread kWh were really used."""
    segments = workings.segments
    # Each part of the period has its own kWh, as each period has.
    starts = {segment.part: segment.span.start for segment in reversed(segments)}
    if usage.exported or any(map(usage.is_spread_over, (*starts.values(), until))):
        return True
    by_hour = [charged.segment for charged in workings.on_hours]
    for segment in segments:
        spread = usage.estimated.intersection(segment.span.hours(until))
        if spread and (segment.terms.hourly_meter or segment in by_hour):
            return True
        # The clock gives an hour its zone, unless a reading or a second sensor does.
        by_clock = (hour for hour in spread if usage.hours.get(hour) and hour not in usage.reduced)
        if (zones := segment.zones) and any(
            usage.is_spread_over(edge) and zone_at(zones, edge - HOUR) is not zone_at(zones, edge)
            for hour in by_clock
            for edge in (hour, hour + HOUR)
        ):
            return True
    return False


def common_portion(application: Application) -> Portion:
    """Return the lines that are the same whoever the supplier is."""
    lines, notes = application.apply(add_common_charges)
    if solar := application.workings.kwh.solar:
        return Portion(lines + solar.credit.lines, [*notes, *solar.notes])
    return Portion(lines, notes)
