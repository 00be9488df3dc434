"""Tables in plain text: CSV with any of the usual delimiters, and columns between spaces."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bidding_env.files.grid._cell import BEYOND, cell_of
from bidding_env.files.grid._grid import Grid, from_rows

_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?(?=[\r\n])', re.IGNORECASE)
_WIDE_GAP = re.compile(r" {2,}")
_RULE = re.compile(r":?-{3,}:?")
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_LINES = 50


def read(text: str) -> Grid:
    """Split a text into cells."""
    if declared := _DECLARED_DELIMITER.match(text):
        text = text[declared.end() :]
        delimiter = declared[1]
    else:
        delimiter = _delimiter(text)

    if delimiter == "  ":  # Columns that are lined up, whose cells may hold single spaces.
        text = "\n".join(_WIDE_GAP.sub("\t", line.strip()) for line in text.splitlines())
        delimiter = "\t"
    grid = from_rows(_rows(text, delimiter), padding=BEYOND)
    return replace(grid, delimiter=delimiter, point_is_decimal=delimiter in (",", " "))


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, Sequence[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for number, row in enumerate(reader, 1):
            if delimiter != "|" or not _is_markdown_rule(row):
                yield number, row
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} is not valid CSV: {error}") from error


def _is_markdown_rule(row: Sequence[str]) -> bool:
    return all(_RULE.fullmatch(cell.strip()) for cell in row if cell.strip())


def _delimiter(text: str) -> str:
    unquoted = re.sub(r'"[^"]*"', "x", text[:_SAMPLE_CHARACTERS])
    lines = [line.strip() for line in unquoted.splitlines() if line.strip()][:_SAMPLE_LINES]

    # The comma comes after the others, since it also stands inside the numbers of files that use them.
    with_comma = sum("," in line for line in lines)
    for delimiter in "\t;|":
        found = sum(delimiter in line for line in lines)
        if 2 * found > len(lines) or found >= max(1, with_comma):
            return delimiter

    if _splits_into_numbers(lines, _WIDE_GAP) and not _splits_evenly(lines):
        return "  "
    if _splits_into_numbers(lines, re.compile(" +")):
        return " "
    return ","


def _splits_into_numbers(lines: Sequence[str], gap: re.Pattern[str]) -> bool:
    """Whether the gaps cut most lines into a label and numbers, and leave no comma that could be the delimiter."""
    n_fitting = 0
    for line in lines:
        first, *rest = gap.split(line)
        has_stray_comma = any("," in word and not _is_number(word) for word in (first, *rest))
        if has_stray_comma and not rest:
            return False
        if rest and not has_stray_comma and all(map(_is_number, rest)):
            n_fitting += 1
    return n_fitting > 0 and 2 * n_fitting >= len(lines) and not _is_one_column(lines, gap)


def _is_one_column(lines: Sequence[str], gap: re.Pattern[str]) -> bool:
    """Whether a header of one word stands over numbers with spaces between their thousands, such as 1 200."""
    return not gap.search(lines[0]) and all(map(_is_number, lines[1:]))


def _splits_evenly(lines: Sequence[str]) -> bool:
    """Whether single spaces give every line as many cells."""
    return len({len(line.split()) for line in lines}) == 1


def _is_number(word: str) -> bool:
    return not word.endswith(",") and cell_of(word).is_numeric
