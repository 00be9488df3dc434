"""`bidding replay`, and the telling of a round, which `bidding play` shares."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from agents._play import bare_reason
from bidding_app._commands._options import Json
from bidding_app._console import Table, say, say_json, say_table
from bidding_env import Instance, Record
from bidding_env._exact import show
from bidding_env.game import Round


def replay(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A record from bidding play or bidding audit.")],
    whole: Annotated[bool, typer.Option("--all", help="Do not wait for Enter between rounds.")] = False,
    as_json: Json = False,
) -> None:
    """Step through a recorded game."""
    record = Record.load(file)
    if as_json:
        return say_json(record.to_data())
    game, waits = record.game, not whole and sys.stdin.isatty()
    instance = game.instance
    rows = [[item, *(show(row[k]) for row in instance.values)] for k, item in enumerate(instance.item_names)]
    say_table(Table(["values", *instance.agent_names], rows))
    for number, (before, played) in enumerate(zip(game.positions(), game.history)):
        try:
            if waits and input("Enter for the next round, q to quit: ").strip().lower() in ("q", "quit"):
                return None
        except EOFError:
            waits = False
        budgets = ", ".join(f"{name} {show(budget)}" for name, budget in zip(instance.agent_names, before.budgets))
        say(f"Round {number + 1}. Budgets: {budgets}")
        say(*bids_told(instance, played, record.reasons[number] if number < len(record.reasons) else ()))
        say(selection_told(instance, played), "")
    rows = [
        [name, "".join(record.players[k : k + 1]), show(game.value(k)), _listed(instance, game.bundles[k])]
        for k, name in enumerate(instance.agent_names)
    ]
    caption = str(record.notes.get("searched", "")) if game.over else "The game was stopped before its end."
    return say_table(Table(["agent", "played by", "value", "items"], rows, caption, words=(0, 1, 3)))


def bids_told(instance: Instance, played: Round, reasons: Sequence[str]) -> list[str]:
    lines = []
    for seat, (name, bid) in enumerate(zip(instance.agent_names, played.bids)):
        why = "".join(reasons[seat : seat + 1])
        lines.append(f"  {name} bids {show(bid)}" + ("." if why in ("", bare_reason(bid)) else f': "{why}"'))
    return lines


def selection_told(instance: Instance, played: Round) -> str:
    tie = "wins the tie and " * (played.bids.count(played.price) > 1)
    name, each = instance.agent_names[played.winner], " each" * (len(played.items) > 1)
    return f"  {name} {tie}takes {_listed(instance, played.items)} for {show(played.price)}{each}."


def _listed(instance: Instance, items: Sequence[int]) -> str:
    return ", ".join(instance.item_names[item] for item in items) or "nothing"
