"""The bill: the one function that everything else calls."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce
from itertools import groupby, pairwise

from ..base.calendar import Period
from ..base.money import ZERO, share, to_price
from ..base.notes import Note, distinct, estimate
from ..usage.model import Usage, Volumes, Zone, zone_at
from .charges import GROUP_OF, EnergyCharge, Group, Scope, TimeCharge
from .indexed import indexed_amount, market_prices
from .inputs import PricingInputs
from .ledger import Ledger, Line
from .peaks import chargeable_power, distribution_peak_kwh, distribution_peak_rate
from .regulated import is_waived, share_above_social_limit
from .segments import Segment
from .tally import Counts, Tally
from .tariff import Tariff, charges_of


@dataclass
class Workings:
    """The bill before rounding and taxes, by what each part is owed for."""

    segments: list[Segment]
    # What each stint recorded. A stint is a run of days under one set of terms.
    volumes: dict[int, Volumes] = field(default_factory=dict)
    on_time: list[tuple[Segment, TimeCharge]] = field(default_factory=list)
    # A line's key and amount, owed for a zone's kWh or with None for those of both.
    on_volume: list[tuple[Segment, str, Zone | None, Decimal]] = field(default_factory=list)
    # The market price of each hour of a dynamic product.
    market_prices: dict[Period, list[Decimal]] = field(default_factory=dict)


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
            volumes[segment.stint] = volumes.get(segment.stint, Volumes()).plus(recorded)
        self.used = reduce(Volumes.plus, volumes.values())

    def bill(self) -> Bill:
        normal, reduced = (self._share(self.used.of(zone), zone) for zone in Zone)
        shares = list(map(Volumes, normal, reduced, strict=True))
        parts = list(zip(self.segments, shares, strict=True))
        tally = reduce(lambda so_far, part: so_far.plus(*part), parts, Tally())
        indexed: list[tuple[Segment, Volumes]] = []
        for index, (segment, in_segment) in enumerate(parts):
            counts = tally.counts(segment, in_segment)
            charges = charges_of(segment, counts)
            self.notes += charges.notes
            for fixed in charges.time:
                self.ledger.add_days(fixed, self.days[index])
                self.workings.on_time.append((segment, fixed))
            for charge in charges.energy:
                if charge.key == "energy" and segment.offer.price_list.multiplier:
                    indexed.append((segment, in_segment))
                else:
                    for rate, kwh in self._bands(charge, index, counts):
                        self.ledger.add_kwh(charge.key, charge.zone, rate, kwh)
                        self.workings.on_volume.append(
                            (segment, charge.key, charge.zone, rate * kwh)
                        )
        if any(each.transmission.peaks or each.distribution.peaks for each in self.segments):
            self._add_peak_charges(parts)
        for _, stint in groupby(indexed, lambda item: item[0].stint):
            self._add_indexed_energy(list(stint))
        if isinstance(self.usage, Usage):
            running = self.until < self.period.end
            self.notes += self.usage.notes(self.period.start, self.until, running=running)
        lines = self.ledger.lines(self.segments[-1].taxes)
        return Bill(self.period, self.until, self.used, lines, distinct(self.notes), self.workings)

    def _share(self, kwh: Decimal, zone: Zone | None, run: Period | None = None) -> list[Decimal]:
        """Share kWh by days among all segments, or a run's. Each stint keeps what it recorded."""
        if len(self.days) == 1:
            return [kwh]
        pairs = list(zip(self.segments, self.days, strict=True))
        stints = {segment.stint for segment in self.segments if run in (None, segment.run)}
        recorded = {
            stint: volumes.of(zone) if stint in stints else ZERO
            for stint, volumes in self.workings.volumes.items()
        }
        if len(recorded) < 2 or not (total := sum(recorded.values())):
            return share(kwh, [days if each.stint in stints else ZERO for each, days in pairs])
        shares: list[Decimal] = []
        for stint, own in recorded.items():
            days = [days for segment, days in pairs if segment.stint == stint]
            shares += share(kwh * own / total, days)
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
        run = self.segments[index].run if charge.scope is Scope.PRODUCT else None
        for limit in charge.limits:
            excess = max(ZERO, total - limit)
            if excess and charge.scope is not Scope.MONTH:
                excess = self._share(excess, charge.zone, run)[index]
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
        zones = segment.zones
        hours: dict[int, Decimal] = defaultdict(Decimal)
        every = list(segment.span.hours())
        for zone in Zone:
            own = [hour for hour in every if zones and zone_at(zones, hour) is zone] or every
            for hour in own:
                hours[hour] += in_segment.of(zone) / len(own)
        return Usage(hours=hours, start=segment.span.start, end=segment.span.end)

    def _add_indexed_energy(self, stint: list[tuple[Segment, Volumes]]) -> None:
        """Price a dynamic product hour by hour, as one term."""
        amount = total = ZERO
        unpriced = 0
        for segment, in_segment in stint:
            kwh, hours = (self._by_hour(segment, in_segment).hours, segment.span.hours(self.until))
            prices, guessed = market_prices(segment, hours, kwh)
            self.workings.market_prices[segment.span] = prices
            amount += indexed_amount(segment, hours, kwh, prices)
            total += in_segment.of(None)
            unpriced += guessed
        if unpriced:
            self.notes.append(estimate("market_missing", hours=unpriced))
        if total:
            self.ledger.add_amount("energy", amount, total, "kWh", to_price(amount / total))

    def _add_peak_charges(self, parts: list[tuple[Segment, Volumes]]) -> None:
        """Add the hourly-meter table's charges on power."""
        usages = [(segment, self._by_hour(segment, in_segment)) for segment, in_segment in parts]
        power, measured = chargeable_power(usages, self.until)
        for (segment, usage), days in zip(usages, self.days, strict=True):
            if rate := distribution_peak_rate(segment):
                kwh = distribution_peak_kwh(segment, usage, self.until)
                self.ledger.add_kwh("distribution", None, rate, kwh)
            charged = power
            if is_waived(segment, "transmission"):
                charged *= share_above_social_limit(segment, self.used)
            if charged and (rate := segment.transmission.per_kw_month):
                amount = charged * rate * days / Period.month_of(segment.span.first).days
                self.ledger.add_amount("transmission", amount, charged, "kW", rate)
                self.workings.on_volume.append((segment, "transmission", None, amount))
                if not measured:
                    self.notes.append(estimate("peak_from_hours"))
