"""The whole catalogue as one JSON file, which reaches a home without a release."""

from hashlib import sha256
import json
from typing import Final

from .documents import READ_ERRORS, Reader, as_plain
from .loader import CatalogueError, bundled_catalogue, read_products, read_tables
from .model import Catalogue
from .validation import find_faults

# Once a file is published, a field that its readers do not know needs a format of its own.
FORMAT: Final = 1
FILE_NAME: Final = f"prices-v{FORMAT}.json"
BRANCH: Final = "prices"
# Each takes far more memory than its few bytes. A catalogue of 300 products has 20,000.
_MOST_VALUES: Final = 250_000


def write_price_file(catalogue: Catalogue) -> str:
    """Return the text of a catalogue's file."""
    document = {"format": FORMAT, **as_plain(catalogue)}
    del document["revision"]
    document.pop("pasted_notes", None)  # The regulator's own words are not ours to publish.
    return json.dumps(document, ensure_ascii=False, separators=(",", ":"))


def read_price_file(text: str) -> Catalogue:
    """Return the catalogue in a file, if the validator finds no fault in it."""
    if sum(map(text.count, "[{,")) > _MOST_VALUES:
        raise CatalogueError("it has far more values than a catalogue needs")
    try:
        document, reader = json.loads(text, parse_float=str), Reader()
        if (found := document.pop("format")) != FORMAT:
            raise ValueError(f"format {found!r:.20} is not {FORMAT}")
        sources = {key: reader.build(str, name) for key, name in document.pop("sources").items()}
        if "development_fee" not in document:
            # A file that was made before ΤΤΑ says nothing about it, so the bundled rows stand.
            rows, known = bundled_catalogue().development_fee, bundled_catalogue().sources
            document["development_fee"] = as_plain(rows)
            sources |= {row.source: known[row.source] for row in rows}
        catalogue = Catalogue(
            sources=sources,
            products=read_products(reader, document.pop("products")),
            revision=sha256(text.encode()).hexdigest(),
            **read_tables(reader, document),
        )
        faults = find_faults(catalogue)
    except READ_ERRORS as error:
        raise CatalogueError(f"{error!r:.200}") from error
    if faults:
        raise CatalogueError(faults[0][:200])
    return catalogue
