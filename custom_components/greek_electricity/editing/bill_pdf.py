"""Take the text out of a bill's PDF. The file is neither stored nor logged."""

from base64 import b64decode
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
import logging
from threading import Lock

from ..base.typed_input import InvalidInput

MOST_PDF_BYTES = 2_000_000
MOST_PAGES = 6
# Of a page's drawing commands. A bill's page has a few hundred kB.
_MOST_PAGE_BYTES = 2_000_000
_READING = Lock()


def text_of_pdf(encoded: str) -> str:
    """Return the text of a PDF that is given in base 64, or refuse it by name. This blocks."""
    if len(encoded) > MOST_PDF_BYTES * 4 // 3 + 4:
        raise InvalidInput("pdf_too_large", "text", megabytes=MOST_PDF_BYTES // 1_000_000)
    # It takes 10 MB, which a home that drops no PDF is spared.
    from pypdf import PdfReader

    try:
        with _READING, _silenced("pypdf"):
            pages = PdfReader(BytesIO(b64decode(encoded))).pages
            if len(pages) > MOST_PAGES:
                raise InvalidInput("pdf_too_many_pages", "text", highest=MOST_PAGES)
            contents = filter(None, (page.get_contents() for page in pages))
            if any(len(content.get_data()) > _MOST_PAGE_BYTES for content in contents):
                raise InvalidInput("bill_not_read", "text")
            text = "\n".join(page.extract_text() for page in pages)
    except InvalidInput:
        raise
    except Exception:  # noqa: BLE001 (a damaged file can make pypdf raise nearly anything)
        raise InvalidInput("not_a_pdf", "text") from None
    if not text.strip():
        raise InvalidInput("pdf_is_scan", "text")
    return text


@contextmanager
def _silenced(name: str) -> Iterator[None]:
    """Keep a library from logging, as its warnings quote the file."""
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)
