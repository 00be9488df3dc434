"""`bidding audit`"""

from pathlib import Path
from typing import Annotated, Any

import typer

import agents
from agents._audit.search import BUDGET
from bidding_app import _tables
from bidding_app._commands import _options as option
from bidding_app._commands._results import as_data
from bidding_app._console import note, progress, say, say_json, say_table
from bidding_env import Game
from bidding_env._exact import dump, show
from training import _audits
from training._tasks import Runner


@option.reads_files
def audit(
    agent: Annotated[str, typer.Argument(metavar="AGENT", help='A name, a run folder or "module:Class".')],
    file: Annotated[str | None, typer.Argument(metavar="[FILE]", help="A file or an example.")] = None,
    seat: Annotated[str | None, typer.Option(help="An agent's name or number. [default: every seat]")] = None,
    search: Annotated[bool, typer.Option("--search", help="Hunt for her lowest fraction of the APS.")] = False,
    tries: Annotated[int, typer.Option(help="Instances that --search tries.")] = 600,
    overpay: Annotated[bool, typer.Option("--overpay", help="The opponent may also bid above her.")] = False,
    any_selection: Annotated[bool, typer.Option("--any-selection", help="He may take any items.")] = False,
    budget: Annotated[int, typer.Option(help="The most positions to visit in one search.")] = BUDGET,
    seed: option.Seed = 0,
    workers: option.Workers = 1,
    ray: option.Ray = None,
    record: Annotated[Path | None, typer.Option(help="The worst play. [default: a new file in runs/]")] = None,
    report: option.Report = None,
    as_json: option.Json = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Find how badly an agent can be beaten."""
    if file is None and not search:
        raise ValueError("give a FILE to audit her on, or --search to hunt for a bad one")
    option.check_output(record, [".json"], [file])
    option.check_output(report, [".html"], [file])
    player, names, found = agents.make(agent), [], []
    replies = {"overpay": overpay, "any_selection": any_selection, "budget": budget}
    if file is not None:
        instance = Game.start(option.load(file, reading)).instance
        seats = range(instance.n_agents) if seat is None else [option.seat_of(instance, seat)]
        with progress("Auditing seats") as bar:
            places = [(instance, each) for each in seats]
            found += _audits.audit_seats(player, places, Runner(workers, ray, bar), seed=seed, **replies)
        names += [instance.agent_names[each] for each in seats]
    if search:
        with progress("Hunting") as bar:
            found.append(_audits.hunt(player, tries, seed, Runner(workers, ray, bar), **replies))
        names.append("search")

    worst = min(found, key=lambda each: (each.of_aps is None, each.of_aps or 0))
    stem = option.new_path("audit", ".json", ".html")
    record, report = record or stem.with_suffix(".json"), report or stem.with_suffix(".html")
    if as_json:
        seats_found = [{"seat": name, **_as_data(each)} for name, each in zip(names, found)]
        say_json({"agent": agent, "seats": seats_found, "record": str(record), "report": str(report)})
    else:
        say_table(_tables.findings(names, found))
        if search:
            hunted = found[-1].record.game.instance
            values, b = ", ".join(map(show, hunted.values[0])), hunted.entitlements[0]
            say(f"The lowest of {tries:,} tries has values {values} at entitlement {b}. A lower one may exist.", "")
        say(f"The worst play ({names[found.index(worst)]}):")
        say_table(_tables.rounds(worst.record))
    from bidding_app._reports.pages import write_audit

    worst.record.save(record)
    write_audit(report, agent, names, found, worst)
    note(f"Wrote {report} and {record}, which bidding replay steps through")


def _as_data(found: _audits.Finding) -> dict[str, Any]:
    instance = found.record.game.instance
    return {
        "values": list(map(dump, instance.values[0])),
        "entitlement": dump(instance.entitlements[0]),
        "worst": dump(found.worst),
        "aps": as_data(found.aps),
        "promise": None if found.promise is None else dump(found.promise),
        "game_value": as_data(found.game_value),
        "exact": found.exact,
        "searched": found.searched,
    }
