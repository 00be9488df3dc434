"""One contract for every env, agent and wrapper in `named.py`: spaces, seed, copy, life cycle, final info, render."""

import copy
import pickle
import random
from pathlib import Path

import cloudpickle
import numpy as np
import pytest
from drivers import driver_for
from gymnasium.utils.env_checker import data_equivalence
from named import ENVS, EXACT_ENVS, MAKERS, OPPONENTS, VECTOR_ENVS, WRAPPERS, Case, find

from bidding_env import IllegalMoveError, Instance, bidding_v0

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")

FIVES = Instance([[5] * 6] * 3)  # Everyone's APS is two items.
ON_FIVES = {"instance": FIVES, "n_agents": None, "n_items": None}


def each(cases, unless=None):
    kept = [case for case in cases if unless not in case.exempt.split()]
    return pytest.mark.parametrize("case", kept, ids=str)


def started(case, **options):
    driver = driver_for(case.make(**options))
    driver.reset(seed=1)
    return driver


def alike(steps, others):
    """Whether two plays are the same but for their infos, in which wrappers note the time."""
    return data_equivalence([step[:3] for step in steps], [step[:3] for step in others], exact=True)


# Spaces and seeds


@each(ENVS + WRAPPERS, unless="space")
def test_observations_lie_in_the_space(case):
    driver = driver_for(case.make())
    assert all(driver.observation_space.contains(step.observation) for step in driver.play(seed=1))


@each(ENVS + OPPONENTS + WRAPPERS)
def test_a_seed_decides_the_game(case):
    first, again, other = (driver_for(case.make()).play(seed) for seed in (1, 1, 2))
    assert alike(first, again)
    assert not alike(first, other)


@each(ENVS + OPPONENTS)
def test_a_seed_repeats_the_later_games_whatever_came_before(case):
    driver = driver_for(case.make())
    first = driver.play(seed=1) + driver.play()
    assert alike(first, driver.play(seed=np.int64(1)) + driver.play())


@each(ENVS + OPPONENTS)
def test_the_callers_generators_are_left_alone(case):
    before = pickle.dumps((random.getstate(), np.random.get_state()))
    driver_for(case.make()).play()
    assert pickle.dumps((random.getstate(), np.random.get_state())) == before


@pytest.mark.parametrize("env", ["aec", "parallel"])
def test_a_wrapper_that_draws_from_np_random_does_not_change_the_games(env):
    drawing, plain = started(Case(env)), started(Case(env))
    drawing.env.unwrapped.np_random.random(5)
    assert alike(drawing.play_on() + drawing.play(), plain.play_on() + plain.play())


# Copies


@each(ENVS + OPPONENTS)
def test_a_copy_and_a_pickle_play_on_alike_into_the_next_game(case):
    original = started(case)
    assert not original.step().over
    copies = [copy.deepcopy(original), pickle.loads(pickle.dumps(original))]
    wanted = original.play_on() + original.play()
    for twin in copies:
        assert alike(twin.play_on() + twin.play(), wanted)


@each(WRAPPERS, unless="copy")
def test_a_wrapped_copy_and_pickle_play_on_alike(case):
    original = started(case)
    original.step()
    # Many wrappers hold a lambda. Their libraries send them to other processes with cloudpickle.
    copies = [copy.deepcopy(original), pickle.loads(cloudpickle.dumps(original))]
    wanted = [original.step()] if original.restarts else original.play_on()
    for twin in copies:
        assert alike([twin.step() for _ in wanted], wanted)


@each([Case(env) for env in EXACT_ENVS])
def test_copies_made_before_the_first_reset_play_different_games(case):
    """Vector wrappers make their rows in this way."""
    original = driver_for(case.make())
    assert not alike(copy.deepcopy(original).play(), copy.deepcopy(original).play())


# The life cycle


@each(ENVS + WRAPPERS, unless="order")
def test_a_step_before_the_first_reset_is_an_error(case):
    with pytest.raises(Exception, match=r"reset"):  # The libraries' own checks each raise a kind of their own.
        driver_for(case.make()).step()


@each(ENVS + WRAPPERS)
def test_a_step_after_close_is_an_error(case):
    driver = started(case)
    driver.env.close()
    with pytest.raises(ValueError, match="closed"):
        driver.step()


@each(ENVS)
def test_close_can_be_repeated_and_a_reset_opens_the_env_again(case):
    driver = driver_for(case.make())
    wanted = driver.play(seed=1)
    driver.env.close()
    driver.env.close()
    assert alike(driver.play(seed=1), wanted)


@each(ENVS)
def test_after_the_end_a_vector_env_restarts_and_any_other_refuses(case):
    driver = driver_for(case.make())
    driver.play(seed=1)
    if case.env in VECTOR_ENVS:
        assert len(driver.play_on()) > 1
        return
    with pytest.raises(IllegalMoveError, match="over"):
        driver.step()


@each([Case(env) for env in MAKERS])
def test_a_render_before_the_first_reset_is_an_error(case):
    with pytest.raises(Exception, match=r"reset"):
        case.make(render_mode="ansi").render()


@each([Case(env) for env in MAKERS])
def test_no_option_is_ignored_in_silence(case):
    with pytest.raises((TypeError, ValueError), match="n_itmes"):
        case.make(n_itmes=5)
    env = case.make()
    with pytest.warns(UserWarning, match="ignores"):
        if case.env == "sb3":
            env.set_options({"n_items": 5})
            env.reset()
        else:
            env.reset(options={"n_items": 5})


# The end of a game


@each(ENVS + OPPONENTS + WRAPPERS, unless="final")
def test_the_last_info_is_that_of_the_finished_game(case):
    driver = driver_for(case.make(**ON_FIVES))
    values = []
    for seed in range(1, 20):
        *_, last = steps = driver.play(seed)
        assert last.info["final_aps"] == 10
        values.append(last.info["final_value"])
        if "return" not in case.exempt.split():
            assert sum(step.reward for step in steps) == pytest.approx(values[-1] / 10)
        if values[-1]:  # A new game's info would say 0.
            return
    pytest.fail(f"she never won anything: {values}")


def test_final_figures_survive_supersuits_restart_on_another_instance():
    supersuit = pytest.importorskip("supersuit")
    plain = driver_for(bidding_v0.parallel_env(n_items=6))
    restarting = driver_for(supersuit.pettingzoo_env_to_vec_env_v1(bidding_v0.parallel_env(n_items=6)))
    wanted = plain.play(seed=1)[-1].info
    info = restarting.play(seed=1)[-1].info
    assert (info["final_value"], info["final_aps"]) == (wanted["value"], wanted["aps"])
    assert info["aps"] != wanted["aps"]  # That of the next game.


# Rendering


@each(ENVS + WRAPPERS, unless="text")
def test_the_text_follows_the_game(case):
    driver = started(case, render_mode="ansi")
    assert driver.env.render_mode == "ansi"
    assert "Round 1: everyone bids" in str(driver.env.render())
    before = driver.env.render()
    for _ in range(3):  # Under some wrappers a step is one seat's bid, which is sealed.
        if driver.step().over:  # Under others it is several rounds.
            break
    assert driver.env.render() != before


@each([Case(env) for env in MAKERS])
def test_pictures_keep_their_shape_and_survive_a_pickle(case):
    driver = started(case, render_mode="rgb_array")
    before = np.array(driver.env.render())
    driver.step()
    after = np.array(driver.env.render())
    assert before.dtype == np.uint8 and before.shape == after.shape and before.shape[-1] == 3
    assert (before != after).any()
    assert np.array_equal(pickle.loads(pickle.dumps(driver)).env.render(), after)


@pytest.mark.parametrize(
    ("wrapper", "arguments"), [("RenderCollection", ()), ("AddWhiteNoise", (0.1,)), ("ObstructView", (0.1, 4))]
)
def test_gymnasiums_wrappers_of_pictures(wrapper, arguments):
    driver = started(Case("registered", {}, f"gymnasium.wrappers.{wrapper}", arguments), render_mode="rgb_array")
    driver.step()
    assert np.shape(driver.env.render())[-1] == 3


def test_pictures_as_observations():
    driver = driver_for(Case("one-seat", {}, "gymnasium.wrappers.AddRenderObservation").make(render_mode="rgb_array"))
    driver.env = find("gymnasium.wrappers.GrayscaleObservation")(driver.env)
    driver.reset(seed=1)
    assert driver.observation_space.contains(driver.step().observation)


def always(_):
    return True


@each(
    [
        Case("registered", {}, "gymnasium.wrappers.RecordVideo", ("videos",)),
        Case("batch", {}, "gymnasium.wrappers.vector.RecordVideo", ("videos",)),
        Case("sb3", {}, "stable_baselines3.common.vec_env.VecVideoRecorder", ("videos", always, 3)),
        Case("aec", {}, "pettingzoo.utils.wrappers.RecordVideo", ("videos",)),
        Case("parallel", {}, "pettingzoo.utils.wrappers.RecordVideoParallel", ("videos",)),
    ]
)
def test_video(case):
    pytest.importorskip("moviepy", reason="moviepy pins an older Pillow, so the development install leaves it out")
    driver = started(case, render_mode="rgb_array")
    driver.step()
    driver.env.close()
    assert next(Path("videos").glob("*.mp4")).stat().st_size > 1000


@each(
    [
        Case("registered", {}, "gymnasium.wrappers.HumanRendering"),
        Case("batch", {}, "gymnasium.wrappers.vector.HumanRendering"),
    ]
)
def test_gymnasiums_window(case, monkeypatch):
    pygame = pytest.importorskip("pygame")
    if case.env == "batch":
        pytest.importorskip("cv2")
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    driver = started(case, render_mode="rgb_array")
    assert pygame.surfarray.array3d(pygame.display.get_surface()).std() > 0
    driver.env.close()


# Trainers


def test_torchrl_takes_the_vector_env_as_it_is():
    torchrl_envs = pytest.importorskip("torchrl.envs")
    env = torchrl_envs.GymWrapper(Case("batch", {"autoreset_mode": "SameStep"}).make(**ON_FIVES))
    rollout = env.rollout(12, break_when_any_done=False)["next"]
    assert rollout["terminated"].any() and not rollout["observation"].isnan().any()


@each([Case(env, {"actions": "discrete"}) for env in EXACT_ENVS])
def test_a_masked_action_is_an_error_unless_it_is_mended_and_counted(case):
    def always_done(space, observation=None):
        return space.n - 1  # Never legal as a bid, nor as a winner's first pick.

    strict = started(case)
    strict.action = always_done
    with pytest.raises(IllegalMoveError, match='illegal="nearest"'):
        strict.step()

    mending = started(case, illegal="nearest")
    mending.action = always_done
    steps = mending.play_on()
    game = mending.env.unwrapped.game
    seat = getattr(mending.env.unwrapped, "seat", 0)
    n_wins = sum(played.winner == seat for played in game.history)
    assert steps[-1].info["final_illegal_actions"] == len(game.history) + n_wins
    # The nearest legal bid is the highest, which is all of her budget.
    assert game.history[0].bids[seat] == game.instance.entitlements[seat]


def test_stock_dqn_finishes_games_though_it_ignores_the_mask():
    sb3 = pytest.importorskip("stable_baselines3")
    env = Case("one-seat", {"actions": "discrete", "illegal": "nearest"}).make()
    model = sb3.DQN("MultiInputPolicy", env, buffer_size=100, learning_starts=10, exploration_initial_eps=0, seed=0)
    model.learn(40)
    assert model.ep_info_buffer
