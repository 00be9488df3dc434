"""The stored games, rules and ceilings, checked on a sample against the code that made them."""

import itertools
from dataclasses import replace

import gymnasium
import numpy as np
import pytest
from support import needs_torch

import agents
from training import TASKS
from training.evaluation.tasks import SPLITS, Rule, _games, _remake, play_batch, play_seat
from training.evaluation.tasks._tuning import climb, search_grid

STORED = [task for task in TASKS.values() if task.same_games_as is None]


def each(tasks):
    return pytest.mark.parametrize("task", tasks, ids=lambda task: task.name)


@each(STORED)
@pytest.mark.parametrize("split", SPLITS)
def test_the_stored_figures_are_what_the_code_gives(task, split):
    games = task.games(split)
    reference = task.reference(split)
    assert games.values.shape == (task.n_instances, task.n_agents, task.n_items)
    for number, seat in [(0, 0), (task.n_instances // 2, 1), (task.n_instances - 1, task.n_agents - 1)]:
        assert reference.yardstick[number, seat] == _remake.yardstick_of(task, games, number, seat)
        assert reference.rule[number, seat] == play_seat(task, games, number, seat, task.rule.make()).value
        if task.has_ceiling:
            assert reference.ceiling[number, seat] == _remake.ceiling_of(task, games, number, seat)


@each([task for task in STORED if task.has_ceiling])
@pytest.mark.parametrize("split", SPLITS)
def test_the_rule_is_nowhere_above_the_ceiling(task, split):
    # A best response leaves out some of the rule's moves, so this is no theorem. A search that went wrong shows here.
    reference = task.reference(split)
    assert (reference.rule <= reference.ceiling).all()


@each([task for task in STORED if not task.audited])
def test_no_nearby_setting_beats_the_tuned_rule_on_the_validation_instances(task):
    factor, take = task.rule
    nearby = [Rule(round(factor + step, 2), take) for step in (-0.01, 0.01)] + [Rule(factor, round(take + 0.05, 2))]
    reference = task.reference("validation")
    entrants = [rule.make() for rule in nearby]
    won = play_batch(task, task.games("validation"), reference.yardstick, range(task.n_instances), entrants)
    assert max(reference.fractions(values).mean() for values in won) <= reference.fractions(reference.rule).mean()


@pytest.mark.parametrize("name", ["identical", "mixed"])
@pytest.mark.parametrize("player", ["tps", "aps", "shade:factor=1,take=1", "bidder+shield"])
def test_a_batch_wins_what_exact_play_does(name, player):
    task = TASKS[name]
    games = task.games()
    agent = agents.make(player)
    [won] = play_batch(task, games, task.reference().yardstick, range(10, 18), [agent])
    exactly = [[play_seat(task, games, number, seat, agent).value for seat in range(3)] for number in range(10, 18)]
    assert won.tolist() == exactly


def test_no_instance_is_in_two_streams():
    streams = [task.games(split).values for task in STORED for split in SPLITS]
    for name in ("private", "correlated", "identical", "large"):  # The other tasks draw as one of these does.
        pool_size = 2 if name == "large" else 50
        env = gymnasium.make_vec("BiddingBatch-v0", 1, pool_size=pool_size, **TASKS[name].env_options)
        streams.append(np.array([instance.values for instance in env.unwrapped.core.pool.instances]))
    instances = [values.tobytes() for values in itertools.chain(*streams)]
    assert len(set(instances)) == len(instances)


def test_every_rival_of_mixed_meets_every_other():
    task = TASKS["mixed"]
    pairs = task.games().rivals.reshape(-1, 2)
    assert len(np.unique(pairs, axis=0)) == len(task.rivals) ** 2


def test_both_searches_find_a_known_peak():
    def merit(rule):
        return -((rule.factor - 0.64) ** 2) - (rule.take - 0.85) ** 2

    assert search_grid(lambda rules: list(map(merit, rules))) == Rule(0.64, 0.85)
    assert climb(merit) == pytest.approx(Rule(0.64, 0.85), abs=0.02)


@pytest.fixture
def scratch_data(tmp_path, monkeypatch):
    manifest = tmp_path / "tasks.toml"
    manifest.touch()
    monkeypatch.setattr(_games, "DATA", tmp_path)
    monkeypatch.setattr(_games, "MANIFEST", manifest)
    monkeypatch.setattr(_remake, "MANIFEST", manifest)
    _games.manifest.cache_clear()
    yield tmp_path
    _games.manifest.cache_clear()
    _games.load.cache_clear()


def test_a_task_is_remade_from_nothing_and_other_games_are_refused(scratch_data):
    task = replace(TASKS["private"], name="small", n_items=5, n_instances=4)
    _remake.remake(task)
    reference = task.reference()
    assert len(task.instances()) == 4
    assert reference.ceiling.sum() >= reference.rule.sum() > 0

    (scratch_data / "small-test.npz").replace(scratch_data / "small-validation.npz")
    with pytest.raises(ValueError, match="does not hold the games of the task small"):
        task.games("validation")


@needs_torch
@each(TASKS.values())
def test_each_task_has_a_training_env(task):
    env = task.make_vec_env(4, pool_size=2)
    env.reset()
    ended = np.zeros(4, bool)
    for _ in range(task.n_items):
        ended |= env.step(np.zeros((4, 2), np.float32))[2]
    assert ended.all()
