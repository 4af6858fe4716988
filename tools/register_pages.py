"""Made-up pages in the layouts of the regulator's register, for tests and measurements."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from random import Random

UNKNOWN = "Η τιμή δεν είναι ακόμα γνωστή"
NIGHT = "Τελική Τιμή Προμήθειας Διζωνικής Κατανάλωσης"
_FIRST = ("Πάροχος", "Έτος", "Μήνας", "Ονομασία Τιμολογίου")
_FULL = ("Πάγιο (€/μήνα)", "Τελική Τιμή Προμήθειας (€/ΚWh)")
_DISCOUNTED = (
    "Πάγιο με Έκπτωση με προϋπόθεση (€/μήνα)",
    "Προϋπόθεση Έκπτωσης Παγίου",
    "Τελική Τιμή Προμήθειας με Έκπτωση με προϋπόθεση (€/ΚWh)",
    "Προϋπόθεση Έκπτωσης Βασικής Τιμής Προμήθειας",
)
_LAST = ("Διάρκεια Σύμβασης", "Παρατηρήσεις")
TABLE = (*_FIRST, *_FULL, *_DISCOUNTED, *_LAST)
CALCULATOR = (*_FIRST, *_FULL, *_LAST, "Τελική Τιμή")
CALCULATOR_DISCOUNTED = (*_FIRST, *_DISCOUNTED, *_LAST, "Τελική Μηνιαία Χρέωση (€)")

type Row = Sequence[object]


def as_copied(heading: Row, rows: Iterable[Row]) -> str:
    """Write a table as Chromium copies it: tabs, and a cell of several lines on its own."""

    def cell(value: object) -> str:
        return f"\n{value}\n" if "\n" in str(value) else str(value)

    lines = ("\t".join(map(cell, row)).replace("\n\t", "\n") for row in (heading, *rows))
    return "\n".join(lines) + "\n"


def large_table(count: int, seed: int = 1) -> list[Row]:
    """Return rows of invented products, 25 months of each, with the real table's mix of shapes."""
    random, rows = Random(seed), []
    for number in range(count):
        product, back = divmod(number, 25)
        month = date(2024 + back // 12, back % 12 + 1, 1)
        price = random.randrange(9000, 40000) / 100_000
        full, less = f"{price:.5f}", f"{price * 0.8:.5f}"
        if product % 10 == 0:
            full, less = (
                f"0KWh - 200KWh\n{each}\n201KWh +\n0.45\n{NIGHT}\n0.1" for each in (full, less)
            )
        elif product % 2:
            full, less = f"0.2{product}", f"0.1{product}"  # a fixed product
        note = "Δώρο 20€ για νέες αιτήσεις. Μη εμπορικά διαθέσιμο." if product % 3 == 0 else ""
        supplier, name = ("ΗΡΩΝ", "NRG", "VOLTON")[product % 3], f"Invented Home {product}"
        rows.append(
            (
                supplier,
                month.year,
                month.month,
                name,
                "5.00",
                full,
                "5.00",
                "",
                less,
                "Συνέπεια",
                12,
                note,
            )
        )
    return list(rows)


def page_to_try(month: date) -> str:
    """Return a table with made-up prices for Γ1, a made-up product, and a row that is refused."""

    def g1(first: str, above: str, night: str) -> str:
        return f"0KWh - 200KWh\n{first}\n200KWh +\n{above}\n{NIGHT}\n{night}"

    class_a = ("5.00", "", g1("0.15", "0.25", "0.14"), "Εμπρόθεσμη Εξόφληση & myΔΕΗ")
    rows = [
        ("ΔΕΗ", "Ειδικό", "5.00", g1("0.16", "0.26", "0.15"), *class_a),
        ("DEMO", "Made-up Blue", "9.00", "0.2", "9.00", "", "0.15", "Συνέπεια"),
        ("DEMO", "Made-up Slip", "9.00", "0.002", "9.00", "", "0.002", ""),
    ]
    return as_copied(TABLE, ((row[0], month.year, month.month, *row[1:], 12, "") for row in rows))


def whole_calculator(rows: Iterable[Row], energy: str = "ρεύματος") -> str:
    """Return a calculator's page from its introduction to its closing line."""
    introduction = f"Βρείτε το καλύτερο τιμολόγιο {energy}.\n"
    return f"{introduction}{as_copied(CALCULATOR, rows)}Όλες οι αναρτημένες τιμές\n"


def offer_row(supplier: str, name: str, month: date, price: str = "0.2") -> Row:
    """Return a calculator's row with a fee of 5, and its total for 100 kWh."""
    total = f"{5 + 100 * Decimal(price):.2f}"
    return (supplier, month.year, month.month, name, "5.00", price, 12, "", total)
