"""Gather a segment's charges, and read the price of one more kWh off them."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from ..base.calendar import Period, athens_day
from ..base.money import ZERO, share, to_price, to_whole
from ..base.notes import CannotPrice, Note, distinct, remark
from ..usage.model import Usage, Volumes, Zone, zone_at
from .charges import GROUP_OF, ORDER, SUPPLIER_KEYS, Charges, EnergyCharge, Group, Scope, tax_factor
from .inputs import PricingInputs
from .rules.regulated import add_regulated
from .rules.subsidy import add_subsidy
from .rules.supplier import DAYS_A_MONTH, add_supply
from .rules.third_party import add_third_party
from .segments import Segment, segments_of
from .tally import Counts, Tally


def add_product_charges(charges: Charges, segment: Segment, counts: Counts) -> None:
    """Add the charges that depend on the product. A few depend on the kWh used."""
    add_supply(charges, segment, counts.product)
    add_subsidy(charges, segment, counts.month)


def add_common_charges(charges: Charges, segment: Segment, counts: Counts) -> None:
    """Add the charges that are the same whoever the supplier is."""
    add_regulated(charges, segment, counts.period)
    add_third_party(charges, segment)


@dataclass(frozen=True, slots=True)
class Price:
    """The price of a kWh in one hour, in EUR/kWh."""

    start: int
    zone: Zone
    market: Decimal | None  # EUR/MWh
    supplier: Decimal  # as the price list prints it
    supply: Decimal  # less the state's support
    regulated: Decimal
    total: Decimal
    notes: tuple[Note, ...]

    @property
    def taxes(self) -> Decimal:
        """Return the part that is excise, special fee and VAT."""
        return self.total - self.supply - self.regulated


@dataclass(frozen=True)
class Limit:
    """A number of kWh beyond which a kWh costs more."""

    charge: str
    zone: Zone | None
    kwh: Decimal
    used: Decimal
    whole_volume: bool
    step: int  # which of the charge's limits it is
    days: Period  # whose kWh count

    @property
    def name(self) -> str:
        """Return what tells it from any other limit."""
        return f"{self.days.first} {self.charge} {self.zone} {self.step}"

    @property
    def remaining(self) -> Decimal:
        """Return the kWh left before it."""
        return self.kwh - self.used


class Tariff:
    """The prices of one billing period."""

    def __init__(self, pricing: PricingInputs, period: Period) -> None:
        self.period = period
        self.segments = segments_of(pricing, period)

    def segment_at(self, hour: int) -> Segment:
        """Return the segment that holds an hour."""
        day = athens_day(hour)
        return next(segment for segment in self.segments if day in segment.span)

    def used(self, usage: Usage, until: int | None = None) -> Tally:
        """Add up the period's kWh, up to a moment."""
        assumed = self.segments[0].pricing.contract.assumed_kwh
        if assumed is not None and not usage.touches(self.period):
            spans = (segment.span for segment in self.segments)
            usual = {span: Volumes(assumed * span.days / DAYS_A_MONTH) for span in spans}
            return Tally(usual, self.period.end, is_assumed=True)
        used = Tally(until=(usage.end or 0) if until is None else until)
        for segment in self.segments:
            used = used.plus(segment, usage.total(segment.span.hours(until), segment.zones))
        return used

    def price(
        self,
        hour: int,
        used: Tally,
        *,
        zone: Zone | None = None,
        rate_of: Callable[[EnergyCharge, Decimal], Decimal] = EnergyCharge.rate_after,
    ) -> Price | None:
        """Price a kWh in an hour, at the tiers that `used` reaches. None if unknown."""
        segment = self.segment_at(hour)
        market = segment.pricing.market.hour(hour)
        try:
            charges, counts = self._charges(segment, hour, used)
        except CannotPrice:
            return None
        if market is None and any(charge.market_factor for charge in charges.hourly):
            return None
        if zone is None:
            zone = zone_at(segment.zones, hour) if segment.zones else Zone.NORMAL
        rates = [
            (charge.key, rate_of(charge, counts.towards(charge)))
            for charge in charges.energy
            if charge.zone in (None, zone)
        ]
        rates += [
            (charge.key, charge.rate_at(market or ZERO))
            for charge in charges.hourly
            if charge.applies_in(hour)
        ]

        def of_group(group: Group) -> Decimal:
            return to_price(sum((rate for key, rate in rates if GROUP_OF[key] is group), ZERO))

        return Price(
            hour,
            zone,
            market,
            to_price(sum((rate for key, rate in rates if key in SUPPLIER_KEYS), ZERO)),
            of_group(Group.SUPPLY),
            of_group(Group.REGULATED),
            to_price(sum((rate * tax_factor(key, segment.taxes) for key, rate in rates), ZERO)),
            distinct(charges.notes + (_assumed_tier(charges, counts) if used.is_assumed else [])),
        )

    def limits_ahead(self, hour: int, used: Tally) -> list[Limit]:
        """Return the limits not yet passed, nearest first."""
        segment = self.segment_at(hour)
        charges, counts = self._charges(segment, hour, used)
        rises: dict[Limit, Decimal] = defaultdict(Decimal)
        for charge in sorted(charges.energy, key=lambda charge: ORDER[charge.key]):
            kwh = counts.towards(charge)
            # A discount's step is part of the step in the energy's price.
            key = "energy" if charge.key == "discount" else charge.key
            days = self.period if charge.scope is Scope.MONTH else segment.days_of(charge.scope)
            steps = zip(charge.limits, pairwise(charge.rates), strict=True)
            for step, (limit, (below, above)) in enumerate(steps):
                found = Limit(key, charge.zone, limit, kwh, charge.whole_volume, step, days)
                rises[found] += above - below
        limits: dict[Decimal, Limit] = {}
        # Supply comes first, so of several charges that step together it gives the name.
        for found, rise in rises.items():
            if rise > 0 and found.remaining >= 0:
                limits.setdefault(found.remaining, found)
        return [limits[remaining] for remaining in sorted(limits)]

    def _charges(self, segment: Segment, hour: int, used: Tally) -> tuple[Charges, Counts]:
        """Return a segment's charges, and the kWh that count towards their limits."""
        days = [other.span.elapsed_days(max(hour, used.until)) for other in self.segments]
        index = self.segments.index(segment)
        counts = used.counts(segment, Volumes(*(share(kwh, days)[index] for kwh in used.total)))
        charges = Charges()
        add_product_charges(charges, segment, counts)
        add_common_charges(charges, segment, counts)
        return charges, counts


def _assumed_tier(charges: Charges, counts: Counts) -> list[Note]:
    """Say which of the supplier's tiers a price is in, where the usage is not measured."""
    for charge in charges.energy:
        if charge.key == "energy" and charge.limits:
            if kwh := counts.towards(charge):
                return [remark("tier_from_usual_kwh", kwh=to_whole(kwh))]
            return [remark("tier_assumed", limit=to_whole(charge.limits[0]))]
    return []
