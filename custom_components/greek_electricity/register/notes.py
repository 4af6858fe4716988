"""What a row's conditions and notes say about the bill. They are free text, in Greek."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
import re
from typing import NamedTuple

from ..base.money import KWH_PER_MWH
from ..catalogue.prices import Caveat, Condition
from ..catalogue.products import Eligibility
from .names import unaccented

# Every pattern reads lower case without accents, in which a final sigma is σ.
_CONDITIONS = {
    Condition.ON_TIME: re.compile("συνεπει|εμπροθεσμ"),
    Condition.DIRECT_DEBIT: re.compile("παγιασ? (εντολ|πληρωμ)"),
    Condition.ONLINE_ACCOUNT: re.compile("e-?bill|myδεη"),
}
_UNCONDITIONAL = re.compile("χωρισ προυποθεσ|οριζοντια")
_OTHER_CONDITION = re.compile("παραμον|αερι|dual|συνδυ|νεεσ συμβασ|εναρξη συμβασ")
_ONLY_FOR = {
    Eligibility.STUDENT: re.compile("φοιτητ|student"),
    Eligibility.SOLAR: re.compile("αφορα πελατεσ[^.]{0,60}συμψηφισμ"),
    Eligibility.NO_SMART_METER: re.compile("δεν προσφερεται[^.]{0,150}τηλεμετρ"),
}
_WITHDRAWN = re.compile("μη εμπορικ|ηταν εμπορικα|διατιθετο|διαθεσιμο [^ ]* ?[\\d./ ]*(εωσ|μεταξυ)")
_NUMBER = r"(\d{1,3}(?:[.,]\d{1,6})?)"
_FREE_FEES = re.compile(r"\(?(\d\d?)\)? πρωτουσ μηνεσ|πρωτουσ [^\d]{0,12}(\d\d?)\)? μηνεσ")
_FIRST_DAYS = re.compile(r"πρωτεσ (\d{1,3}) ημερεσ")
_PRICE_AFTER = re.compile(rf"τιμη μετα [^\d]{{1,40}}{_NUMBER} ?€/kwh")
_CAP = re.compile(rf"ανωτατο οριο[^\d]{{1,80}}{_NUMBER} ?€/([mμk])wh")
_MONTHS = ["ιανου", "φεβρου", "μαρτ", "απριλ", "μαι", "ιουν", "ιουλ", "αυγουστ"]
_MONTHS += ["σεπτεμβρ", "οκτωβρ", "νοεμβρ", "δεκεμβρ"]
_LAST_MONTH = re.compile(rf"({'|'.join(_MONTHS)})\w* (20\d\d)")
_CAVEATS = {
    Caveat.DAILY_TIER: re.compile("kwh καθε μερα"),
    Caveat.FREE_ENERGY: re.compile("δωρεαν οι πρωτεσ|100% εκπτωση|τιμη ανα kwh ειναι μηδενικη"),
    Caveat.CREDIT: re.compile("δωρο|πιστωσ"),
}
# Sentences with figures that only explain the row's own, or that are about leaving early.
_HARMLESS = re.compile(
    "περιλαμβανει εκπτωση χωρισ|^[^,]{0,15}(τελοσ|ρητρα) προωρη"
    "|κλιμακασ χρεωσησ αφορα|χρεωση γινεται στην τιμη τησ"
    "|μηδενικη κυμαινομενη|υπολογισμοσ τησ εκπτωσησ|εκπτωση συνεπειασ (η οποια )?(εφαρμοζ|αποδιδ)"
    "|green pass"
)
_ABOUT_MONEY = re.compile("€|%|wh|εκπτωσ|δωρεαν|παγι|χρεωσ|ευρω")
_SENTENCE_END = re.compile(r"(?<=[^\d\s])\s?\.(?:\s|$)|(?<=\d)\.\s?(?=[^\W\d_])")
_LONGEST_QUOTE = 300


class Needs(NamedTuple):
    """What earns a discount."""

    conditions: tuple[Condition, ...]
    is_stated: bool = True
    has_other: bool = False  # one that we do not ask about, such as a gas contract


@dataclass
class Notes:
    """What a row's notes come to."""

    only_for: tuple[Eligibility, ...] = ()
    is_withdrawn: bool = False
    free_fee_months: int = 0
    first_price: tuple[int, Decimal] | None = None  # for so many days, to those who pay on time
    cap: Decimal | None = None
    cap_until: date | None = None
    caveats: list[Caveat] = field(default_factory=list)
    unread: str = ""  # the sentences about money that no rule here knows


def read_condition(text: str) -> Needs:
    """Return what a condition asks for. An unstated one is most often paying on time."""
    plain = unaccented(text)
    found = tuple(condition for condition, words in _CONDITIONS.items() if words.search(plain))
    if _OTHER_CONDITION.search(plain):
        return Needs(found, has_other=True)
    if found or _UNCONDITIONAL.search(plain):
        return Needs(found)
    if any(map(str.isalpha, plain)):
        return Needs((), has_other=True)
    return Needs((Condition.ON_TIME,), is_stated=False)


def read_notes(name: str, text: str) -> Notes:
    """Return what a row's notes, and its name, say."""
    whole = unaccented(f"{name}. {text}")
    notes = Notes(
        tuple(group for group, words in _ONLY_FOR.items() if words.search(whole)),
        is_withdrawn=bool(_WITHDRAWN.search(whole)),
    )
    unread = [each for each in _SENTENCE_END.split(text) if not _read_sentence(notes, each)]
    if unread:
        notes.caveats.append(Caveat.OWN_RULE)
        notes.unread = ". ".join(each.strip() for each in unread)[:_LONGEST_QUOTE]
    return notes


def _read_sentence(notes: Notes, sentence: str) -> bool:
    """Put what a sentence says into the notes. Return False if it is about money, and unknown."""
    plain = unaccented(sentence)
    months, days = _FREE_FEES.search(plain), _FIRST_DAYS.search(plain)
    if (
        months
        and "παγι" in plain
        and re.search("δωρεαν|μηδενικ", plain)
        and "υφιστατο" not in plain
    ):
        notes.free_fee_months = min(int(months[1] or months[2]), 36)
    elif days and "συνεπει" in plain and (price := _PRICE_AFTER.search(plain)):
        notes.first_price = (int(days[1]), _number(price[1]))
    elif (cap := _CAP.search(plain)) and (price_cap := _per_kwh(cap[1], cap[2])) < 1:
        notes.cap = price_cap
        for stem, year in _LAST_MONTH.findall(plain):
            notes.cap_until = date(int(year), _MONTHS.index(stem) + 1, 1)
        notes.caveats.append(Caveat.CAP)
    elif kinds := [caveat for caveat, words in _CAVEATS.items() if words.search(plain)]:
        notes.caveats += kinds
    else:
        return bool(_HARMLESS.search(plain)) or not _ABOUT_MONEY.search(plain)
    return True


def _number(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def _per_kwh(figure: str, unit: str) -> Decimal:
    return _number(figure) / (1 if unit == "k" else KWH_PER_MWH)
