"""A run's log.csv: a row of numbers for each checkpoint."""

import contextlib
import csv
import io
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

from bidding_env import storage

Row: TypeAlias = dict[str, Any]
"""A number for each column, or None where there is none, as for the mean of no games."""

_LOG = "log.csv"
_STAND_IN = "log-latest.csv"
"""Takes the rows while log.csv cannot be replaced, as on Windows while Excel has it open."""


def write_log(folder: Path, rows: Sequence[Row]) -> None:
    """Replace the log. A file that another program holds open costs a warning, and never the training."""
    text = _as_csv(rows)
    try:
        storage.write(folder / _LOG, text)
    except storage.FileInUseError as error:
        warnings.warn(f"{error}. Until it is closed, the rows go to {_STAND_IN} beside it", stacklevel=1)
        with contextlib.suppress(storage.FileInUseError):
            storage.write(folder / _STAND_IN, text)
        return
    with contextlib.suppress(OSError):
        (folder / _STAND_IN).unlink()


def read_log(folder: Path) -> list[Row]:
    """The rows so far. A log only grows, so of two copies the longer is the newer."""
    paths = [folder / _LOG, folder / _STAND_IN]
    copies = [_read(path) for path in paths if path.exists()]
    return max(copies, key=len, default=[])


def _as_csv(rows: Sequence[Row]) -> str:
    # A resumed run may log more columns than its first rows have.
    columns = dict.fromkeys(column for row in rows for column in row)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(columns))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _read(path: Path) -> list[Row]:
    try:
        text = storage.read(path).decode("utf-8-sig")  # Excel adds a byte-order mark when it saves.
        rows = csv.DictReader(io.StringIO(text))
        return [{column: _number(cell) for column, cell in row.items()} for row in rows]
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path} is damaged ({error}); resuming the run writes it again") from error


def _number(cell: str) -> float | None:
    if cell == "":
        return None
    return float(cell)
