"""The amounts that a paper bill prints, and ours beside them."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import NamedTuple

from ..base.money import ZERO
from ..billing.bill import Bill
from ..billing.charges import GROUP_OF, Group
from ..contract.solar import Scheme

TOTAL = "total"
# Page 1's «Διάφορα - Δήμος - ΕΡΤ»: all but supply, regulated charges and VAT.
OTHER = "other"
# The municipal lines that are the area times one rate, by that rate's name in the settings.
LINE_OF_RATE = {"fee_rate": "municipal_fee", "tax_rate": "municipal_tax"}
MUNICIPAL_LINES = (*LINE_OF_RATE.values(), "property_tax")
_MOST_MUNICIPAL_A_DAY = 2  # euros, which is a house of 250 m² in a dear municipality
EXPORT_CREDIT = "export_credit"
CREDITS = ("discount", "subsidy", "social_discount", EXPORT_CREDIT)


def _lines_of(group: Group) -> list[str]:
    return [key for key, own in GROUP_OF.items() if own is group]


SUPPLY_KEYS = (Group.SUPPLY.value, *_lines_of(Group.SUPPLY))
REGULATED_KEYS = (Group.REGULATED.value, *_lines_of(Group.REGULATED))
THIRD_PARTY_KEYS = (Group.THIRD_PARTY.value, *MUNICIPAL_LINES, "broadcast_fee", EXPORT_CREDIT)
PAPER_ORDER = (
    *SUPPLY_KEYS,
    *REGULATED_KEYS,
    OTHER,
    Group.TAXES.value,
    *_lines_of(Group.TAXES),
    *THIRD_PARTY_KEYS,
    TOTAL,
)


class Compared(NamedTuple):
    """One printed amount, beside ours."""

    key: str
    printed: Decimal
    computed: Decimal
    agrees: bool | None  # unknown where it holds municipal lines that we cannot compute

    @property
    def difference(self) -> Decimal:
        """Return by how much the paper is higher."""
        return self.printed - self.computed


def compare_amounts(
    printed: Mapping[str, Decimal], bill: Bill, on_account: Decimal, slack: Decimal
) -> dict[str, Compared]:
    """Return each printed amount beside ours, in the paper's order. `slack` still agrees."""
    ours: dict[str, Decimal] = defaultdict(Decimal)
    # Net billing's credit can be for another period, up to a year back, so the paper's stands.
    is_credit_open = bill.solar is not None and bill.solar.scheme is Scheme.NET_BILLING
    for line in bill.lines:
        for key in (line.key, line.group.value, TOTAL):
            ours[key] += line.amount
    if is_credit_open and EXPORT_CREDIT in printed:
        for key in (Group.THIRD_PARTY, TOTAL):
            ours[key] += printed[EXPORT_CREDIT] - ours[EXPORT_CREDIT]
    ours[OTHER] = ours[Group.TAXES] - ours["vat"] + ours[Group.THIRD_PARTY]
    if bill.lacks_municipal:
        ours[TOTAL] += _printed_municipal(printed, ours)
    # A settlement's total may be given before or after the on-account bills come off.
    if on_account and TOTAL in printed:
        ours[TOTAL] = min(
            ours[TOTAL], ours[TOTAL] - on_account, key=lambda total: abs(total - printed[TOTAL])
        )
    unknown = _with_municipal_lines(printed) if bill.lacks_municipal else set()
    most_unknown = _MOST_MUNICIPAL_A_DAY * bill.period.days
    compared = {}
    for key in filter(printed.__contains__, PAPER_ORDER):
        difference = printed[key] - ours[key]
        agrees = abs(difference) < 1 if is_rounded(key, printed[key]) else abs(difference) <= slack
        is_open = not agrees and (
            (0 < difference <= most_unknown and key in unknown)
            or (key == EXPORT_CREDIT and is_credit_open)
        )
        compared[key] = Compared(key, printed[key], ours[key], None if is_open else agrees)
    return compared


def is_rounded(key: str, amount: Decimal) -> bool:
    """Tell whether an amount holds the rounding to the euro, this bill's and the last one's."""
    return key == OTHER or (key == TOTAL and amount % 1 == 0)


def _with_municipal_lines(printed: Collection[str]) -> set[str]:
    """Return the amounts that municipal lines can raise, where the rest can be checked apart."""
    keys = {*MUNICIPAL_LINES, OTHER, Group.THIRD_PARTY.value}
    is_page_one = (
        Group.SUPPLY in printed and Group.REGULATED in printed and "broadcast_fee" not in printed
    )
    return keys | {TOTAL} if is_page_one and keys.isdisjoint(printed) else keys


def _printed_municipal(printed: Mapping[str, Decimal], ours: Mapping[str, Decimal]) -> Decimal:
    """Return what the bill itself says that its municipal lines come to."""
    for group in (Group.THIRD_PARTY, OTHER):
        if group in printed:
            return max(ZERO, printed[group] - ours[group])
    return sum((printed.get(key, ZERO) for key in MUNICIPAL_LINES), ZERO)
