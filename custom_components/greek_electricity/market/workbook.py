"""Reads the first sheet of a downloaded workbook, within bounds on time and memory.

openpyxl would do, but it imports numpy, and the two take three times the memory
of two years of prices.
"""

from collections.abc import Iterator, Sequence
from io import BytesIO
import posixpath
from string import digits
from typing import Final
from xml.etree.ElementTree import Element, ParseError
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile
import zlib

from defusedxml.ElementTree import iterparse

from ..base.fetch_errors import BadReplyError
from .markup import check_markup

type Row = dict[str, str | float]

_MAX_UNPACKED_BYTES: Final = 10_000_000  # A day's results take under 1 MB.
_RELATION_ID: Final = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_DAMAGE: Final = (
    BadZipFile,
    EOFError,
    LookupError,
    OverflowError,
    ParseError,
    RuntimeError,
    ValueError,
    zlib.error,
)


def first_sheet_rows(body: bytes) -> list[Row]:
    """Return the rows that are not empty, each as its values by column letter."""
    try:
        with ZipFile(BytesIO(body)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise BadReplyError("the workbook is over 10 MB unpacked")
            return _read_rows(archive)
    except _DAMAGE:
        raise BadReplyError("the reply is not a workbook") from None


def _read_rows(archive: ZipFile) -> list[Row]:
    sheets = [sheet.attrib[_RELATION_ID] for sheet in _elements(archive, "workbook.xml", "sheet")]
    targets = {}
    shared = None
    for link in _elements(archive, "_rels/workbook.xml.rels", "Relationship"):
        targets[link.attrib["Id"]] = link.attrib["Target"]
        if link.attrib["Type"].endswith("/sharedStrings"):
            shared = link.attrib["Target"]
    strings = [_text(s) for s in _elements(archive, shared, "si")] if shared else []
    return [
        values
        for row in _elements(archive, targets[sheets[0]], "row")
        if (values := dict(_cells(row, strings)))
    ]


def _elements(archive: ZipFile, path: str, name: str) -> Iterator[Element]:
    """Yield a part's elements of one name, freeing each after its use."""
    part = archive.getinfo(posixpath.join("/xl", path).removeprefix("/"))
    # Only for these two, and given a size, does zipfile stop unpacking at that size.
    if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise BadReplyError("the workbook has an unknown compression")
    with archive.open(part) as stream:
        content = stream.read(part.file_size)
    check_markup(content)
    for _, element in iterparse(BytesIO(content), forbid_dtd=True):
        if element.tag.endswith(f"}}{name}"):
            yield element
            element.clear()


def _cells(row: Element, strings: Sequence[str]) -> Iterator[tuple[str, str | float]]:
    for cell in row:
        column = cell.attrib["r"].rstrip(digits)
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            yield column, _text(cell)
        elif value := cell.findtext("{*}v"):
            if kind == "s":
                yield column, strings[int(value)]
            else:
                yield column, float(value) if kind == "n" else value


def _text(element: Element) -> str:
    return "".join(run.text or "" for run in element.iterfind(".//{*}t"))
