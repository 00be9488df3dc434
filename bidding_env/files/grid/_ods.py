"""The workbooks of LibreOffice (OpenDocument 1.3, part 3, chapter 9).

calamine reads these too, but gives a blank for an error and for a formula without a result, and cannot tell 25% from
0.25. Those decide whether a table is read rightly, and the format is small.
"""

import io
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any
from xml.etree import ElementTree

from bidding_env.files.grid import _sheets
from bidding_env.files.grid._cell import NEVER_COMPUTED, Cell, Kind, cell_of
from bidding_env.files.grid._grid import MAX_GRID_CELLS, Grid, past_the_limit

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_MAX_COLUMNS = 16_384


def read(content: bytes, wanted: str | None) -> Grid:
    """The grid of a workbook's table."""
    with _sheets.damage_reported("ods"):
        _sheets.check_unpacked_size(content)
        document = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("content.xml"))
        hidden_styles = _hidden_styles(document)
        sheets = []
        for table in document.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"):
            hidden = table.get(f"{_TABLE}style-name") in hidden_styles
            sheets.append(_sheets.Sheet(table.get(f"{_TABLE}name", ""), hidden, partial(_rows, table)))
        grid, _ = _sheets.read(sheets, wanted)
    return grid


def _hidden_styles(document: ElementTree.Element) -> set[str]:
    hidden = set()
    for style in document.iter(f"{_STYLE}style"):
        properties = style.find(f"{_STYLE}table-properties")
        if properties is not None and properties.get(f"{_TABLE}display") == "false":
            hidden.add(style.get(f"{_STYLE}name", ""))
    return hidden


def _rows(table: ElementTree.Element) -> Iterator[tuple[int, Sequence[Any]]]:
    """Equal rows are stored once with their count, which for empty ones is often a million."""
    number = 1
    for row in table.iter(f"{_TABLE}table-row"):
        repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        if contents := _contents(row):
            if repeats * len(contents) > MAX_GRID_CELLS:
                raise past_the_limit()
            for offset in range(repeats):
                yield number + offset, contents
        number += repeats


def _contents(row: ElementTree.Element) -> list[Any]:
    contents: list[Any] = []
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        content = _content(cell)
        if content not in (None, ""):
            if column + repeats > _MAX_COLUMNS:
                raise past_the_limit()
            contents += [None] * (column - len(contents))
            contents += [content] * repeats
        column += repeats
    return contents


def _content(cell: ElementTree.Element) -> Any:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "currency"):
        return Decimal(cell.attrib[f"{_OFFICE}value"])
    if kind == "percentage":
        return replace(cell_of(Decimal(cell.attrib[f"{_OFFICE}value"])), unit="%")

    paragraphs = cell.findall(f"{_TEXT}p")
    text = " ".join(map(_text, paragraphs))
    if kind in ("date", "time"):
        return Cell(Kind.DATE, text or kind)
    if kind is None and not paragraphs and cell.get(f"{_TABLE}formula"):
        return NEVER_COMPUTED
    return text or cell.get(f"{_OFFICE}string-value")


def _text(paragraph: ElementTree.Element) -> str:
    for gap in paragraph.iter():
        if gap.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            gap.text = " "
    return "".join(paragraph.itertext())
