"""The layout of a table: title, header, names, entitlements and values."""

import re
import warnings
from typing import Any

from bidding_env._exact import Exact, brief, show
from bidding_env.instance._cells import (
    ENTITLEMENT_HEADERS,
    ID_HEADER,
    NAME_HEADERS,
    TOTAL_LABELS,
    Cell,
    distinct_names,
    protect,
    read_numbers,
)
from bidding_env.instance._instance import Instance, check_size
from bidding_env.instance._options import Options, settle

Rows = list[list[Cell]]
_ITEM_HEADERS = {"item", "items", "asset", "assets", "good", "goods", "object", "objects", "chore", "chores"}
_REMARK_HEADERS = {"note", "notes", "comment", "comments", "remark", "remarks"}


def write(instance: Instance) -> list[list[Any]]:
    agents = zip(instance.agent_names, instance.entitlements, instance.values)
    header = ["name", "entitlement", *map(protect, instance.item_names)]
    return [header, *([protect(name), b, *row] for name, b, row in agents)]


def read(rows: Rows, options: Options, point_is_decimal: bool = False) -> Instance:
    body = _below_title(rows)
    table = _by_agent(_rectangle(body), options)
    header = table[0] if _has_header(table, options, titled=len(body) < len(rows)) else None
    table = table[1:] if header else table
    if not table:
        raise ValueError("there is a header but no row of values")
    names = _names_column(header, table, options)
    if names is not None:
        table = [row for row in table if not _is_dropped_total(row[names], options)]
    marked = [k for k, cell in enumerate(header or []) if cell.key.strip(" (%)") in ENTITLEMENT_HEADERS]
    if header and len(marked) > 1:
        raise ValueError(f"{header[marked[1]]} begins a second entitlement column; keep one")
    items = [k for k in range(len(header or table[0])) if k != names and k not in marked]
    if header:
        items = [k for k in items if not _is_dropped_total(header[k], options)]
        items = [k for k in items if not _is_remarks(header[k], [row[k] for row in table])]
        _warn_of_weights([header[k] for k in items if not marked])
    check_size(len(table), len(items))

    width = len(marked + items)
    numbers = read_numbers([row[k] for row in table for k in marked + items], options, point_is_decimal)
    parsed = [numbers[start : start + width] for start in range(0, len(numbers), width)]
    return Instance(
        [row[len(marked) :] for row in parsed],
        _entitlements([row[marked[0]] for row in table], [row[0] for row in parsed]) if marked else None,
        agent_names=None if names is None else distinct_names((row[names] for row in table), options),
        item_names=distinct_names((header[k] for k in items), options) if header else None,
    )


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell.text]


def _below_title(rows: Rows) -> Rows:
    """Skip leading lines of text that are too short to be the header."""
    if not rows:
        raise ValueError("the file is empty")
    width = max(len(_filled(row)) for row in rows)
    left = min(_filled(row)[0].column for row in rows)
    for index, row in enumerate(rows[:-1]):
        filled = _filled(row)
        lacks_only_the_corner = len(filled) == width - 1 and filled[0].column > left
        above_text = sum(not cell.is_numeric for cell in _filled(rows[index + 1])) > 1
        is_short = len(filled) < width and not lacks_only_the_corner and not filled[0].is_numeric
        if not is_short or (len(filled) > 1 and not above_text):
            return rows[index:]
    return rows[-1:]


def _rectangle(rows: Rows) -> Rows:
    """Drop empty columns, and refuse rows of unequal length."""
    used = sorted({cell.column for row in rows for cell in _filled(row)})
    width = max(k for k in used if k < len(rows[0])) + 1
    for row in rows:
        if len(row) < width or _filled(row)[-1].column >= width:
            raise ValueError(
                f"row {row[0].row} has {len(row)} cells and row {rows[0][0].row} has {len(rows[0])}; "
                "give each row one cell per column, and quote a cell that holds the delimiter"
            )
    return [[row[k] for k in used] for row in rows]


def _by_agent(table: Rows, options: Options) -> Rows:
    """Turn a table with a row for each item, which its corner often gives away."""
    corner = table[0][0]
    lists_items = corner.key in _ITEM_HEADERS and len(table) > 1 and not table[1][0].is_numeric
    if not options.rows and (lists_items or any(row[0].key in ENTITLEMENT_HEADERS for row in table[1:])):
        raise ValueError(f"the rows below {corner} look like items, not agents; {settle('rows')}")
    return list(map(list, zip(*table))) if options.rows == "items" else table


def _is_remarks(head: Cell, cells: list[Cell]) -> bool:
    if any(cell.is_numeric or re.search(r"\d|^[=#]", cell.text) for cell in cells):
        return False
    if remarks := len(_filled(cells)) > 1 or head.key in _REMARK_HEADERS:
        warnings.warn(f"the column under {head} ({head.text}) holds no numbers, and was left out", stacklevel=2)
    return remarks


def _counts_up(cells: list[Cell]) -> bool:
    if len(cells) < 3 or not all(cell.text.isdecimal() and len(cell.text) < 20 for cell in cells):
        return False
    return all(int(b.text) == int(a.text) + 1 for a, b in zip(cells, cells[1:]))


def _has_header(table: Rows, options: Options, titled: bool) -> bool:
    if options.first_row:
        return options.first_row == "header"
    first, *rest = table[0]
    if first.key in NAME_HEADERS or not first.text or any(cell.text and not cell.is_numeric for cell in rest):
        return True
    if not first.is_numeric and (not rest or (len(table) > 1 and table[1][0].is_numeric)):
        return True
    if titled or not first.is_numeric or _counts_up(table[0]):
        raise ValueError(f"row {first.row}, from {first}, may be a header or an agent; {settle('first_row')}")
    warnings.warn(f"row {first.row} was read as an agent, not a header; {settle('first_row')}", stacklevel=2)
    return False


def _names_column(header: list[Cell] | None, table: Rows, options: Options) -> int | None:
    if options.first_column:
        return 0 if options.first_column == "names" else None
    for k, cell in enumerate(header or []):
        if cell.key in NAME_HEADERS:
            return k
    column = [row[0] for row in table]
    numeric = [cell.is_numeric for cell in column if cell.text]
    if numeric and not any(numeric):
        return 0
    if header and header[0].key in ENTITLEMENT_HEADERS:
        return None
    if not all(numeric):
        odd = next(cell for cell in column if cell.text and not cell.is_numeric)
        raise ValueError(
            f"{odd} is {brief(odd.text)}, in a first column that also holds numbers; "
            f"correct it, or {settle('first_column')}"
        )
    if (header and ID_HEADER.fullmatch(header[0].key)) or _counts_up(column):
        raise ValueError(f"the numbers from {column[0]} down may be ids or values; {settle('first_column')}")
    return None


def _is_dropped_total(label: Cell, options: Options) -> bool:
    if label.key.rstrip(":") not in TOTAL_LABELS:
        return False
    if not options.totals:
        raise ValueError(f"{label} ({label.text}) looks like a sum, not an agent or item; {settle('totals')}")
    return options.totals == "drop"


def _warn_of_weights(items: list[Cell]) -> None:
    for cell in items:
        if cell.key in ("weight", "weights", "share", "budget") or cell.key.startswith("entitle"):
            warnings.warn(
                f"{cell} ({cell.text}) was read as an item; head the column 'entitlement' if it holds those",
                stacklevel=2,
            )


def _entitlements(cells: list[Cell], weights: list[Exact]) -> list[Exact]:
    parts = [cell for cell in cells if "%" in cell.text or "/" in cell.text]
    for cell, weight in zip(cells, weights):
        if weight <= 0:
            raise ValueError(f"{cell} gives the entitlement {show(weight)}; it must be above 0")
        if parts and cell not in parts and weight >= 1:
            raise ValueError(f"{parts[0]} is a part of the whole and {cell} is a weight; write them alike")
    if parts and sum(weights) != 1:
        warnings.warn(f"the entitlements sum to {show(sum(weights))} and were scaled to sum to 1", stacklevel=2)
    return weights
