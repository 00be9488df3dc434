"""Saved policies read the optional sets of features, so each keeps its names, its order and its meaning."""

import json

import numpy as np
import pytest
from support import FIXTURES

import agents
from bidding_env import Instance, bidding_v0

VALUES = [[30, 25, 20, 12, 8, 5], [5, 35, 10, 25, 15, 10], [22, 3, 33, 7, 17, 18]]


def seen_in_a_game(feature_set):
    """Each of the set's features, with its value at every turn."""
    options = {"instance": Instance(VALUES, [5, 3, 2]), "actions": "compact", "values": "public", "ties": "first"}
    always_there = bidding_v0.env(**options).observation_fields
    env = bidding_v0.env(features=[feature_set], **options)
    places = {name: place for name, place in env.observation_fields.items() if name not in always_there}

    env.reset(seed=0)
    observations = []
    while not env.game.over:
        observations.append(env.observe(env.agent_selection))
        env.step(env.ask(agents.make("tps")))
    return {name: np.array(observations)[:, place].ravel() for name, place in places.items()}


@pytest.mark.parametrize("feature_set", ["rivals", "public"])
def test_the_same_as_recorded(feature_set):
    recorded = json.loads((FIXTURES / "optional_features.json").read_text())[feature_set]
    seen = seen_in_a_game(feature_set)
    assert list(seen) == list(recorded)
    for name in recorded:
        np.testing.assert_allclose(seen[name], recorded[name], atol=1e-4, err_msg=name)
