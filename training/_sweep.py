"""Training a grid of settings and seeds, and judging every run on the same unseen instances."""

import json
import tempfile
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import agents
from agents._registry import name_of
from bidding_env import _storage
from bidding_env._exact import brief
from training._run import Run, is_vacant, settings_for
from training._settings import Settings
from training._statistics import Estimate, estimate
from training._tasks import Progress, Runner, silent
from training._tournament import tournament
from training._train import train

VERSION = 1
MAX_RUNS = 10_000
_JUDGED_ON = 50


class Cell(NamedTuple):
    """One point of the grid."""

    settings: dict[str, Any]
    runs: tuple[Run, ...]
    scores: tuple[float, ...]
    """For each seed, the bidder's mean fraction of the APS. For an adversary that is his target's."""
    score: Estimate


def sweep(
    out: _storage.PathLike,
    grid: Mapping[str, Sequence[Any]] = {},
    seeds: Sequence[int] = (0, 1, 2),
    *,
    workers: int = 1,
    ray: str | None = None,
    progress: Progress = silent,
    **fixed: Any,
) -> list[Cell]:
    """Train each combination in `grid` with each seed, in folders under `out`. A rerun skips what is finished."""
    folder, runner = Path(out), Runner(workers, ray, progress)
    points = _points(grid, seeds, fixed)
    plans = [fixed | point | {"seed": seed} for point in points for seed in seeds]
    for plan in plans:
        for opponent in Settings.of(plan).opponents:
            agents.make(opponent)
    paths = [folder / f"point-{k}" / f"seed-{seed}" for k in range(len(points)) for seed in seeds]
    if not is_vacant(folder) and not (folder / "sweep.json").exists():
        raise ValueError(f"{folder} exists and is not a sweep folder; choose another")
    scores = {k: _saved_score(path, plan) for k, (path, plan) in enumerate(zip(paths, plans))}
    described = [{name: Settings.of(fixed | point).to_data()[name] for name in point} for point in points]
    _storage.write_json(folder / "sweep.json", {**_storage.stamp("sweep", VERSION), "points": described})

    def keep(k: int, result: tuple[float, dict[str, bytes]]) -> None:
        scores[k], files = result
        for name, content in sorted(files.items(), key=lambda file: file[0] != "run.json"):
            _storage.write(paths[k] / name, content)
        score = {**_storage.stamp("score", VERSION), "score": scores[k], "settings": Run(paths[k]).settings.to_data()}
        _storage.write_json(paths[k] / "score.json", score)

    todo = {k: (None if ray else paths[k].resolve(), plans[k]) for k, score in scores.items() if score is None}
    runner.run(_train_and_judge, todo, keep, len(plans))
    cells = []
    for k, point in enumerate(described):
        own = range(k * len(seeds), (k + 1) * len(seeds))
        found = tuple(scores[run] or 0.0 for run in own)
        cells.append(Cell(point, tuple(Run(paths[run]) for run in own), found, estimate(found)))
    return cells


def _points(grid: Mapping[str, Sequence[Any]], seeds: Sequence[int], fixed: dict[str, Any]) -> list[dict[str, Any]]:
    size = 1
    for name, choices in [*grid.items(), ("seeds", seeds)]:
        if isinstance(choices, str) or not isinstance(choices, Sequence) or not choices:
            raise ValueError(f"{name} needs a list of values, not {brief(choices)}")
        if (size := size * len(choices)) > MAX_RUNS:
            raise ValueError(f"the sweep is past the limit of {MAX_RUNS:,} runs")
    if "seed" in {*grid, *fixed} or len(set(seeds)) < len(seeds):
        raise ValueError("give each seed once, in seeds")
    return [dict(zip(grid, choice)) for choice in product(*grid.values())]


def _saved_score(path: Path, plan: dict[str, Any]) -> float | None:
    wanted = settings_for(path, Settings.of(plan).__dict__, resume=True, overwrite=False).to_data()
    try:
        data = json.loads(_storage.read(path / "score.json"))
        _storage.check_stamp(data, "score", VERSION)
        return float(data["score"]) if Settings.of(data["settings"]).to_data() == wanted else None
    except (ValueError, KeyError, TypeError):
        return None


def _train_and_judge(path: Path | None, plan: dict[str, Any]) -> tuple[float, dict[str, bytes]]:
    """With no path the run is trained in a scratch folder and sent back, so Ray needs no shared disk."""
    if path is None:
        with tempfile.TemporaryDirectory() as scratch:
            score, _ = _train_and_judge(run := Path(scratch, "run"), plan)
            return score, {str(file.relative_to(run)): file.read_bytes() for file in run.rglob("[!.]*.*")}
    train(path, resume=True, **plan)
    settings, learner = Settings.of(plan), agents.make(path)
    sides = [learner], list(settings.opponents)
    players, opponents = sides[::-1] if settings.role == "adversary" else sides
    played = tournament(
        players, settings.unseen(_JUDGED_ON, "sweep"), opponents=opponents, tolerance=settings.tolerance
    )
    fractions = [fraction for name in played.agents for fraction in played.fractions(name).tolist()]
    if not fractions:
        raise ValueError(f"{name_of(path)} cannot be judged, since every APS is 0; use more items")
    return sum(fractions) / len(fractions), {}
