"""A check on XML before it is parsed, for what defusedxml does not limit."""

import re
from typing import Final

from ..base.fetch_errors import BadReplyError

# A full ENTSO-E reply has 65,000 tags and attributes, a Results sheet 140,000.
_MAX_MARKUP: Final = 300_000
_MAX_ELEMENTS: Final = 80_000  # A Results sheet has 44,000.
# The parser copies a namespace into every name under it, so a long one multiplies.
_LONG_VALUE: Final = re.compile(rb"""=\s*+(?:"[^"<]{300}|'[^'<]{300})""")


def check_markup(xml: bytes) -> None:
    """Refuse XML that would take far more time or memory than real replies do."""
    # A zero byte means UTF-16, which the pattern could not see through.
    if b"\0" in xml:
        raise BadReplyError("the reply is not XML in UTF-8")
    tags = xml.count(b"<")
    if (
        tags + xml.count(b"=") > _MAX_MARKUP
        or tags - xml.count(b"</") > _MAX_ELEMENTS
        or _LONG_VALUE.search(xml)
    ):
        raise BadReplyError("the reply has far more markup than prices need")
