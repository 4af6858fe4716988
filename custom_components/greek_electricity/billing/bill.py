"""The bill: the one function that everything else calls."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce
from itertools import pairwise, repeat
from operator import mul
from typing import NamedTuple

from ..base.calendar import Period
from ..base.money import ZERO, share, to_price
from ..base.notes import Note, distinct, estimate
from ..catalogue.products import Product
from ..usage.model import Usage, Volumes, Zone
from .charges import GROUP_OF, EnergyCharge, Group, HourlyCharge, PowerCharge, Scope, TimeCharge
from .inputs import PricingInputs
from .ledger import Ledger, Line
from .price_lists import Origin
from .quantities import chargeable_power, market_hours, spread_evenly
from .segments import Segment
from .tally import Counts, Tally
from .tariff import Tariff, charges_of


class ChargedHours(NamedTuple):
    """The hours in which a charge by the hour was owed, with their market prices."""

    segment: Segment
    charge: HourlyCharge
    hours: Sequence[int]
    market_prices: list[Decimal]


@dataclass
class Workings:
    """The bill before rounding and taxes, by what each part is owed for."""

    segments: list[Segment]
    # What each part recorded. A part is a run of days under one set of terms.
    volumes: dict[int, Volumes] = field(default_factory=dict)
    on_time: list[tuple[Segment, TimeCharge]] = field(default_factory=list)
    # A line's key and amount, owed for a zone's kWh or with None for those of both.
    on_volume: list[tuple[Segment, str, Zone | None, Decimal]] = field(default_factory=list)
    on_hours: list[ChargedHours] = field(default_factory=list)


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
    return _Calculation(Tariff(pricing, period), usage, until).bill()


class _Calculation:
    """The state of one run of `calculate_bill`."""

    def __init__(self, tariff: Tariff, usage: Usage | Volumes, until: int) -> None:
        self.period, self.until, self.usage = tariff.period, until, usage
        self.segments = [
            segment for segment in tariff.segments if segment.span.start < until
        ] or tariff.segments[:1]
        self.days = [segment.span.elapsed_days(until) for segment in self.segments]
        self.ledger = Ledger()
        self.workings = Workings(self.segments)
        self.notes: list[Note] = []
        if isinstance(usage, Volumes):
            self.used = usage
            return
        volumes = self.workings.volumes
        for segment in self.segments:
            recorded = usage.total(segment.span.hours(until), segment.zones)
            volumes[segment.part] = volumes.get(segment.part, Volumes()).plus(recorded)
        self.used = reduce(Volumes.plus, volumes.values())

    def bill(self) -> Bill:
        normal, reduced = (self._share(self.used.of(zone), zone, self.period) for zone in Zone)
        shares = list(map(Volumes, normal, reduced, strict=True))
        tally = Tally()
        for segment, in_segment in zip(self.segments, shares, strict=True):
            tally = tally.plus(segment, in_segment)
        by_hour: list[tuple[Segment, HourlyCharge, Volumes]] = []
        by_power: list[tuple[Segment, PowerCharge, Volumes]] = []
        for index, (segment, in_segment) in enumerate(zip(self.segments, shares, strict=True)):
            counts = tally.counts(segment, in_segment)
            charges = charges_of(segment, counts)
            self.notes += charges.notes
            for fixed in charges.time:
                self.ledger.add_days(fixed, self.days[index])
                self.workings.on_time.append((segment, fixed))
            for charge in charges.energy:
                for rate, kwh in self._bands(charge, index, counts):
                    self.ledger.add_kwh(charge.key, charge.zone, rate, kwh)
                    self.workings.on_volume.append((segment, charge.key, charge.zone, rate * kwh))
            by_hour += [(segment, hourly, in_segment) for hourly in charges.hourly]
            by_power += [(segment, power, in_segment) for power in charges.power]
        if by_power:
            self._add_power_charges(by_power)
        self._add_hourly_charges(by_hour)
        if isinstance(self.usage, Usage):
            running = self.until < self.period.end
            self.notes += self.usage.notes(self.period.start, self.until, running=running)
        lines = self.ledger.lines(self.segments[-1].taxes)
        return Bill(self.period, self.until, self.used, lines, distinct(self.notes), self.workings)

    def _share(self, kwh: Decimal, zone: Zone | None, run: Period) -> list[Decimal]:
        """Share kWh by days among a run's segments. Each part keeps what it recorded."""
        if len(self.days) == 1:
            return [kwh]
        pairs = list(zip(self.segments, self.days, strict=True))
        parts = {segment.part for segment in self.segments if segment.span.first in run}
        recorded = {
            part: volumes.of(zone) if part in parts else ZERO
            for part, volumes in self.workings.volumes.items()
        }
        if len(recorded) < 2 or not (total := sum(recorded.values())):
            return share(kwh, [days if segment.part in parts else ZERO for segment, days in pairs])
        shares: list[Decimal] = []
        for part, in_part in recorded.items():
            days = [days for segment, days in pairs if segment.part == part]
            shares += share(kwh * in_part / total, days)
        return shares

    def _bands(
        self, charge: EnergyCharge, index: int, counts: Counts
    ) -> Iterator[tuple[Decimal, Decimal]]:
        """Yield each rate of a charge with the segment's kWh that take it."""
        kwh, total = counts.month.of(charge.zone), counts.towards(charge)
        if not charge.limits:
            yield charge.rates[0], kwh
            return
        if charge.whole_volume:
            yield charge.rate_after(total), kwh
            return
        above = [kwh]
        for limit in charge.limits:
            excess = max(ZERO, total - limit)
            if excess and charge.scope is not Scope.MONTH:
                excess = self._share(
                    excess, charge.zone, self.segments[index].days_of(charge.scope)
                )[index]
            # Rounding can give a short month more excess than kWh. Regulated bands
            # merge across months, where cutting it would lose a kWh from the band.
            is_supply = GROUP_OF[charge.key] is Group.SUPPLY
            above.append(min(excess, above[-1]) if is_supply else excess)
        for rate, (this, higher) in zip(charge.rates, pairwise([*above, ZERO]), strict=True):
            yield rate, this - higher

    def _by_hour(self, segment: Segment, in_segment: Volumes) -> Usage:
        """Return the recorded hours, or else a reading spread evenly over its zone's."""
        if isinstance(self.usage, Usage):
            return self.usage
        if in_segment.of(None):
            self.notes.append(estimate("hours_assumed"))
        return spread_evenly(segment, in_segment)

    def _add_hourly_charges(self, charged: list[tuple[Segment, HourlyCharge, Volumes]]) -> None:
        """Add the charges by the hour. One that follows the market is one line for each part."""
        amounts: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
        quantities: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
        guessed: Counter[int] = Counter()
        for segment, charge, in_segment in charged:
            usage = self._by_hour(segment, in_segment)
            hours = charge.charged_hours(segment.span, self.until)
            used = list(map(usage.hours.get, hours, repeat(ZERO), strict=False))
            kwh, prices = sum(used, ZERO), [ZERO] * len(hours)
            if charge.market_factor:
                prices, unpriced = market_hours(segment, hours, usage)
                at_market = sum(map(mul, used, prices, strict=True), ZERO)
                line = (charge.key, segment.part)
                amounts[line] += charge.amount_for(kwh, at_market)
                quantities[line] += in_segment.of(None)
                guessed[segment.part] += unpriced
            else:
                self.ledger.add_kwh(charge.key, None, charge.rate, kwh)
            self.workings.on_hours.append(ChargedHours(segment, charge, hours, prices))
        self.notes += (
            estimate("market_missing", hours=count) for count in guessed.values() if count
        )
        for line, amount in amounts.items():
            if kwh := quantities[line]:
                self.ledger.add_amount(line[0], amount, kwh, "kWh", to_price(amount / kwh))

    def _add_power_charges(self, charged: list[tuple[Segment, PowerCharge, Volumes]]) -> None:
        """Add the charges on power. The whole period has one chargeable power."""
        usages = [
            (segment.span, charge, self._by_hour(segment, in_segment))
            for segment, charge, in_segment in charged
        ]
        power = chargeable_power(usages, self.until)
        for segment, charge, _ in charged:
            if (kw := power.kw * charge.share) and charge.rate:
                days = segment.span.elapsed_days(self.until)
                amount = kw * charge.rate * days / Period.month_of(segment.span.first).days
                self.ledger.add_amount(charge.key, amount, kw, "kW", charge.rate)
                self.workings.on_volume.append((segment, charge.key, None, amount))
                if not power.is_measured:
                    self.notes.append(estimate("peak_from_hours"))
