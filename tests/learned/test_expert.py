"""The shipped `expert`: her scores, and that her file goes on playing as it did."""

import json
import subprocess
import sys
from importlib.resources import files

import pytest
from support import FIXTURES

import agents
import training
from bidding_env import Instance

GAMES = json.loads((FIXTURES / "expert_games.json").read_text())


@pytest.mark.parametrize("case", GAMES, ids=lambda case: case["name"])
def test_she_plays_her_recorded_games(case):
    """The menu's features and choices are part of policy format 2, so no change to the code may move these games."""
    instance = Instance(case["values"], case["weights"])
    game = agents.play(instance, case["players"], ties="first", values=case["sight"])
    assert [sorted(bundle) for bundle in game.bundles] == case["bundles"]
    assert [float(max(played.bids)) for played in game.history] == pytest.approx(case["prices"], rel=1e-6)


@pytest.mark.parametrize(
    ("task", "least_score"),
    [("private", 0.15), ("correlated", 0.25), ("identical", 0.5), ("public", 0.5), ("mixed", 0.25), ("large", 1)],
)
def test_she_beats_the_tuned_rule(task, least_score):
    result = training.benchmark("expert", task).score()
    assert result.verdict == "above"
    assert result.score > least_score


def test_her_file_is_small():
    assert len((files("agents.learned") / "shipped" / "expert.npz").read_bytes()) < 10**6


def test_she_plays_without_torch():
    program = """
import sys
import agents
from bidding_env import example

agents.play(example("estate"), ["expert"] * 3)
assert "torch" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
