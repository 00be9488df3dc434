"""Between bytes and rows of cells: encodings, delimiters and workbooks."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

from bidding_env._exact import MAX_AGENTS, MAX_CELLS, MAX_ITEMS, brief, exact
from bidding_env._storage import MAX_BYTES, unpacked_size
from bidding_env.instance._cells import Cell, numeral
from bidding_env.instance._options import Options, settle

_SPARE = 50  # Rows and columns beyond the values: titles, names, entitlements and totals.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def decode(content: bytes, options: Options) -> str:
    encoding = options.encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) // 8:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        try:
            return content.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\x1a")
        except UnicodeDecodeError:
            if encoding:
                raise
        text = content.decode("cp1252")
    except (UnicodeError, LookupError) as error:
        raise ValueError(f"cannot decode the text ({error}); {settle('encoding', 'NAME')}") from error
    warnings.warn(
        f"the file is not UTF-8 and was read as Windows-1252; if names look wrong, {settle('encoding', 'NAME')}",
        stacklevel=2,
    )
    return text


def read_delimited(text: str) -> tuple[list[list[Cell]], str]:
    """Split text into rows of cells, and say which delimiter it uses."""
    declared = re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        return _cells(reader), delimiter
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} is not valid CSV: {error}") from error


def _delimiter(text: str) -> str:
    # The comma comes last, since it also stands inside the numbers of files that use the others.
    unquoted = re.sub(r'"[^"]*"', "x", text[:200_000])
    lines = [line.strip(" ") for line in unquoted.splitlines() if line.strip()][:50]
    for delimiter in "\t;|":
        found = sum(delimiter in line.strip() for line in lines)
        if 2 * found > len(lines) or found >= max(1, sum("," in line for line in lines)):
            return delimiter
    return ","


def _cells(rows: Iterable[Sequence[Any]]) -> list[list[Cell]]:
    """Give each cell its address and drop empty rows, stopping as soon as a limit is passed."""
    table: list[list[Cell]] = []
    count = 0
    for number, row in enumerate(rows, 1):
        if any(content is not None and str(content).strip() for content in row):
            count += len(row)
            if len(table) > MAX_AGENTS + _SPARE or len(row) > MAX_ITEMS + _SPARE or count > 1.1 * MAX_CELLS:
                raise ValueError(
                    f"the table is past the limit of {MAX_AGENTS:,} agents, {MAX_ITEMS:,} items "
                    f"and {MAX_CELLS:,} values"
                )
            table.append([Cell("" if x is None else x, number, column) for column, x in enumerate(row)])
    return table


def read_xlsx(content: bytes, options: Options) -> list[list[Cell]]:
    import openpyxl

    try:
        if unpacked_size(content) > 2 * MAX_BYTES:
            raise ValueError(f"the workbook unpacks to more than the limit of {2 * MAX_BYTES // 2**20} MB")
        results = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
        name = _choose_sheet(formulas, options)
        # A formula with no stored result keeps its text, so that it cannot pass for a blank.
        rows = _cells(
            [formula if result is None else result for result, formula in zip(*pair)]
            for pair in zip(_sheet_rows(results[name]), _sheet_rows(formulas[name]))
        )
    except ValueError:
        raise
    except Exception as error:  # A damaged workbook fails in zip, XML or openpyxl code, each in its own way.
        raise ValueError(f"this is not a readable xlsx workbook ({error})") from error
    width = max(map(len, rows), default=0)
    return [row + [Cell("", row[0].row, column) for column in range(len(row), width)] for row in rows]


def _sheet_rows(sheet: Any) -> Iterable[Sequence[Any]]:
    sheet.reset_dimensions()  # Some programs store a wrong size, which would cut the table short.
    return sheet.iter_rows(values_only=True)


def _choose_sheet(workbook: Any, options: Options) -> str:
    if options.sheet is not None:
        if options.sheet not in workbook.sheetnames:
            raise ValueError(f"there is no sheet {brief(options.sheet)}, only {brief(workbook.sheetnames)}")
        return options.sheet
    filled = [sheet.title for sheet in workbook.worksheets if _cells(islice(_sheet_rows(sheet), _SPARE))]
    if len(filled) > 1:
        raise ValueError(f"the workbook has {len(filled)} sheets with content; {settle('sheet', *filled[:5])}")
    return (filled or workbook.sheetnames)[0]


def write_delimited(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> bytes:
    """Write rows whose text went through `protect`. The byte-order mark tells Excel that this is UTF-8."""
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [numeral(x) if isinstance(x, Fraction) else x for x in row] for row in rows
    )
    return out.getvalue().encode("utf-8-sig")


def write_xlsx(rows: Iterable[Sequence[Any]]) -> bytes:
    import openpyxl

    def stored(x: Any) -> Any:
        """A cell keeps 15 digits of a number, so a longer one goes in as text."""
        if isinstance(x, str):
            return x
        return float(x) if exact(f"{float(x):.15g}") == x else numeral(x)

    workbook, out = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = workbook.create_sheet("values")
    for row in rows:
        sheet.append([stored(x) for x in row])
    workbook.save(out)
    return out.getvalue()
