"""What `bidding shares` and `bidding allocate` have in common: which shares to show, and the files they write."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from bidding_env import Instance, _storage
from bidding_env._exact import dump
from bidding_env.allocation._fairness import LABELS
from bidding_env.instance._cells import protect
from bidding_env.instance._sheets import write_delimited
from bidding_env.shares import Bounds

_SHARES = f"Any of {', '.join(LABELS)}; repeat it for more. [default: those that are quick at this size]"
Shares: TypeAlias = Annotated[list[str] | None, typer.Option("--share", help=_SHARES)]
TimeLimit: TypeAlias = Annotated[
    float | None,
    typer.Option(help="Seconds for each hard share, which is then an interval. [default: a minute in all]"),
]
Out: TypeAlias = Annotated[Path | None, typer.Option(help="Also write the result to this .json or .csv file.")]
UnitDemand: TypeAlias = Annotated[bool, typer.Option("--unit-demand", help="A bundle is worth its best item.")]
ENDINGS = (".json", ".csv")


def seconds_each(instance: Instance, names: Sequence[str], time_limit: float | None) -> float:
    hard = len(set(names) - {"proportional", "tps"})
    return max(0.1, min(10, 60 / max(1, instance.n_agents * hard))) if time_limit is None else time_limit


def as_data(bounds: Bounds) -> dict[str, Any]:
    return {"lower": dump(bounds.lower), "upper": dump(bounds.upper), "exact": bounds.exact}


def write(path: Path, data: Any, rows: Iterable[Sequence[Any]]) -> None:
    if path.suffix.lower() == ".json":
        return _storage.write_json(path, data)
    cells = ([_cell(content) for content in row] for row in rows)
    return _storage.write(path, write_delimited(cells))


def _cell(content: Any) -> Any:
    """A spreadsheet would take the exact 1/3 for a date, so CSV holds decimals. JSON has the exact numbers."""
    if isinstance(content, Bounds):
        content = content.lower if content.exact else str(content)
    if isinstance(content, str):
        return content if content in ("agent", "entitlement") else protect(content)
    return content if content is None or isinstance(content, int) else float(content)
