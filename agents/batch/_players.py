"""Finding an agent's batch player."""

from collections.abc import Callable
from functools import partial
from typing import Any

from agents.batch._blocks import PlayerInBlocks
from agents.batch._models import ModelPlayer
from agents.batch._shield import BatchShield, ShieldedPlayer
from agents.batch._strategies import MinimaxPlayer, RandomPlayer, RulePlayer, SpoilerPlayer
from agents.learned import LearnedAdversary, LearnedBidder, MenuBidder
from agents.solver import Shield
from agents.strategies import COMPILED
from agents.strategies.minimax import Minimax
from agents.strategies.random import Random
from agents.strategies.spoiler import Spoiler
from bidding_env.batch import BatchContext, BatchPlayer

_PLAYERS: dict[type, Callable[[BatchContext], BatchPlayer]] = {
    Random: RandomPlayer,
    Minimax: MinimaxPlayer,
    Spoiler: SpoilerPlayer,
}


def has_batch_player(agent: Any) -> bool:
    """Whether a batch plays her in floats, many games at a time. Otherwise it asks her in exact games."""
    return _player_maker(agent) is not None


def player_for(agent: Any, context: BatchContext) -> BatchPlayer | None:
    """Her batch player, or None if she has to be asked in exact games."""
    make = _player_maker(agent)
    if make is None:
        return None
    return make(context)


def _player_maker(agent: Any) -> Callable[[BatchContext], BatchPlayer] | None:
    """A subclass of a built-in agent may play otherwise than its parent, so classes are matched exactly."""
    kind = type(agent)
    if kind in (LearnedAdversary, LearnedBidder, MenuBidder):
        return partial(PlayerInBlocks, agent)
    if _supplies_player(agent):
        return agent.batch_player
    if kind in COMPILED:
        return partial(RulePlayer, agent)
    if kind in _PLAYERS:
        return _PLAYERS[kind]
    if kind is Shield and has_batch_player(agent.agent):
        return partial(_shielded_player, agent)
    if getattr(agent, "compact_features", None) is not None:
        return partial(ModelPlayer, agent)
    return None


def _shielded_player(shield: Shield, context: BatchContext) -> BatchPlayer:
    player = player_for(shield.agent, context)
    assert player is not None
    return ShieldedPlayer(player, BatchShield(shield.floor, context))


def _supplies_player(agent: Any) -> bool:
    """Whether she has a `batch_player` that was not inherited past an override of her moves."""
    for kind in type(agent).__mro__:
        if "batch_player" in vars(kind):
            return True
        if "bid" in vars(kind) or "select" in vars(kind):
            return False
    return False
