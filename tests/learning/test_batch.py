"""The compiled engine against the exact game."""

import numpy as np
import pytest
from support import Fixed, Plain

import agents
from agents._batch.lineup import Lineup
from bidding_env import Instance, generate
from bidding_env._view import aimed_at
from bidding_env.batch import LAST
from training._arena import Arena
from training._pool import Pool

_rng = np.random.default_rng(0)
POOL = Pool.of(
    [generate(3, 4 + k % 9, entitlements="random", seed=k) for k in range(20)]
    + [Instance(_rng.integers(0, 4, (3, 9)), _rng.integers(1, 4, 3)) for _ in range(20)]  # Full of ties.
    + [generate(2, 5, "identical", seed=0), generate(5, 7, seed=0)]
)
EXACT = ["tps", "max-value", "aps", "aps-8-15", "ranked-item", "guaranteed", "naive", "bidder"]


def lineup_of(pool, players):
    games, n = np.arange(len(pool.instances)), max(instance.n_agents for instance in pool.instances)
    kinds = np.array([[k % len(players) if k < each.n_agents else -1 for k in range(n)] for each in pool.instances])
    lineup = Lineup(pool.instances, pool.aps[:, :n], players, len(games))
    lineup.seed(0)
    lineup.deal(games, games, kinds, LAST)
    return lineup


def agree_move_by_move(pool, players):
    lineup = lineup_of(pool, players)
    games = [agents.play(each, (players * 5)[: each.n_agents], ties="last") for each in pool.instances]
    lines, batch = [list(game.positions())[1:] for game in games], lineup.batch
    for number in range(max(map(len, lines))):
        lineup.ask(seeing=False)
        lineup.ask(seeing=True)
        lineup.settle()
        for k, game in ((k, line[number]) for k, line in enumerate(lines) if number < len(line)):
            n, played = len(game.budgets), game.history[-1]
            assert batch.bids[k, :n] == pytest.approx(list(map(float, played.bids)), abs=1e-6)
            assert (batch.winners[k], tuple(np.flatnonzero(batch.free[k]))) == (played.winner, game.remaining)
            assert batch.budgets[k, :n] == pytest.approx(list(map(float, game.budgets)), abs=1e-6)


@pytest.mark.parametrize("name", EXACT)
def test_compiled_agents_play_the_exact_game(name):
    agree_move_by_move(POOL, [agents.make(name), agents.make("tps")])


def test_the_adversary_plays_the_exact_game():
    agree_move_by_move(POOL.duels(0), [agents.make("max-value"), aimed_at(0, agents.make("adversary"))])


def test_a_plain_python_agent_plays_the_exact_game():
    agree_move_by_move(POOL, [Fixed(), agents.make("aps")])


@pytest.mark.parametrize("name", ["minimax", "naive+shield", "random+shield", "bidder+shield"])
@pytest.mark.parametrize("rival", ["spoiler", "adversary"])
def test_compiled_solvers_keep_their_promises(name, rival):
    duels, agent = POOL.duels(), agents.make(name)
    lineup = lineup_of(duels, [agent, agents.make(rival)])
    lineup.play_out()
    for duel, won in zip(duels.instances, lineup.batch.won[:, 0]):
        her = duel.values[0], duel.entitlements[0]
        assert agent.promise(*her) <= won and (rival != "spoiler" or won <= agents.game_value(*her))


@pytest.mark.parametrize("role", ["bidder", "sealed", "seeing"])
def test_the_slow_path_gives_the_same_results(role):
    fast, slow = (Arena(POOL, [agent], 16, role) for agent in (agents.make("tps"), Plain(agents.make("tps"))))
    assert fast.reset(1) == pytest.approx(slow.reset(1), abs=1e-6)
    for actions in np.random.default_rng(0).uniform(-1.3, 1.3, (60, 16, 2)).clip(-1, 1):
        for ours, theirs in zip(fast.step(actions), slow.step(actions)):
            assert ours == pytest.approx(theirs, abs=1e-6)
    assert sum(map(len, fast.returns)) > 50
