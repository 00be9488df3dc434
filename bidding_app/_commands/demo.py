"""`bidding demo`"""

from pathlib import Path
from typing import Annotated

import typer

import agents
import training
from bidding_app import _tables
from bidding_app._commands import _options as option
from bidding_app._commands.tournament import as_data
from bidding_app._commands.train import summary, train_and_report
from bidding_app._console import note, progress, say, say_json, say_table
from bidding_env._exact import whole
from training._audits import robustness
from training._draws import draw
from training._run import is_vacant
from training._tasks import Runner


def demo(
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="[default: a new folder in runs/]")] = None,
    steps: Annotated[int, typer.Option(help="Rounds to learn from.")] = 500_000,
    n_instances: Annotated[
        int, typer.Option(help="Unseen instances for the tournament. The audit takes a third.")
    ] = 30,
    as_json: option.Json = False,
) -> None:
    """Train a bidder, hold a tournament, and audit the players."""
    if not is_vacant(out := out or option.new_path("demo")):
        raise ValueError(f"{out} is in use; choose a new folder")
    instances = draw([(3, 12, "dirichlet", [5, 3, 2])], whole(n_instances, "--n-instances", 1, 10_000), "demo")
    note("1 of 3: training a bidder against tps. The first run also compiles the engine.")
    run = train_and_report(out / "learner", steps=steps)
    note(summary(run))
    learner = agents.make(run)
    learner.name = "learner"

    note("2 of 3: a tournament against tps, on unseen instances of 3 agents and 12 items.")
    players = [learner, agents.shield(learner), "league", "minimax", "tps", "aps", "max-value", "naive"]
    with progress("Playing instances") as bar:
        played = training.tournament(players, instances, opponents="tps", progress=bar)
    from bidding_app._reports.pages import write_tournament

    write_tournament(out / "tournament.html", played, picture=out / "tournament.png")
    if not as_json:
        say("")
        say_table(_tables.standings(played))

    note("3 of 3: how badly can each be beaten?")
    with progress("Auditing") as bar:
        found = robustness(players, instances[: -(-n_instances // 3)], Runner(progress=bar))
    note(f"Wrote {out / 'tournament.png'}, tournament.html and the run folder {run.path}")
    if as_json:
        return say_json({"tournament": as_data(played), "robustness": found})
    say("")
    return say_table(_tables.robustness(found))
