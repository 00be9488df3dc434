"""`bidding play` and `bidding replay`, through a real terminal."""

from fractions import Fraction

import pytest
from support import BIDDING

from bidding_env import Record

pexpect = pytest.importorskip("pexpect")


def start(*words):
    return pexpect.spawn(BIDDING[0], [*BIDDING[1:], *words], encoding="utf-8", timeout=120, dimensions=(40, 120))


def answer(terminal, *exchanges):
    for prompt, reply in exchanges:
        terminal.expect_exact(prompt)
        terminal.sendline(reply)


def test_a_whole_game():
    terminal = start("play", "--record=game.json", "--ties=last")
    answer(
        terminal,
        ("Your bid", "hint"),
        ("keep your guarantee of 300 safe", "lots"),
        ("not a number", "0.6"),
        ("your budget of 0.5", "all"),
        ("Take up to 1", "undo"),
        ("Round 1", "25%"),
        ("Ben takes Car for 0.3", "1/4"),
        ("Take up to 2", "Car"),
        ("not the number or name", "1 3 4"),
        ("can pay for 2", "lamp, 7"),
        ("You hold 110 of your APS of 500", "0"),
    )
    while terminal.expect(["Your bid", "The game is over"]) == 0:
        terminal.sendline("0")
    terminal.expect_exact("You got 110, and lost your guarantee of 300 (3/5 of your APS) in round 2.")
    terminal.expect(pexpect.EOF)
    game = Record.load("game.json").game
    assert game.over and game.bundles[0] == (7, 6) and game.history[0].bids[0] == Fraction(1, 4)

    replay = start("replay", "game.json")
    replay.expect_exact("The game ended with these values won: Ann 110, Ben")
    answer(replay, ("next round", ""), ("Ben takes Car", ""), ("Ann takes Lamp, Books for 0.25 each", "q"))
    replay.expect(pexpect.EOF)
    assert "Round 3" not in replay.before


@pytest.mark.parametrize("leave", ["sendintr", "sendeof"])
def test_leaving_saves_the_game(leave):
    terminal = start("play")
    answer(terminal, ("Your bid", "0.1"))
    terminal.expect_exact("Your bid")
    getattr(terminal, leave)()
    terminal.expect(pexpect.EOF)
    assert "Traceback" not in terminal.before and len(Record.load("runs/game-1.json").game.history) == 1
