"""`BiddingBatch-v0`, and the core behind both vector envs."""

import subprocess
import sys

import gymnasium
import numba
import numpy as np
import pytest
from support import Fixed

import agents
from bidding_env import bidding_v0, example
from bidding_env.batch import FEATURE_SETS
from bidding_env.compiler import FixedTypes
from training.vector import VectorCore, make_core
from training.vector._fused import _BLOCK

MODES = ["NextStep", "SameStep"]


def make(n_games=8, **options):
    return gymnasium.make_vec("BiddingBatch-v0", n_games, **{"n_items": 6, "pool_size": 8} | options)


def actions(n_steps, n_rows):
    """Random ones, of which some lie on the bounds."""
    return np.random.default_rng(0).uniform(-1.3, 1.3, (n_steps, n_rows, 2)).clip(-1, 1).astype(np.float32)


def played(env, n_steps=25):
    """All that a seeded run shows, as one row of numbers."""
    shown = [env.reset(seed=0)[0]]
    for action in actions(n_steps, env.num_envs):
        observations, rewards, ended, _, infos = env.step(action)
        shown += [observations, rewards, ended, infos["final_value"], infos["final_aps"]]
        shown += [last for last in infos.get("final_obs", []) if last is not None]
    return np.concatenate([array.ravel() for array in shown])


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("features", [[], list(FEATURE_SETS)], ids=["44", "all"])
def test_it_agrees_with_gymnasiums_own_vector_of_exact_envs(mode, features):
    options = {"instance": example("estate"), "seat": 1, "ties": "last", "values": "public", "features": features}
    ours = gymnasium.make_vec("BiddingBatch-v0", 3, autoreset_mode=mode, **options)
    makers = [lambda: agents.one_seat_env("tps", actions="compact", **options)] * 3
    theirs = gymnasium.vector.SyncVectorEnv(makers, autoreset_mode=mode)
    assert ours.reset(seed=0)[0] == pytest.approx(theirs.reset(seed=0)[0], abs=1e-5)
    n_ended = 0
    for action in actions(25, 3):
        *arrays, infos = ours.step(action)
        *wanted_arrays, wanted_infos = theirs.step(action)
        for array, wanted in zip(arrays, wanted_arrays):
            assert array.dtype == wanted.dtype
            assert array == pytest.approx(wanted, abs=1e-5)
        for row in np.flatnonzero(infos["_final_value"]):
            n_ended += 1
            last_infos = wanted_infos.get("final_info", wanted_infos)
            assert infos["final_value"][row] == last_infos["final_value"][row]
            assert infos["final_aps"][row] == last_infos["final_aps"][row]
            if mode == "SameStep":
                assert infos["final_obs"][row] == pytest.approx(wanted_infos["final_obs"][row], abs=1e-5)
    assert n_ended >= 6


def test_self_play_agrees_with_the_parallel_env():
    options = {"instance": example("estate"), "ties": "last"}
    ours = gymnasium.make_vec("BiddingBatch-v0", 2, opponents="self", **options)
    theirs = bidding_v0.parallel_env(actions="compact", **options)
    ours.reset(seed=0)
    theirs.reset(seed=0)
    second_game = slice(3, 6)
    for action in actions(20, 6):
        observations, rewards, ended, _, _ = ours.step(action)
        wanted = theirs.step(dict(zip(theirs.possible_agents, action[second_game])))
        for array, by_agent in zip((observations, rewards, ended), wanted):
            assert array[second_game] == pytest.approx(np.array(list(by_agent.values())), abs=1e-5)
        if not theirs.agents:
            return
    pytest.fail("the game did not end")


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "options",
    [{}, {"opponents": "self"}, {"opponents": ["aps", "shade"], "mix": "seats", "reward": "terminal"}],
    ids=["tps", "self", "mixed"],
)
def test_the_fused_round_equals_the_general_one(mode, options, monkeypatch):
    n_games = 2 * _BLOCK + 22  # Several blocks, and a short one.
    with monkeypatch.context() as patch:
        patch.delattr(VectorCore, "_play_round")
        fused = played(make(n_games, autoreset_mode=mode, **options))
    monkeypatch.setattr(VectorCore, "_plans_if_fused", lambda core: None)
    assert np.array_equal(fused, played(make(n_games, autoreset_mode=mode, **options)))


@pytest.mark.parametrize("mode", MODES)
def test_the_fused_kernels_always_get_the_types_of_their_first_call(mode, monkeypatch):
    """They do not look again, so they would misread an array of another dtype or layout."""
    types_by_kernel = {}
    call = FixedTypes.__call__

    def checked_call(kernel, *arguments):
        types = [numba.typeof(argument) for argument in arguments]
        assert types == types_by_kernel.setdefault(kernel, types)
        return call(kernel, *arguments)

    monkeypatch.setattr(FixedTypes, "__call__", checked_call)
    env = make(autoreset_mode=mode, mix="seats")
    played(env)
    env.core.set_opponents([agents.make("aps"), agents.make("shade")])
    played(env)
    env.core.restore(env.core.state())

    plain = actions(1, env.num_envs)[0].astype(float)
    for action in (np.asfortranarray(plain), plain[::-1], plain.astype(int), plain.tolist()):
        env.step(action)
    assert len(types_by_kernel) == {"NextStep": 1, "SameStep": 2}[mode]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "options", [{}, {"opponents": ["minimax", "spoiler"], "shield": "3/5"}], ids=["tps", "solvers"]
)
def test_threads_change_no_result(mode, options):
    alone = played(make(151, autoreset_mode=mode, **options))
    assert np.array_equal(alone, played(make(151, autoreset_mode=mode, threads=3, **options)))


def test_it_never_imports_torch():
    program = (
        "import sys, gymnasium, bidding_env\n"
        "env = gymnasium.make_vec('BiddingBatch-v0', 4, pool_size=2, opponents=['tps', 'expert'])\n"
        "env.reset()\n"
        "env.step(env.action_space.sample())\n"
        "assert 'torch' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_each_split_has_instances_of_its_own_whatever_the_seed():
    def pool(**options):
        return {instance.values for instance in make(pool_size=20, **options).unwrapped.core.pool.instances}

    assert pool(seed=1) == pool(seed=2)
    assert len(pool() | pool(split="validation") | pool(split="test")) == 60


@pytest.mark.parametrize(("mix", "part_of_mixed_tables"), [("games", 0), ("seats", 2 * 0.25 * 0.75)])
def test_opponents_are_drawn_by_weight_for_each_game_or_seat(mix, part_of_mixed_tables):
    core = make_core(2000, 3, 6, [agents.make("shade", factor=0), "tps"], pool_size=4, seat=0, weights=[1, 3], mix=mix)
    core.reset(0)
    is_tps = core.games.bids[:, 1:] > 0
    assert is_tps.mean() == pytest.approx(0.75, abs=0.03)
    assert (is_tps[:, 0] != is_tps[:, 1]).mean() == pytest.approx(part_of_mixed_tables, abs=0.03)


@pytest.mark.parametrize("opponents", ["tps", "self", ["random", "expert", Fixed()]], ids=["tps", "self", "mixed"])
def test_a_restored_core_plays_on_alike(opponents):
    original = make_core(6, 3, 6, opponents, pool_size=4)
    original.reset(0)
    for action in actions(3, original.n_rows):
        original.step(action)
    restored = make_core(6, 3, 6, opponents, pool_size=4)
    restored.restore(original.state())
    for action in actions(12, original.n_rows):
        wanted = original.step(action)
        step = restored.step(action)
        assert np.array_equal(step.observations, wanted.observations)
        assert np.array_equal(step.rewards, wanted.rewards)


def test_the_features_are_named():
    env = make(features=["rivals"], seat=0, entitlements=[5, 3, 2])
    observations, _ = env.reset(seed=0)
    seen = dict(zip(env.unwrapped.feature_names, observations[0], strict=True))
    assert [seen["entitlement"], seen["rival_1_part_of_money"]] == pytest.approx([0.5, 0.3])


def test_games_cannot_be_reset_one_by_one():
    with pytest.raises(ValueError, match="reset_mask"):
        make().reset(options={"reset_mask": np.ones(8, bool)})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"features": ["public"]}, 'add values="public"'),
        ({"features": ["rivls"]}, "rivals"),
        ({"opponents": ["self", "tps"]}, "no other opponents"),
        ({"opponents": "self", "seat": 0}, "no seat"),
        ({"opponents": []}, "at least one opponent"),
        ({"opponents": "spoiler", "mix": "seats"}, 'mix="games"'),
        ({"weights": [1, 1]}, "each of the 1 opponents"),
        ({"role": "adversary", "shield": "3/5"}, "no shield"),
        ({"sees_bid": True}, 'role="adversary"'),
        ({"split": "dev"}, "validation"),
        ({"seat": 3}, "seat"),
        ({"threads": 0}, "threads"),
        ({"n_games": 10**9}, "n_games"),
        ({"pool_size": 10**9}, "lower pool_size"),
        ({"autoreset_mode": "Disabled"}, "SameStep"),
    ],
    ids=str,
)
def test_a_wrong_option_is_an_error_that_names_it(options, message):
    with pytest.raises(ValueError, match=message):
        make(**options)
