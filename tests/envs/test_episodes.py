import copy
import pickle
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from support import Fixed

import agents
from bidding_env import IllegalMoveError, Instance, Move, bidding_v0, example, shares

ESTATE = example("estate")
MODES = pytest.mark.parametrize("actions", ["continuous", "discrete", "compact"])


def started(make=bidding_v0.env, **options):
    env = make(**{"instance": ESTATE} | options)
    env.reset(seed=0)
    return env


def returns_of_aec(env, act):
    returns = Counter()
    for agent in env.agent_iter():
        _, reward, over, *_ = env.last()
        returns[agent] += reward
        env.step(None if over else act(agent))
    return [returns[agent] for agent in env.possible_agents]


def fractions(game):
    return [float(game.value(seat) / shares.aps(ESTATE.values[seat], ESTATE.entitlements[seat])) for seat in range(3)]


@MODES
@pytest.mark.parametrize("reward", ["dense", "terminal"])
def test_each_return_is_her_own_value_over_her_own_aps(actions, reward):
    env = started(actions=actions, reward=reward)
    assert returns_of_aec(env, lambda agent: env.action_space(agent).sample()) == pytest.approx(
        fractions(env.unwrapped.game)
    )

    env, returns = started(bidding_v0.parallel_env, actions=actions, reward=reward), Counter()
    while env.agents:
        returns.update(env.step({agent: env.action_space(agent).sample() for agent in env.agents})[1])
    assert list(returns.values()) == pytest.approx(fractions(env.game))

    for seat in range(3):
        env, rewards = started(agents.one_seat_env, seat=seat, actions=actions, reward=reward), []
        while not env.game.over:
            rewards.append(env.step(env.action_space.sample())[1])
        assert sum(rewards) == pytest.approx(fractions(env.game)[seat])
        assert reward == "dense" or not any(rewards[:-1])


def test_an_agent_whose_budget_ran_out_is_still_paid():
    env, players = started(), {"agent_0": Fixed(1), "agent_1": Fixed(), "agent_2": Fixed()}
    returns = returns_of_aec(env, lambda agent: env.unwrapped.ask(players[agent]))
    assert env.unwrapped.game.history[0].price == ESTATE.entitlements[0] and returns[0] == 240 / 500


@pytest.mark.parametrize(
    ("values", "cap", "wanted"), [([1000, 1], None, 1001), ([1000, 1], 3, 3), ([8, 0], None, 2), ([0, 0], None, 0)]
)
def test_rewards_at_the_extremes(values, cap, wanted):
    env = started(agents.one_seat_env, instance=Instance([values] * 2), opponents=Fixed(0), reward_cap=cap)
    assert env.step(Move("1/4", [0, 1]))[1:3] == (wanted, True)


@MODES
def test_reference_agents_lose_nothing_in_any_env(actions):
    players = [agents.make(name) for name in ("aps", "tps", "minimax")]
    wanted, options = agents.play(ESTATE, players, ties="last"), {"actions": actions, "ties": "last"}
    aec, parallel = started(**options), started(bidding_v0.parallel_env, **options)
    returns_of_aec(aec, lambda agent: aec.unwrapped.ask(players[int(agent[-1])]))
    while parallel.agents:
        parallel.step({agent: parallel.ask(player, agent) for agent, player in zip(parallel.agents, players)})
    assert aec.unwrapped.game == parallel.game == wanted


@pytest.mark.parametrize("kind", [list, np.float32, np.float64])
@pytest.mark.parametrize("k", [1, 2, 3, 7])
def test_all_in_and_budget_over_k_are_exact_in_any_type(kind, k):
    env = started(agents.one_seat_env, opponents=Fixed(0))
    env.step(kind([2 / k - 1, 1] + [0] * 8))
    assert env.game.budgets[0] == 0 and env.game.bundles[0] == tuple(range(k))


def test_an_adversary_plays_against_the_learners_seat():
    env = started(agents.one_seat_env, opponents="spoiler", seat=2, ties="first")
    while not env.game.over:
        env.step(Move(0))
    spoiler = agents.make("spoiler", target=2)
    assert env.game == agents.play(ESTATE, [spoiler, spoiler, Fixed(0)], ties="first")


def test_preferences_come_before_values():
    env = started(agents.one_seat_env, opponents=Fixed(0))
    env.step([0, 1] + [0] * 7 + [1])
    assert env.game.bundles[0] == (7, 0)


@MODES
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_made_between_two_bids_finishes_alike(actions, duplicate):
    env = started(instance=None, n_items=6, actions=actions)
    env.step(Move(0))
    both = env, duplicate(env)
    assert returns_of_aec(both[0], lambda _: Move(0)) == returns_of_aec(both[1], lambda _: Move(0))
    assert both[0].unwrapped.game == both[1].unwrapped.game


@MODES
def test_a_sealed_bid_shows_nowhere(actions):
    def seen(bid):
        env = started(actions=actions, render_mode="ansi")
        env.step(Move(bid))
        return [env.observe(agent) for agent in env.agents], env.infos, env.state(), env.render()

    assert data_equivalence(seen(0), seen("1/2"), exact=True)


@pytest.mark.parametrize("values", ["private", "public"])
def test_others_values_show_only_when_public(values):
    one, other = (
        started(instance=Instance([[1, 2], row]), values=values).observe("agent_0") for row in ([1, 2], [2, 1])
    )
    assert np.array_equal(one, other) == (values == "private")


def test_resets_draw_anew_and_seeds_repeat():
    env, drawn = bidding_v0.env(), []
    for seed in (3, None, 3, None):
        env.reset(seed=seed)
        drawn.append(env.unwrapped.game.instance)
    assert drawn[:2] == drawn[2:] and drawn[0] != drawn[1]


@pytest.mark.parametrize(
    ("actions", "bad", "cause"),
    [
        ("continuous", [np.nan] * 10, "NaN"),
        ("continuous", [2] * 10, "from -1 to 1"),
        ("continuous", [0] * 3, "shape"),
        ("continuous", Move(Fraction(3, 5)), "budget"),
        ("discrete", 25, "masked"),
        ("discrete", 99, "give 0 to"),
        ("discrete", 0.5, "give 0 to"),
    ],
)
def test_a_bad_action_changes_nothing(actions, bad, cause):
    aec, parallel, single = (
        started(make, actions=actions) for make in (bidding_v0.env, bidding_v0.parallel_env, agents.one_seat_env)
    )
    others = {"agent_1": Move(0), "agent_2": Move(0)}
    for env, action in ((aec, bad), (parallel, others | {"agent_0": bad}), (single, bad)):
        before = env.unwrapped.game
        with pytest.raises(IllegalMoveError, match=cause):
            env.step(action)
        assert env.unwrapped.game is before
    assert aec.agent_selection == "agent_0"


def test_a_step_after_the_end_is_an_error():
    aec, parallel, single = map(started, (bidding_v0.env, bidding_v0.parallel_env, agents.one_seat_env))
    returns_of_aec(aec, lambda _: Move(0))
    while parallel.agents:
        parallel.step(dict.fromkeys(parallel.agents, Move(0)))
    while not single.game.over:
        single.step(Move(0))
    for env in (aec, parallel, single):
        with pytest.raises(IllegalMoveError, match="over"):
            env.step(Move(0))


def test_rendering_follows_the_game(capsys):
    text, image, human = (started(render_mode=mode) for mode in ("ansi", "rgb_array", "human"))
    before = image.render()
    for env in (text, image, human):
        for move in (Move("1/4"), Move(0), Move(0), Move(items=[3])):
            env.step(move)
    assert "holds Rug" in text.render() and "holds Rug" in capsys.readouterr().out
    assert before.dtype == np.uint8 and before.shape == image.render().shape and (before != image.render()).any()
    human.close()
