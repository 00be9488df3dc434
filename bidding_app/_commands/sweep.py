"""`bidding sweep`"""

from pathlib import Path
from typing import Annotated, Any

import typer

import training
from bidding_app._commands._options import SETTING_TYPES, Json, Ray, Workers, takes_settings_but_seed
from bidding_app._console import Table, figure, progress, say_json, say_table
from bidding_env._exact import brief, one_of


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
    axes = dict(map(_axis, grid or []))
    if len(axes) < len(grid or []):
        raise ValueError("give each setting in one --grid, with commas between its values")
    with progress("Training runs") as report:
        cells = training.sweep(out, axes, seeds or (0, 1, 2), workers=workers, ray=ray, progress=report, **settings)
    if as_json:
        runs = [[str(run.path) for run in cell.runs] for cell in cells]
        found = [{"settings": cell.settings, "scores": cell.scores, **cell.score._asdict()} for cell in cells]
        return say_json({"points": [point | {"runs": paths} for point, paths in zip(found, runs)]})
    rows = [
        [
            cell.runs[0].path.parent.name,
            *(", ".join(value) if isinstance(value, list) else str(value) for value in cell.settings.values()),
            str(cell.score),
            " ".join(map(figure, cell.scores)),
        ]
        for cell in cells
    ]
    caption = "The bidder's mean fraction of the APS on unseen instances, with a 95% interval over the seeds."
    return say_table(Table(["folder", *axes, "score", "by seed"], rows, caption))


def _axis(given: str) -> tuple[str, list[Any]]:
    name, equals, listed = given.partition("=")
    if not equals:
        raise ValueError(f"--grid takes a setting and its values, such as width=32,64, not {brief(given)}")
    one_of(name := name.strip().replace("-", "_"), "a setting", SETTING_TYPES)
    kind, words = SETTING_TYPES[name], [word.strip() for word in listed.split(",")]
    try:
        read = (lambda word: {"true": True, "false": False}[word.lower()]) if kind is bool else kind
        return name, [None if word == "none" else read(word) for word in words]
    except (ValueError, KeyError):
        raise ValueError(f"{name} takes values of type {kind.__name__}, not {brief(listed)}") from None
