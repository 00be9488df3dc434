import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support import FIXTURES, Fixed

import agents
import training
from bidding_env import shares
from training import TASKS, Benchmark
from training.evaluation._scores import score_of

STORED = FIXTURES / "benchmark-v1" / "results.json"


class Peeks(Fixed):
    needs_public_values = True

    def bid(self, view):
        assert len(view.public_values) == 3
        return super().bid(view)


class Rolls(Fixed):
    def bid(self, view):
        return view.budget * int(view.rng.integers(4)) / 8


def test_a_score_is_what_plain_games_give():
    task = TASKS["correlated"]
    games = task.games()
    fractions = []
    for number, instance in enumerate(task.instances("test", 4)):
        for seat in range(3):
            ties = games.ties(number, seat)
            values = []
            for player in ("max-value", task.rule.name):
                players = ["tps"] * 3
                players[seat] = player
                values.append(agents.play(instance, players, ties=ties).value(seat))
            values.append(agents.best_response(instance, "tps", seat, ties).value)
            aps = shares.aps(instance.values[seat], instance.entitlements[seat])
            fractions.append([min(5, float(value / aps)) for value in values])
    mean, rule, ceiling = np.mean(fractions, axis=0)

    result = training.benchmark("max-value", ["correlated"], n_instances=4).score()
    assert (result.mean, result.rule, result.ceiling) == pytest.approx((mean, rule, ceiling))
    assert result.score == pytest.approx((mean - rule) / (ceiling - rule))
    assert result.minimum == pytest.approx(min(row[0] for row in fractions))
    assert result.low < result.score < result.high
    assert not result.official


@pytest.mark.parametrize("name", TASKS)
def test_the_tuned_rule_is_the_zero_of_her_own_task(name):
    task = TASKS[name]
    n_instances = 2 if task.audited else None
    result = training.benchmark(task.rule.name, name, n_instances=n_instances).score()
    # The pairing leaves no luck of the instances in her interval.
    assert (result.low, result.score, result.high) == pytest.approx([result.rule_score] * 3)
    assert result.verdict == "level"
    assert result.official == (not task.audited)


def test_minimax_is_the_ceiling_of_duel():
    result = training.benchmark("minimax", "duel", n_instances=2).score()
    assert (result.score, result.minimum, result.inexact) == (1, 1, 0)


def test_expert_beats_the_rule_in_every_task_of_ordinary_play():
    found = training.benchmark("expert", [name for name, task in TASKS.items() if not task.audited])
    assert [result.verdict for result in found.results] == ["above"] * 6


def test_a_random_agents_audit_is_marked_and_never_above_the_games_value():
    result = training.benchmark(Rolls(), "duel", n_instances=2).score()
    assert result.inexact == 6
    assert result.mean <= 1


def test_seeds_count_by_their_interquartile_mean():
    task = TASKS["private"]
    reference = task.reference()
    seeds = [reference.rule, reference.ceiling, 0 * reference.rule, reference.ceiling]
    result = score_of("method", task, "test", seeds)
    assert result.score == pytest.approx(0.5)  # The seed that won nothing is left out, and so is one of the best.
    assert result.minimum == 0
    assert result.low < 0 and result.high == pytest.approx(1)  # The interval covers the luck of the seeds too.

    found = training.benchmark({"both": ["tps", "bidder"], "one": "bidder"}, "private", n_instances=5)
    assert found.score(agent="both").by_seed[1] == found.score(agent="one").score


def test_fractions_are_capped_and_a_zero_aps_is_left_out():
    reference = TASKS["private"].reference()._replace(yardstick=np.array([[10, 0, 100]]))
    assert reference.fractions(np.array([[900, 7, 50]])).tolist() == [5, 0.5]


def test_only_the_public_task_shows_values():
    assert training.benchmark(Peeks(), "public", n_instances=2).score().n_games == 6
    with pytest.raises(ValueError, match="give the task public"):
        training.benchmark(Peeks())

    hidden = Peeks()
    hidden.needs_public_values = False
    with pytest.raises(ValueError, match="seat 0 of test instance 0 of the task correlated: TypeError"):
        training.benchmark(hidden, "correlated")


def test_workers_change_no_score():
    options = {"tasks": ["mixed", "large"], "split": "validation", "n_instances": 2}
    assert training.benchmark(["random", Rolls()], workers=2, **options) == training.benchmark(
        ["random", Rolls()], **options
    )


@pytest.mark.parametrize(
    ("players", "options", "cause"),
    [
        ([], {}, "at least one agent"),
        ({"empty": []}, {}, "at least one seed"),
        ("spoiler", {}, "is an adversary"),
        ("tps", {"tasks": []}, "at least one task"),
        ("tps", {"tasks": "identicle"}, "identical"),
        ("tps", {"split": "train"}, "validation"),
        ("tps", {"n_instances": 1}, "n_instances"),
        (Fixed(2), {}, "Fixed in seat 0 of test instance 0 of the task private: IllegalMoveError"),
    ],
)
def test_bad_input_is_named(players, options, cause):
    with pytest.raises(ValueError, match=cause):
        training.benchmark(players, **options)


def test_the_conclusion_claims_only_what_the_intervals_show():
    stored = Benchmark.load(STORED)
    result = stored.score("private")
    results = (
        replace(result, agent="a", task="private", low=0.1, score=0.2, high=0.3),
        replace(result, agent="a", task="mixed", low=-0.1, score=0.2, high=0.3),
        replace(result, agent="a", task="large", low=0.8, score=0.85, high=0.9, ceiling=None),
    )
    assert replace(stored, results=results).conclusion == (
        "a beats the tuned rule on private, cannot be told from it on mixed, and falls short of it on large."
    )


@pytest.mark.parametrize("path", [STORED, STORED.with_name("exploit.json")], ids=lambda path: path.name)
def test_version_1_of_the_results_opens_whole(path):
    stored = Benchmark.load(path)
    assert stored.to_data() == json.loads(path.read_text("utf-8"))
    stored.save("copy.json")
    assert Benchmark.load("copy.json") == stored


@pytest.mark.parametrize("name", ["private", "mixed", "large"])
def test_a_task_of_the_same_version_gives_the_stored_score(name):
    stored = Benchmark.load(STORED).score(name, "tps")
    today = training.benchmark("tps", name).score()
    assert today.task_version > stored.task_version or today.score == pytest.approx(stored.score)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data.update(version=2), "upgrade"),
        (lambda data: data.update(format="bidding-game/record"), "not in the format"),
        (lambda data: data.update(results=[]), "no results"),
        (lambda data: data["results"][0].pop("low"), "lacks 'low'"),
        (lambda data: data["results"][0].update(score="high"), "score"),
        (lambda data: data.update(exploits=[{"agent": "tps"}]), "lacks 'task'"),
        (lambda data: data["results"].pop(), "one result for each agent and task"),
    ],
)
def test_a_damaged_file_is_a_clear_error(damage, cause):
    data = json.loads(STORED.read_text("utf-8"))
    damage(data)
    Path("damaged.json").write_text(json.dumps(data))
    with pytest.raises(ValueError, match=f"cannot read damaged.json.*{cause}"):
        Benchmark.load("damaged.json")
