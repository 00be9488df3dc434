"""`bidding train`"""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

import training
from bidding_app._commands._options import Json, takes_settings
from bidding_app._console import note, progress, say, say_json


@takes_settings
def train(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The run folder.")],
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the last checkpoint.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the run in that folder.")] = False,
    as_json: Json = False,
    *,
    settings: dict[str, Any],
) -> None:
    """Train a bidder, an adversary or a league with PPO."""
    run = train_and_report(out, resume=resume, overwrite=overwrite, **settings)
    if as_json:
        return say_json({"run": str(out), "settings": run.settings.to_data(), "log": run.log})
    return say(summary(run), f"The policy, log.csv, curve.png and report.html are in {out}.")


def train_and_report(out: Path, **options: Any) -> training.Run:
    try:
        with progress("Training") as report:
            run = training.train(out, progress=report, **options)
    except KeyboardInterrupt:
        if (out / "run.json").exists():
            note(f"Stopped. To go on: bidding train --out {shlex.quote(str(out))} --resume")
        raise
    from bidding_app._reports.pages import write_run

    write_run(run)
    return run


def summary(run: training.Run) -> str:
    last = run.log[-1]
    if run.settings.role == "league":
        best = max(reversed(run.log), key=lambda row: row["worst_case"])
        return (
            f"The best bidder is that of generation {best['generation']:.0f}. Her mean audited worst case is "
            f"{best['worst_case']:.3f} of the game's value, and that of tps is {best['tps_worst_case']:.3f}."
        )
    who = "the bidder" if run.settings.role == "bidder" else "the adversary's target"
    shield = f" The shield changed {last['shield_rate']:.1%} of her moves." if "shield_rate" in last else ""
    return (
        f"Trained for {last['steps']:,.0f} steps in {last['seconds']:.0f} s. "
        f"In the last training games {who} got a median {last['median']:.3f} of her APS.{shield}"
    )
