"""`bidding sweep`"""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

import training
from bidding_app.commands._options import Json, Ray, Workers, populations_shown
from bidding_app.commands._settings import SETTING_TYPES, takes_settings_but_seed
from bidding_app.console import Table, figure, progress, say_json, say_table
from bidding_env.exact import brief, one_of
from training.learning import Cell

_DEFAULT_SEEDS = (0, 1, 2)
_TRUTH_VALUES = {"true": True, "false": False}


@takes_settings_but_seed
def sweep(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for all runs. A rerun skips finished ones.")],
    grid: Annotated[
        list[str] | None, typer.Option(metavar="SETTING=A,B", help="Values to try; repeat it for more settings.")
    ] = None,
    seeds: Annotated[list[int] | None, typer.Option(metavar="N...", help="[default: 0 1 2]")] = None,
    workers: Workers = 1,
    ray: Ray = None,
    as_json: Json = False,
    *,
    settings: dict[str, Any],
) -> None:
    """Train a grid of settings and seeds, and compare them."""
    axes = _read_grid(grid or [])
    distributions = [settings.get("distribution"), *axes.get("distribution", [])]
    with populations_shown(distributions), progress("Training runs") as report:
        cells = training.sweep(
            out, axes, seeds or _DEFAULT_SEEDS, workers=workers, ray=ray, progress=report, **settings
        )
    if as_json:
        say_json({"points": [_as_data(cell) for cell in cells]})
        return
    header = ["folder", *axes, "score", "by seed"]
    caption = "The bidder's mean fraction of the APS on unseen instances, with a 95% interval over the seeds."
    say_table(Table(header, [_as_row(cell) for cell in cells], caption))


def _read_grid(grid: Sequence[str]) -> dict[str, list[Any]]:
    """The values to try for each setting, from words such as width=32,64."""
    axes = {}
    for axis in grid:
        name, equals_sign, listed = axis.partition("=")
        if not equals_sign:
            raise ValueError(f"--grid takes a setting and its values, such as width=32,64, not {brief(axis)}")
        name = name.strip().replace("-", "_")
        one_of(name, "a setting", SETTING_TYPES)
        if name in axes:
            raise ValueError("give each setting in one --grid, with commas between its values")
        kind = SETTING_TYPES[name]
        try:
            axes[name] = [_read_value(word.strip(), kind) for word in listed.split(",")]
        except (ValueError, KeyError):
            raise ValueError(f"{name} takes values of type {kind.__name__}, not {brief(listed)}") from None
    return axes


def _read_value(word: str, kind: type) -> Any:
    if word == "none":
        return None
    if kind is bool:
        return _TRUTH_VALUES[word.lower()]
    return kind(word)


def _as_data(cell: Cell) -> dict[str, Any]:
    return {
        "settings": cell.settings,
        "scores": cell.scores,
        "mean": cell.score.mean,
        "margin": cell.score.margin,
        "runs": [str(run.path) for run in cell.runs],
    }


def _as_row(cell: Cell) -> list[str]:
    folder = cell.runs[0].path.parent.name
    values = [_as_text(value) for value in cell.settings.values()]
    by_seed = " ".join(figure(score) for score in cell.scores)
    return [folder, *values, str(cell.score), by_seed]


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(value) or "none"
    return str(value)
