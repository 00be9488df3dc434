"""`bidding play`"""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bidding_app._commands import _options as option
from bidding_app._commands.replay import bids_told, selection_told
from bidding_app._console import Table, figure, say, say_table
from bidding_env import View
from bidding_env._exact import brief, show

if TYPE_CHECKING:
    from bidding_app._match import Match

_HELP = (
    "The highest bidder takes items, and pays her bid for each. All budgets together start at 1.",
    "Bid an amount (0.25, 1/4 and 25% are the same) or all. You can also type hint, undo, help or quit.",
)


@option.reads_files
def play(
    file: option.File = "estate",
    seat: Annotated[str, typer.Option(help="Your agent's name or number.")] = "0",
    opponents: Annotated[list[str] | None, typer.Option(help="Repeat it for each other seat. [default: aps]")] = None,
    seed: option.Seed = 0,
    ties: option.Ties = "random",
    record: Annotated[Path | None, typer.Option(help="The game's record. [default: a new file in runs/]")] = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Play the game in the terminal."""
    from bidding_app._match import Match

    option.check_output(record or Path("runs", "game.json"), [".json"], [file])
    instance = option.load(file, reading)
    line = [Match.start(instance, option.seat_of(instance, seat), opponents or ["aps"], seed, ties)]
    me, aps = line[0].seat, line[0].aps(line[0].seat)
    say(f"You are {instance.agent_names[me]}, and your AnyPrice share (APS) is {show(aps)}.", *_HELP)
    try:
        while not line[-1].game.over and _turn(line):
            pass
        if line[-1].game.over:
            _show_end(line[-1])
    except EOFError:
        say("")
    finally:
        line[-1].record.save(record := record or option.new_path("game", ".json").with_suffix(".json"))
        say("", f"Saved the game in {record}, which bidding replay steps through.")


def _turn(line: list["Match"]) -> bool:
    """Ask until she moves or undoes, and change `line` to suit. False if she quits."""
    match, view = line[-1], line[-1].view
    if view.price is None:
        _show_position(match)
    choose = f"Take up to {view.affordable} at {show(view.price)} each (Enter for your best)" if view.affordable else ""
    while (word := (text := input(f"{choose or 'Your bid'}: ").strip()).lower()) not in ("quit", "exit"):
        if word == "undo" and len(line) > 1:
            line.pop()
            while line[-1].game.pending:
                line.pop()
            return True
        if word in ("undo", "help", "?"):
            say(*(["There is nothing to undo."] if word == "undo" else _HELP))
        elif word == "hint":
            _show_hint(match)
        else:
            try:
                line.append(match.select(_items(text, view)) if choose else match.bid(text))
            except ValueError as error:
                say(f"Not so: {error}.")
                continue
            _show_move(line[-1], with_bids=not choose)
            return True
    return False


def _items(text: str, view: View) -> list[int]:
    """Items by name, or by their number in the list."""
    known = {str(item + 1): item for item in view.remaining}
    known |= {
        view.item_names[item].casefold(): item for item in view.remaining if not view.item_names[item].isdecimal()
    }
    if not text or (text.lower() == "all" and "all" not in known):
        return view.best[: view.affordable if text else 1]
    items = []
    for phrase in [text] if text.casefold() in known else map(str.strip, re.split("[,;]", text)):
        for word in [phrase] if phrase.casefold() in known else phrase.split():
            if word.casefold() not in known:
                raise ValueError(f"{brief(word)} is not the number or name of a remaining item")
            items.append(known[word.casefold()])
    return items


def _show_position(match: "Match") -> None:
    view, aps, names = match.view, match.aps(match.seat), match.game.instance.agent_names
    say("", f"Round {len(view.history) + 1}")
    rows = [[str(item + 1), view.item_names[item], show(view.values[item])] for item in view.best]
    say_table(Table(["#", "item", "your value"], rows, words=(1,)))
    players = ["you" if seat == match.seat else name for seat, name in enumerate(match.names)]
    say("Budgets: " + ", ".join(f"{a} ({who}) {show(budget)}" for a, who, budget in zip(names, players, view.budgets)))
    filled = min(20, 20 * view.won // aps) if aps else 20
    say(f"You hold {show(view.won)} of your APS of {show(aps)}  [{'#' * filled:.<20}]")


def _show_hint(match: "Match") -> None:
    if not match.game.pending:
        say(*(f'  {name} would bid {show(bid)}: "{why}"' for name, bid, why in match.hints()))
        say("  Type a strategy's name to bid exactly as it would.")
    say(f"  {match.safe_range()}")


def _show_move(match: "Match", with_bids: bool) -> None:
    game = match.game
    if with_bids:
        say(*bids_told(game.instance, game.pending or game.history[-1], match.reasons[-1]))
    say("  You win this round." if game.pending else selection_told(game.instance, game.history[-1]))


def _show_end(match: "Match") -> None:
    game, rows = match.game, []
    for seat, name in enumerate(game.instance.agent_names):
        value, aps, promise = game.value(seat), match.aps(seat), match.guarantee(seat)
        numbers = (
            show(value),
            show(aps),
            figure(value / aps if aps else None),
            "–" if promise is None else show(promise),
        )
        rows.append([name, "you" if seat == match.seat else match.names[seat], *numbers])
    say("", "The game is over.")
    say_table(Table(["agent", "played by", "value", "APS", "of the APS", "guarantee"], rows, words=(0, 1)))
    say(match.verdict())
