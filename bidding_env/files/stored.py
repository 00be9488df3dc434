"""The forms in which we store an instance: JSON with a stamp, and a table in CSV, TSV or xlsx.

A stored table has the header `name, entitlement, ITEM...`. How its names are escaped is part of the format, so nothing
here may depend on the word lists, which grow.
"""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bidding_env.exact import Exact, dump, exact, one_of
from bidding_env.instance import Instance
from bidding_env.storage import check_stamp, stamp

VERSION = 1
HEADER = ("name", "entitlement")
SHEET = "values"

_RESERVED = {
    *("name", "names", "agent", "agents", "person", "people", "heir", "heirs", "player", "players"),
    *("entitlement", "entitlements"),
    *("total", "totals", "sum", "grand total", "subtotal"),
    *("nan", "inf", "-inf", "infinity", "n/a", "#n/a"),
}
_FORMULA_STARTS = ("=", "+", "-", "@", "#")
_CURRENCY = r"(?:US|R|A|C)?[$€£¥₹₪₩₽₺]|USD|EUR|GBP|CHF|JPY|CAD|AUD|kr\.?|zł"
_LIKE_A_NUMBER = re.compile(
    rf"[+-]? ?(?:{_CURRENCY})? ?-?[.,]?\d[\d.,' ]*?(?:e[+-]?\d+| ?/ ?\d+)? ?(?:%|{_CURRENCY})?", re.IGNORECASE
)
_MIXED_NUMBER = re.compile(r"\d[¼-¾⅐-⅞²³¹]|\d \d+ ?/")
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "’": "'", "⁄": "/", "\u200b": None, "\ufeff": None})


def to_data(instance: Instance) -> dict[str, Any]:
    """An instance as JSON data, in the stored format `instance`."""
    return {
        **stamp("instance", VERSION),
        "agents": list(instance.agent_names),
        "items": list(instance.item_names),
        "entitlements": [dump(entitlement) for entitlement in instance.entitlements],
        "values": [[dump(value) for value in row] for row in instance.values],
    }


def from_data(data: Any) -> Instance:
    """The inverse of `to_data`."""
    check_stamp(data, "instance", VERSION)
    for key in ("agents", "items", "entitlements", "values"):
        if data.get(key) is None:
            raise ValueError(f"the instance lacks the key {key!r}")
    return Instance(data["values"], data["entitlements"], agent_names=data["agents"], item_names=data["items"])


def serialise(instance: Instance, ending: str) -> bytes:
    """The content of a file with this ending that holds the instance."""
    one_of(ending, "the file's ending", [".json", ".csv", ".tsv", ".xlsx"])
    if ending == ".json":
        return _write_json(instance)
    rows = _rows(instance)
    if ending == ".xlsx":
        return _write_xlsx(rows)
    if ending == ".tsv":
        return write_delimited(rows, "\t")
    return write_delimited(rows)


def _write_json(instance: Instance) -> bytes:
    """A line for each key."""
    lines = [f' "{key}": {json.dumps(part, ensure_ascii=False)}' for key, part in to_data(instance).items()]
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    return text.encode()


def _rows(instance: Instance) -> list[list[Any]]:
    rows: list[list[Any]] = [[*HEADER, *map(protect, instance.item_names)]]
    for name, entitlement, values in zip(instance.agent_names, instance.entitlements, instance.values):
        rows.append([protect(name), entitlement, *values])
    return rows


def write_delimited(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> bytes:
    """Write rows whose text went through `protect`. The byte-order mark tells Excel that this is UTF-8."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        writer.writerow([numeral(cell) if isinstance(cell, Fraction) else cell for cell in row])
    return out.getvalue().encode("utf-8-sig")


def _write_xlsx(rows: Iterable[Sequence[Any]]) -> bytes:
    import openpyxl

    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet(SHEET)
    for row in rows:
        sheet.append([_workbook_cell(cell) for cell in row])
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def _workbook_cell(content: str | Exact) -> str | float:
    """A cell keeps 15 digits of a number, so a longer one goes in as text."""
    if isinstance(content, str):
        return content
    if exact(f"{float(content):.15g}") == content:
        return float(content)
    return numeral(content)


def numeral(number: Exact) -> str:
    """Write a number exactly, in a form that has one reading."""
    decimal = Decimal(number.numerator) / number.denominator
    if decimal != number:
        return str(number)
    text = format(decimal, "f")
    if re.search(r"\.\d{3}$", text):  # Much of Europe reads 1.234 as a whole number, but not 1.2340.
        return text + "0"
    return text


def protect(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run, or would not keep as the text that it is."""
    if needs_protection(name):
        return "'" + name
    return name


def is_protected(text: str) -> bool:
    """Whether the text is a name with the apostrophe that `protect` gives it."""
    return text.startswith("'") and needs_protection(text[1:])


def tidy(text: str) -> str:
    """The text with single spaces between its words, and each accent in one piece with its letter."""
    words = text.replace("\u200b", "").split()
    return unicodedata.normalize("NFC", " ".join(words))


def needs_protection(name: str) -> bool:
    """Whether `protect` changes this name."""
    name = name.lstrip("'")
    if name.startswith(_FORMULA_STARTS) or name != tidy(name):
        return True
    return name.casefold() in _RESERVED or _is_like_a_number(name)


def _is_like_a_number(name: str) -> bool:
    if len(name) > 900 or _MIXED_NUMBER.search(name):
        return False
    text = unicodedata.normalize("NFKC", name).translate(_SPELLINGS).removeprefix("'")
    text = re.sub(r"^\((.*)\)$", r"-\1", text)
    return _LIKE_A_NUMBER.fullmatch(text) is not None
