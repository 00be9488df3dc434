"""The binary workbooks of Excel 97 to 2003, read with calamine."""

import io
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from bidding_env.files.grid import _sheets
from bidding_env.files.grid._grid import MAX_GRID_CELLS, Grid, past_the_limit

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def read(content: bytes, wanted: str | None) -> Grid:
    """The grid of a workbook's table."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if _ENCRYPTED in content:  # An xlsx workbook with a password is wrapped in the old binary container.
        raise ValueError("the workbook has a password; save a copy without one")
    with _sheets.damage_reported("xls"):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = []
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(_sheets.Sheet(about.name, hidden, partial(_rows, workbook, about.name)))
        grid, _ = _sheets.read(sheets, wanted)
    return grid


def _rows(workbook: Any, name: str) -> Iterator[tuple[int, Sequence[Any]]]:
    sheet = workbook.get_sheet_by_name(name)
    if sheet.height * sheet.width > MAX_GRID_CELLS:
        raise past_the_limit()
    return enumerate(sheet.to_python(skip_empty_area=False), 1)
