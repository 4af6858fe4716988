"""Collect a bill's terms and round them into lines."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from ..base.money import ZERO, to_cents
from ..catalogue.model import Taxes
from ..usage.model import Zone
from .charges import GROUP_OF, ORDER, WITH_SPECIAL_FEE, WITH_VAT, Group, TimeCharge

# Bills round the VAT on each of these apart from the VAT on the rest.
VAT_APART = ("renewables_levy", "excise")


@dataclass(frozen=True, slots=True)
class Line:
    """One rounded term of a bill."""

    key: str
    amount: Decimal
    quantity: Decimal
    unit: str
    rate: Decimal
    zone: Zone | None = None

    @property
    def group(self) -> Group:
        """Return the section that the line is in."""
        return GROUP_OF[self.key]


class Ledger:
    """Adds up quantities that share a rate, so that they are rounded once."""

    def __init__(self) -> None:
        self._days: dict[TimeCharge, Decimal] = defaultdict(Decimal)
        self._kwh: dict[tuple[str, Zone | None, Decimal], Decimal] = defaultdict(Decimal)
        self._lines: list[Line] = []

    def add_days(self, charge: TimeCharge, days: Decimal) -> None:
        """Charge for time."""
        self._days[charge] += days

    def add_kwh(self, key: str, zone: Zone | None, rate: Decimal, kwh: Decimal) -> None:
        """Charge for energy at a rate."""
        self._kwh[key, zone, rate] += kwh

    def add_amount(
        self, key: str, amount: Decimal, quantity: Decimal, unit: str, rate: Decimal
    ) -> None:
        """Charge an amount that was worked out hour by hour."""
        self._lines.append(Line(key, to_cents(amount), quantity, unit, rate))

    def lines(self, taxes: Taxes) -> tuple[Line, ...]:
        """Return the lines in a bill's order, with the taxes that are charged on them."""
        lines = [
            Line(
                charge.key,
                to_cents(charge.size * charge.rate * days / charge.per_days),
                days if charge.unit == "days" else charge.size,
                charge.unit,
                charge.rate,
            )
            for charge, days in self._days.items()
            if charge.rate
        ]
        lines += [
            Line(key, to_cents(kwh * rate), kwh, "kWh", rate, zone)
            for (key, zone, rate), kwh in self._kwh.items()
            if kwh and (rate or key in ("energy", "energy_reduced"))
        ]
        lines += self._lines

        fee_base = sum((line.amount for line in lines if line.key in WITH_SPECIAL_FEE), ZERO)
        vat_base = sum((line.amount for line in lines if line.key in WITH_VAT), ZERO)
        fee = to_cents(fee_base * taxes.special_fee)
        apart = [sum((line.amount for line in lines if line.key == key), ZERO) for key in VAT_APART]
        vat = sum((to_cents(base * taxes.vat) for base in (vat_base - sum(apart), *apart)), ZERO)
        lines.append(Line("special_fee", fee, fee_base, "EUR", taxes.special_fee))
        lines.append(Line("vat", vat, vat_base, "EUR", taxes.vat))
        return tuple(sorted(lines, key=lambda line: ORDER[line.key]))
