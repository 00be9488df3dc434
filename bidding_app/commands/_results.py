"""What `bidding shares` and `bidding allocate` have in common: how shares are found, and the files for programs."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from bidding_app.console import progress
from bidding_env import storage
from bidding_env.allocation import LABELS, SeatShares, ShareFinder
from bidding_env.exact import dump
from bidding_env.files import protect, write_delimited
from bidding_env.shares import Bounds

_SHARES = f"Any of {', '.join(LABELS)}; repeat it for more. [default: those that are quick at this size]"
Shares: TypeAlias = Annotated[list[str] | None, typer.Option("--share", help=_SHARES)]
UnitDemand: TypeAlias = Annotated[bool, typer.Option("--unit-demand", help="A bundle is worth its best item.")]

ENDINGS = (".json", ".csv")
FIRST_COLUMNS = ("agent", "entitlement")


def find_shares(finder: ShareFinder, time_limit: float | None) -> list[SeatShares]:
    """Give each share the time limit. With none, all shares have a minute together, the easy ones first."""
    with progress("Finding shares") as bar:
        if time_limit is None:
            return finder.easy_first(progress=bar)
        return finder.with_seconds_each(time_limit, bar)


def as_data(bounds: Bounds) -> dict[str, Any]:
    return {"lower": dump(bounds.lower), "upper": dump(bounds.upper), "exact": bounds.exact}


def shares_as_data(shares: dict[str, Bounds]) -> dict[str, Any]:
    return {name: as_data(bounds) for name, bounds in shares.items()}


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    lines = [list(header)]
    for row in rows:
        lines.append([_cell(content) for content in row])
    storage.write(path, write_delimited(lines))


def _cell(content: Any) -> Any:
    """A spreadsheet would take the exact 1/3 for a date, so CSV holds decimals. JSON has the exact numbers."""
    if isinstance(content, Bounds) and content.exact:
        content = content.lower
    if content is None or isinstance(content, int):
        return content
    if isinstance(content, str | Bounds):
        return protect(str(content))
    return float(content)
