"""A made-up ΔΕΗ bill, as text in the real one's order and as a PDF."""

import zlib

# Γ1Ν at 25 kVA from 28 May to 22 June 2026, for a flat of 80 m².
TEXT = """Εκκαθαριστικός λογαριασμός
ΟΝΟΜΑ ΠΕΛΑΤΗ
Επόμενη καταμέτρηση: 24/07/2026
Αριθμός παροχής 1 23456789-01 2
Χρεώσεις προμήθειας ΔΕΗ 59 , 62€
Ρυθμιζόμενες χρεώσεις 2 5 , 7 6€ Κατανάλωση Ηλεκτρικής Ενέργειας 379 kWh
Έναντι Κατανάλωσης
Περίοδος Κατανάλωσης 28/05/2026 - 22/06/2026
ΦΠΑ 5 , 18€
00000001 11 51280 51000 280 0 280
00000001 12 20099 20000 99 0 99
(25kVAx26/365x6,210€/kVA)
ΕΦΚ (Ν.3336/05) 0 , 83
ΔΤ : 80 x 1,50 x 26/365 = 8 , 55
ΔΦ: 80 x 0,07 x 26/365 = 0 , 40
ΤΑΠ: 80 x 1.200,00 x 0,65 x 0,00035 x 26/365 = 1 , 56
ΕΡΤ 2 ,56
"""


def as_pdf(text: str, pages: int = 1) -> bytes:
    """Return a PDF whose pages each hold a text. Its font maps one byte to each letter."""
    letters = sorted(set(text) - {"\n"})
    code_of = {letter: f"{code:02x}" for code, letter in enumerate(letters, 1)}
    mapping = "\n".join(f"<{code}> <{ord(letter):04x}>" for letter, code in code_of.items())
    lines = (f"<{''.join(map(code_of.__getitem__, line))}> Tj T*" for line in text.splitlines())

    def stream(content: str) -> str:
        return f"<< /Length {len(content)} >>\nstream\n{content}\nendstream"

    page = "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 5 0 R"
    kids = " ".join(f"{6 + number} 0 R" for number in range(pages))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {pages} >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /ToUnicode 4 0 R >>",
        stream(f"begincmap\n{len(letters)} beginbfchar\n{mapping}\nendbfchar\nendcmap"),
        stream(f"BT /F1 10 Tf 14 TL 40 800 Td {' '.join(lines)} ET"),
        *[f"{page} /Resources << /Font << /F1 3 0 R >> >> >>"] * pages,
    ]
    return _file_of(objects)


def pdf_drawing(commands: bytes, times: int) -> bytes:
    """Return a small PDF whose page draws one form object so many times."""

    def packed(content: bytes, entries: str = "") -> str:
        data = zlib.compress(content).decode("latin-1")
        return (
            f"<< {entries} /Filter /FlateDecode /Length {len(data)} >>\nstream\n{data}\nendstream"
        )

    fonts = "/Font << /F1 << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>"
    page = "/Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R"
    return _file_of(
        [
            "<< /Type /Catalog /Pages 2 0 R >>",
            "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
            f"<< {page} /Resources << {fonts} /XObject << /X 5 0 R >> >> >>",
            packed(b"/X Do " * times),
            packed(b"BT /F1 9 Tf %b ET" % commands, f"/Subtype /Form /Resources << {fonts} >>"),
        ]
    )


def _file_of(objects: list[str]) -> bytes:
    body, places = "%PDF-1.4\n", []
    for number, content in enumerate(objects, 1):
        places.append(f"{len(body):010} 00000 n \n")
        body += f"{number} 0 obj\n{content}\nendobj\n"
    size = len(objects) + 1
    table = f"xref\n0 {size}\n0000000000 65535 f \n{''.join(places)}"
    trailer = f"trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF"
    return (body + table + trailer).encode("latin-1")
