"""The stored form of the readings and the paper bills that a household has typed."""

from datetime import date
from decimal import Decimal
from typing import NotRequired, TypedDict

from ..base.calendar import Moment, Period
from ..contract.paper_bills import BillKind, PaperBill
from ..usage.model import PanelReadings, Volumes
from ..usage.readings import MeterChange, MeterReading, Register


class StoredReading(TypedDict):
    """A `MeterReading`."""

    at: Moment
    shown: dict[str, str]  # by `Register`
    change: str
    old_shown: dict[str, str]


def read_reading(stored: StoredReading) -> MeterReading:
    """Read a stored reading."""
    shown, old_shown = (
        {Register(name): Decimal(kwh) for name, kwh in figures.items()}
        for figures in (stored["shown"], stored["old_shown"])
    )
    return MeterReading(stored["at"], shown, MeterChange(stored["change"]), old_shown)


def written_reading(reading: MeterReading) -> StoredReading:
    """Return a reading as it is stored."""
    shown, old_shown = (
        {register.value: str(kwh) for register, kwh in figures.items()}
        for figures in (reading.shown, reading.old_shown)
    )
    return StoredReading(
        at=reading.at, shown=shown, change=reading.change.value, old_shown=old_shown
    )


class StoredBill(TypedDict):
    """A `PaperBill`, with its figures as text."""

    kind: str
    start: str
    end: str
    used: list[str] | None  # the normal and the reduced zone's kWh
    total_kwh: str | None
    solar: NotRequired[list[str | None]]  # the export, the production and the bank before
    printed: dict[str, str]
    power_kva: str | None
    municipal: dict[str, str] | None
    next_reading: str | None
    use_kwh: bool
    leads: NotRequired[bool]  # before entry version 2.2, every bill did


def read_bill(stored: StoredBill) -> PaperBill:
    """Read a stored bill."""
    exported, produced, banked = (
        None if kwh is None else Decimal(kwh) for kwh in stored.get("solar", [None] * 3)
    )
    return PaperBill(
        panels=PanelReadings(exported, produced),
        banked_kwh=banked,
        kind=BillKind(stored["kind"]),
        period=Period(date.fromisoformat(stored["start"]), date.fromisoformat(stored["end"])),
        used=Volumes(*map(Decimal, stored["used"])) if stored["used"] else None,
        total_kwh=Decimal(stored["total_kwh"]) if stored["total_kwh"] else None,
        printed={key: Decimal(amount) for key, amount in stored["printed"].items()},
        power_kva=Decimal(stored["power_kva"]) if stored["power_kva"] else None,
        municipal=stored["municipal"],
        next_reading=date.fromisoformat(stored["next_reading"]) if stored["next_reading"] else None,
        use_kwh=stored["use_kwh"],
        leads=stored.get("leads", True),
    )


def written_bill(bill: PaperBill) -> StoredBill:
    """Return a bill as it is stored."""

    def text(value: object) -> str | None:
        return None if value is None else str(value)

    return StoredBill(
        kind=bill.kind.value,
        start=str(bill.period.first),
        end=str(bill.period.last),
        used=list(map(str, bill.used)) if bill.used else None,
        total_kwh=text(bill.total_kwh),
        solar=[text(kwh) for kwh in (*bill.panels, bill.banked_kwh)],
        printed={key: str(amount) for key, amount in bill.printed.items()},
        power_kva=text(bill.power_kva),
        municipal=dict(bill.municipal) if bill.municipal else None,
        next_reading=text(bill.next_reading),
        use_kwh=bill.use_kwh,
        leads=bill.leads,
    )
