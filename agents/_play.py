"""Playing whole games with agents."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from fractions import Fraction
from typing import Any

import numpy as np

from agents._registry import AgentLike, make, name_of
from bidding_env import Game, Instance, OneSeatEnv, Record
from bidding_env._exact import show, whole
from bidding_env._view import ask_bids, ask_selection, view_for
from bidding_env.game import tie_rule


def play(instance: Instance, players: Sequence[AgentLike], seed: int = 0, ties: str = "random") -> Game:
    """Play a game to its end, with an agent or an agent's name in each seat. Bids are asked in seat order."""
    return _run(instance, players, seed, ties, None)


def record(instance: Instance, players: Sequence[AgentLike], seed: int = 0, ties: str = "random") -> Record:
    """Play as `play` does, and keep the players' names and their reasons for each bid."""
    reasons: list[tuple[str, ...]] = []
    game = _run(instance, players, seed, ties, reasons)
    return Record(game, tuple(map(name_of, players)), tuple(reasons))


def one_seat_env(opponents: AgentLike | Sequence[AgentLike] = "tps", **options: Any) -> OneSeatEnv:
    """A Gymnasium env for one seat. It takes `seat=` and the options of `bidding_v0.env`."""
    return OneSeatEnv([make(opponent) for opponent in listed(opponents)], **options)


def listed(agents: AgentLike | Sequence[AgentLike]) -> list[AgentLike]:
    return list(agents) if isinstance(agents, list | tuple) else [agents]  # type: ignore[list-item]


def fresh(agent: Any) -> Any:
    """An agent whose memory of earlier play cannot leak into another game or line."""
    if getattr(agent, "memoryless", False):
        return agent
    try:
        return deepcopy(agent)
    except Exception as error:
        raise ValueError(
            f"cannot copy {name_of(agent)} ({error}); if it keeps no state between moves, set memoryless = True"
        ) from error


def bare_reason(bid: Fraction) -> str:
    """The sentence of an agent who explains nothing."""
    return f"I bid {show(bid)}."


def reason(agent: Any, game: Game, seat: int, seed: int, bids: Mapping[int, Fraction]) -> str:
    """Her sentence about the bid that she made in this position."""
    if not hasattr(agent, "explain"):
        return bare_reason(bids[seat])
    return str(agent.explain(view_for(agent, game, seat, seed, bids)))


def _run(instance: Instance, players: Sequence[AgentLike], seed: int, ties: str, reasons: list | None) -> Game:
    game, rule = Game.start(instance), tie_rule(ties, np.random.default_rng(whole(seed, "seed")))
    seated = [make(player) for player in listed(players)]
    if len(seated) != instance.n_agents:
        raise ValueError(f"there are {len(seated)} players for {instance.n_agents} seats; give one per seat")
    while not game.over:
        bids = ask_bids(game, seated, seed)
        if reasons is not None:
            reasons.append(tuple(reason(a, game, k, seed, dict(enumerate(bids))) for k, a in enumerate(seated)))
        game = ask_selection(game.auction(bids, rule), seated, seed)
    return game
