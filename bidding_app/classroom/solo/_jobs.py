"""What the solver process does for the one-player pages.

Their games live in that process. If it is lost, a page sets its game up again and sends all its moves.
"""

from collections.abc import Sequence
from typing import Any

from agents.audit import pooled
from bidding_app.classroom import limits
from bidding_app.classroom.board import Data
from bidding_app.classroom.opponents import built_in
from bidding_app.classroom.solo import _prices as prices
from bidding_app.classroom.solo import _scenes as scenes
from bidding_app.classroom.solo._games import Move, SoloGame, SoloGames
from bidding_app.match import Match
from bidding_env import Instance, example

_games = SoloGames()


def start(instance: Instance, seat: int, opponents: Sequence[Any], seed: int, duel: bool) -> Data:
    """In a duel, the one opponent gets that seat's values, and the person holds all other money and wins ties."""
    ties = "random"
    if duel:
        instance = pooled(instance.values[seat], instance.entitlements[seat], instance.item_names)
        seat = 1
        ties = "last"
    if instance.n_agents < 2:
        raise ValueError("a game needs at least two players")
    limits.solve_shares(instance)

    players = [built_in(opponent) if isinstance(opponent, str) else opponent for opponent in opponents]
    match = Match.start(instance, seat, players, seed, ties)
    return {"id": _games.add(SoloGame(match, duel))}


def position(key: str, moves: Sequence[Move]) -> Data:
    game = _games.get(key)
    return scenes.position(game.after(moves), game.duel)


def advise(key: str, moves: Sequence[Move]) -> Data:
    game = _games.get(key)
    if game.duel:
        return scenes.solution(game.start)
    match = game.after(moves)
    if match.game.over:
        raise ValueError("the game is over")
    return scenes.hints(match)


def record(key: str, moves: Sequence[Move]) -> Data:
    return _games.get(key).after(moves).record.to_data()


def end(key: str) -> Data:
    _games.drop(key)
    return {}


def warm_up() -> None:
    """Load the compiled code, so that no student's solver time goes on that."""
    match = Match.start(example("estate"), 0, ["bidder", "spoiler"], 0, "first")
    scenes.hints(match)
    scenes.position(match.bid("0"), duel=False)
    prices.proof(match.game.instance, 0)
