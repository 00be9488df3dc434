"""`bidding tournament`"""

from pathlib import Path
from typing import Annotated, Any

import typer

import training
from agents import NAMES
from bidding_app._commands import _options as option
from bidding_app._console import note, progress, say_json, say_table
from bidding_app._tables import head_to_head, standings
from bidding_env import Instance
from bidding_env._exact import dump, whole
from training._draws import draw, read_draw

_AGENTS = f'Run folders, "module:Class", or any of {", ".join(NAMES)}. Add +shield to shield one.'


@option.reads_files
def tournament(
    players: Annotated[list[str], typer.Argument(metavar="AGENT...", help=_AGENTS)],
    instances: Annotated[
        list[str] | None, typer.Option(metavar="FILE...", help="Files, folders or examples. [default: random ones]")
    ] = None,
    opponents: Annotated[
        list[str] | None, typer.Option(help="Who fills the other seats. [default: each agent]")
    ] = None,
    n_instances: Annotated[int | None, typer.Option(help="Random instances to draw. [default: 50]")] = None,
    n_agents: Annotated[int | None, typer.Option(help="[default: 3]")] = None,
    n_items: Annotated[int | None, typer.Option(help="[default: 12]")] = None,
    distribution: Annotated[str | None, typer.Option(help="As in bidding train. [default: dirichlet]")] = None,
    entitlements: Annotated[str | None, typer.Option(help="equal, random, or such as 5:3:2. [default: random]")] = None,
    seed: option.Seed = 0,
    ties: option.Ties = "random",
    tolerance: option.Tolerance = None,
    workers: option.Workers = 1,
    ray: option.Ray = None,
    report: option.Report = None,
    as_json: option.Json = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Play agents against each other, in every seat."""
    option.check_output(report, [".html"])
    random = n_agents, n_items, distribution, entitlements
    if instances and any(given is not None for given in (n_instances, *random)):
        raise ValueError("give either --instances, or the options that draw random ones")
    if instances:
        games = [instance for name in instances for instance in _load(name, reading)]
    else:
        count = whole(50 if n_instances is None else n_instances, "--n-instances", 1, 100_000)
        games = draw([read_draw(*random)], count, f"tournament {seed}")
    rules: dict[str, Any] = {"opponents": opponents or None, "seed": seed, "ties": ties, "tolerance": tolerance}
    with progress("Playing instances") as bar:
        played = training.tournament(players, games, **rules, workers=workers, ray=ray, progress=bar)
    if as_json:
        say_json(as_data(played))
    else:
        say_table(standings(played))
        if len(played.opponents) > 1:
            say_table(head_to_head(played))
    from bidding_app._reports.pages import write_tournament

    write_tournament(report := report or option.new_path("tournament", ".html").with_suffix(".html"), played)
    note(f"Wrote {report}")


def _load(name: str, reading: dict[str, Any]) -> list[Instance]:
    if not Path(name).is_dir():
        return [option.load(name, reading)]
    endings = (".csv", ".tsv", ".xlsx", ".json", ".instance")
    if not (files := sorted(path for path in Path(name).iterdir() if path.suffix.lower() in endings)):
        raise ValueError(f"the folder {name} holds no file that ends in {', '.join(endings)}")
    return [Instance.load(path, **reading) for path in files]


def as_data(played: training.Tournament) -> dict[str, Any]:
    rows = []
    for standing in map(played.standing, played.agents):
        estimates = {name: each and each._asdict() for name in ("mean", "lead") for each in [getattr(standing, name)]}
        rows.append(standing._asdict() | estimates)
    exact = ("value", "aps", "promise")
    games = [game._asdict() | {name: dump(getattr(game, name)) for name in exact} for game in played.results]
    return {"baseline": played.baseline, "standings": rows, "games": games}
