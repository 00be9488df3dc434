"""`bidding benchmark`"""

import shlex
import sys
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import training
from agents import NAMES
from bidding_app import tables
from bidding_app.commands import _options as option
from bidding_app.console import note, progress, say, say_json, say_table
from bidding_env.exact import whole
from bidding_env.instance import numbered
from training.evaluation import task_named

_AGENTS = (
    f'Run folders, "module:Class", sb3:FILE.zip, or any of {", ".join(NAMES)}. Add +shield to shield one. '
    "A folder of runs named seed-N, as a sweep makes them, is one method with those seeds."
)
_TASKS = f"Any of {', '.join(training.TASKS)}. [default: all]"
_EXPLOIT = "Also train a fresh PPO against copies of each agent, in each --task or else in private."
_EXPLOIT_STEPS = 2_000_000


def benchmark(
    players: Annotated[list[str], typer.Argument(metavar="AGENT...", help=_AGENTS)],
    tasks: Annotated[list[str] | None, typer.Option("--task", metavar="NAME...", help=_TASKS)] = None,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="Score all the agents together, as the seeds of this method.")
    ] = None,
    split: Annotated[str, typer.Option(help="test to report on, or validation to tune and pick on.")] = "test",
    n_instances: Annotated[
        int | None, typer.Option(help="Play at most so many instances of each task, for a quick look.")
    ] = None,
    exploit: Annotated[bool, typer.Option("--exploit", help=_EXPLOIT)] = False,
    exploit_steps: Annotated[int, typer.Option(help="Rounds that this PPO learns from.")] = _EXPLOIT_STEPS,
    workers: option.Workers = 1,
    ray: option.Ray = None,
    out: Annotated[Path | None, typer.Option(help="The results as JSON. [default: a new file in runs/]")] = None,
    report: option.Report = None,
    as_json: option.Json = False,
) -> None:
    """Place agents between a tuned one-line rule (0) and a best response (1)."""
    option.check_output(out, [".json"], players)
    option.check_output(report, [".html"], players)
    whole(exploit_steps, "--exploit-steps", 1)
    if exploit_steps != _EXPLOIT_STEPS and not exploit:
        raise ValueError("--exploit-steps needs --exploit")
    exploit_tasks = []
    if exploit:
        exploit_tasks = _exploit_tasks(tasks)
    methods = _methods(players, method)
    stem = option.new_path("benchmark", ".json", ".html")
    out = out or stem.with_suffix(".json")
    report = report or stem.with_suffix(".html")

    # What a user's agent prints must not get into the results.
    with progress("Playing") as bar, redirect_stdout(sys.stderr):
        found = training.benchmark(
            methods, tasks or None, split=split, n_instances=n_instances, workers=workers, ray=ray, progress=bar
        )
    settings = {"--method": method, "--split": split, "--n-instances": n_instances}
    if exploit:
        settings["--exploit-steps"] = exploit_steps
    found = replace(found, command=_command(players, tasks, settings, exploit))
    found.save(out)  # Before any training, which takes minutes and may be interrupted.

    if exploit:
        exploits = _exploits(methods, exploit_tasks, exploit_steps, split)
        found = replace(found, exploits=tuple(exploits))
        found.save(out)

    if as_json:
        say_json(found.to_data())
    else:
        say(found.conclusion, "")
        say_table(tables.scores(found))
        if found.exploits:
            say_table(tables.exploits(found))

    from bidding_app.reports import write_benchmark

    write_benchmark(report, found)
    note(f"Wrote {report} and {out}")


def _methods(players: list[str], method: str | None) -> dict[str, list[str]]:
    """The seeds of each method, by its name."""
    if method is not None:
        return {method: [seed for player in players for seed in _seeds(player)]}
    methods: dict[str, list[str]] = {}
    for player in players:
        methods[numbered(player, methods)] = _seeds(player)
    return methods


def _seeds(player: str) -> list[str]:
    """The runs in one point's folder of a sweep. Any other agent is her own only seed."""
    if player in NAMES:
        return [player]
    runs = sorted(policy.parent for policy in Path(player).glob("seed-*/policy.npz"))
    return [str(run) for run in runs] or [player]


def _command(players: list[str], tasks: list[str] | None, settings: dict[str, Any], exploit: bool) -> str:
    """A command that gives the same results. Options that change none of them are left out."""
    words = ["bidding", "benchmark", *players]
    if tasks:
        words += ["--task", *tasks]
    if exploit:
        words.append("--exploit")
    for flag, value in settings.items():
        if value is not None:
            words += [flag, str(value)]
    return shlex.join(words)


def _exploit_tasks(tasks: list[str] | None) -> list[str]:
    """The tasks in which she can sit among her copies. In `duel` she has no rivals but the audit."""
    names = [name for name in dict.fromkeys(tasks or ["private"]) if not task_named(name).audited]
    if not names:
        raise ValueError("--exploit needs a task other than duel, whose audit already finds her worst case")
    return names


def _exploits(methods: dict[str, list[str]], tasks: list[str], steps: int, split: str) -> list[dict[str, Any]]:
    from training.learning import exploit

    players = dict.fromkeys(seed for seeds in methods.values() for seed in seeds)
    exploits = []
    for player in players:
        for task in tasks:
            with progress(f"Training against {player} in {task}") as bar, redirect_stdout(sys.stderr):
                result = exploit(player, task, steps=steps, split=split, progress=bar)
            exploits.append({"agent": player, "task": task, **result._asdict()})
    return exploits
