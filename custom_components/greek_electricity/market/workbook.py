"""Reads a downloaded workbook's first sheet within bounds on time and memory."""

from contextlib import closing
from io import BytesIO
from itertools import islice
from typing import Final
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from openpyxl import load_workbook

from .errors import BadReplyError

_MAX_UNPACKED_BYTES: Final = 50_000_000
# The largest real workbook has 9 parts, 1,800 rows, 13 columns and 170,000 pieces
# of markup. A few megabytes of the wrong markup would take openpyxl minutes.
_MAX_PARTS: Final = 100
_MAX_SHEETS: Final = 10
_MAX_ROWS: Final = 10_000
_MAX_COLUMNS: Final = 40
_MAX_MARKUP: Final = 600_000


def first_sheet_rows(body: bytes) -> list[tuple[object, ...]]:
    """Return the values of the first sheet's rows, all of one length."""
    try:
        checked = _repack(body)
        with closing(
            load_workbook(checked, read_only=True, data_only=True, keep_links=False)
        ) as workbook:
            # The explicit bounds also override the size, A1, that HEnEx declares.
            rows = workbook.worksheets[0].iter_rows(
                max_row=_MAX_ROWS + 1, max_col=_MAX_COLUMNS, values_only=True
            )
            return [row for row in islice(rows, _MAX_ROWS) if any(row)]
    except BadReplyError:
        raise
    except Exception as error:
        # zipfile and openpyxl raise a dozen unrelated types on damaged files.
        raise BadReplyError("the reply is not a workbook") from error


def _repack(body: bytes) -> BytesIO:
    """Copy the archive uncompressed, so that openpyxl sees only measured bytes."""
    output = BytesIO()
    markup = sheets = 0
    with ZipFile(BytesIO(body)) as archive, ZipFile(output, "w") as copy:
        parts = {part.filename: part for part in archive.infolist()}
        if sum(part.file_size for part in parts.values()) > _MAX_UNPACKED_BYTES:
            raise BadReplyError("the workbook is over 50 MB unpacked")
        if len(parts) > _MAX_PARTS:
            raise BadReplyError("the workbook has too many parts")
        # Values need no styles, and HEnEx's make openpyxl warn.
        parts.pop("xl/styles.xml", None)
        for name, part in parts.items():
            if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise BadReplyError("the workbook has an unknown compression")
            with archive.open(part) as stream:
                content = stream.read(part.file_size)
            markup += content.count(b"<") + content.count(b"=")
            sheets += content.count(b"sheetId")
            if markup > _MAX_MARKUP or sheets > _MAX_SHEETS:
                raise BadReplyError("the workbook is far larger than a day's results")
            copy.writestr(name, content)
    return output
