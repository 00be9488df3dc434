"""Choosing the reader or writer for a file."""

from pathlib import Path
from typing import Any

from bidding_env._exact import one_of
from bidding_env.instance import _json, _sheets, _table
from bidding_env.instance._instance import Instance, check_size
from bidding_env.instance._options import Options


def parse(content: bytes, name: str, **settings: Any) -> Instance:
    """Read an instance from a file's bytes. Every error begins with the file's name."""
    for setting in settings:
        one_of(setting, "an option", Options.__annotations__)
    options, suffix = Options(**settings), Path(name).suffix.lower()
    try:
        if content.startswith(b"PK\x03\x04") or suffix == ".xlsx":
            return _table.read(_sheets.read_xlsx(content, options), options)
        if content.startswith((b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
            raise ValueError("this is a binary .xls file or an archive; save it as xlsx or CSV")
        text = _sheets.decode(content, options)
        if suffix == ".instance":
            return _read_spliddit(text)
        if suffix == ".json" or (suffix not in (".csv", ".tsv") and text.lstrip().startswith(("{", "["))):
            return _json.read(text, options)
        rows, delimiter = _sheets.read_delimited(text)
        return _table.read(rows, options, point_is_decimal=delimiter == ",")
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from error


def serialise(instance: Instance, suffix: str) -> bytes:
    one_of(suffix, "the file's ending", [".json", ".csv", ".tsv", ".xlsx"])
    if suffix == ".json":
        return _json.write(instance).encode()
    rows = _table.write(instance)
    if suffix == ".xlsx":
        return _sheets.write_xlsx(rows)
    return _sheets.write_delimited(rows, "," if suffix == ".csv" else "\t")


def _read_spliddit(text: str) -> Instance:
    """A line `n m`, then n rows of m points, then the number of copies of each item."""
    lines = [line.split() for line in text.splitlines() if line.strip()]
    if not lines or len(lines[0]) != 2 or not all(word.isdecimal() for word in lines[0]):
        raise ValueError("the first line must give the numbers of agents and items")
    n, m = map(int, lines[0])
    check_size(n, m)
    if len(lines) != n + 2 or any(len(line) != m for line in lines[1:]):
        raise ValueError(f"the first line calls for {n} rows of {m} points, and then a row of {m} copy counts")
    if not all(word.isdecimal() for word in lines[-1]):
        raise ValueError("the last line must give each item's number of copies as a whole number")
    copies = [int(word) for word in lines[-1]]
    check_size(n, sum(copies))
    return Instance([[word for word, k in zip(row, copies) for _ in range(k)] for row in lines[1:-1]])
