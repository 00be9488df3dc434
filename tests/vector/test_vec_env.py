import numpy as np
import pytest

import agents
import training
from bidding_env import example, shares

vec_env = pytest.importorskip("stable_baselines3.common.vec_env")


def actions(steps, games):
    return np.random.default_rng(0).uniform(-1.3, 1.3, (steps, games, 2)).clip(-1, 1).astype(np.float32)


@pytest.mark.parametrize("seat", [0, 1, 2])
@pytest.mark.parametrize("reward", [{}, {"reward": "terminal", "reward_cap": 1.2}])
def test_it_agrees_with_dummy_vec_env(seat, reward):
    options = {"instance": example("estate"), "opponents": "tps", "seat": seat, "ties": "last", **reward}
    ours = training.make_vec_env(4, **options)
    theirs = vec_env.DummyVecEnv([lambda: agents.one_seat_env(actions="compact", **options)] * 4)
    assert ours.reset() == pytest.approx(theirs.reset(), abs=1e-6)
    for action in actions(40, 4):
        (*mine, infos), (*wanted, wanted_infos) = ours.step(action), theirs.step(action)
        for one, other in zip(mine, wanted):
            assert one.dtype == other.dtype and one == pytest.approx(other, abs=1e-6)
        for info, wanted_info in zip(infos, wanted_infos):
            info.pop("episode", None)
            assert info.keys() == (wanted_info.keys() if "terminal_observation" in wanted_info else set())
            assert all(info[key] == pytest.approx(wanted_info[key], abs=1e-6) for key in info)


def test_games_differ_resets_draw_anew_and_a_seed_repeats():
    def run(seed):
        venv = training.make_vec_env(32, 3, 6, "random", seed, pool_size=64)
        return np.array([venv.reset(), venv.reset(), *(venv.step(action)[0] for action in actions(20, 32))])

    first = run(0)
    assert len(np.unique(first[0], axis=0)) > 20 and not np.array_equal(first[0], first[1])
    assert np.array_equal(first, run(0)) and not np.array_equal(first, run(1))


def test_the_adversary_is_paid_minus_her_fraction():
    estate = example("estate")
    venv, total = training.make_vec_env(1, instance=estate, role="adversary", seat=1), 0
    venv.reset()
    for action in actions(8, 1):
        _, [reward], [done], [info] = venv.step(action)
        total += reward
        if done:
            break
    assert done and total == pytest.approx(-info["value"] / shares.aps(estate.values[1], "3/10"))


def test_a_shield_holds_in_training():
    venv, ends = training.make_vec_env(64, 3, 8, ["spoiler", "tps"], 0, pool_size=32, shield="3/5"), []
    venv.reset()
    for action in actions(60, 64):
        _, _, dones, infos = venv.step(action)
        ends += [info for info, done in zip(infos, dones) if done]
    assert len(ends) > 400 and all(5 * end["value"] >= 3 * end["aps"] for end in ends) and 0 < venv.shield_rate < 1


def test_a_nan_action_changes_nothing():
    spoiled, clean = (training.make_vec_env(2, seed=0, pool_size=4) for _ in range(2))
    assert np.array_equal(spoiled.reset(), clean.reset())
    with pytest.raises(ValueError, match="game 1.*NaN"):
        spoiled.step(np.array([[0, 0], [np.nan, 0]]))
    assert np.array_equal(spoiled.step(np.zeros((2, 2)))[0], clean.step(np.zeros((2, 2)))[0])


def test_set_attr_and_env_method_work_or_say_that_they_cannot():
    venv = training.make_vec_env(3, pool_size=4, render_mode="ansi")
    venv.reset()
    venv.set_attr("note", 7)
    assert venv.get_attr("note", [0, 2]) == [7, 7]
    with pytest.raises(ValueError, match="only some"):
        venv.set_attr("note", 8, indices=[0])
    with pytest.raises(ValueError, match="give it to make_vec_env"):
        venv.set_attr("opponents", "aps")
    assert venv.get_attr("note") == [7, 7, 7]

    assert venv.env_method("render", indices=-1) == venv.env_method("render")[2:]
    with pytest.raises(AttributeError, match="share one engine"):
        venv.env_method("reset", indices=0)


def test_stock_ppo_logs_the_returns_with_no_monitor():
    from stable_baselines3 import PPO

    venv = training.make_vec_env(4, 3, 6, pool_size=4)
    model = PPO("MlpPolicy", venv, n_steps=16, n_epochs=1, seed=0).learn(64)
    assert len(model.ep_info_buffer) >= 8  # What SB3 logs as `ep_rew_mean` and `ep_len_mean`.


def test_the_episode_figures_are_those_of_sb3s_own_monitor():
    ours = training.make_vec_env(4, 3, 6, seed=0, pool_size=4)
    monitored = vec_env.VecMonitor(training.make_vec_env(4, 3, 6, seed=0, pool_size=4))
    figures = []
    for venv in (ours, monitored):
        venv.reset()
        infos = [info for action in actions(20, 4) for info in venv.step(action)[-1] if info]
        figures.append(np.array([(info["episode"]["r"], info["episode"]["l"]) for info in infos]))
    assert len(figures[0]) >= 12
    assert figures[0] == pytest.approx(figures[1], abs=1e-5)
