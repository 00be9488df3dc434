from fractions import Fraction

import numpy as np
import pytest

from bidding_env import EXAMPLES, Game, Instance, example, generate


def test_lists_arrays_and_dicts_agree():
    names = {"agent_names": ["Ann", "Ben"], "item_names": ["piano", "rug"]}
    plain = Instance([[5, 0.1], [1, 6]], [2, 1], **names)
    assert plain.entitlements == (Fraction(2, 3), Fraction(1, 3)) and plain.values[0] == (5, Fraction(1, 10))
    assert Instance(np.array([[5, 0.1], [1, 6]], np.float32), np.array([2 / 3, 1 / 3]), **names) == plain
    assert Instance({"Ann": {"piano": 5, "rug": 0.1}, "Ben": {"rug": 6, "piano": 1}}, {"Ben": 1, "Ann": 2}) == plain


@pytest.mark.parametrize(
    ("values", "weights", "cause"),
    [
        ([[1, float("nan")]], None, "agent_0's value for item_1"),
        ([[1, float("inf")]], None, "finite"),
        ([[1, 2], [1]], None, "agent_1 has 1 values"),
        ([[1], [1]], [1, 0], "above 0"),
        ([[1], [1]], [1, -1], "above 0"),
        ([[1], [1]], [1], "one per agent"),
        ([], None, "at least one"),
        ([1, 2], None, "must be a list"),
        ([[1] * 2001], None, "limit"),
        ([[1]] * 5001, None, "limit"),
        ({"Ann": {"a": 1}, "Ben": {"b": 1}}, None, "Ben"),
    ],
)
def test_bad_instances_name_the_cause(values, weights, cause):
    with pytest.raises(ValueError, match=cause):
        Instance(values, weights)


def test_a_thousand_agents_and_items_fit():
    game = Game.start(Instance([[1] * 1000] * 1000))
    assert game.auction([0] * 1000).select(range(1000)).value(0) == 1000


@pytest.mark.parametrize("distribution", ["dirichlet", "uniform", "correlated", "identical"])
def test_generators_are_seeded(distribution):
    one, again, other = (generate(3, 12, distribution, "random", seed) for seed in (1, 1, 2))
    assert one == again != other
    assert distribution == "uniform" or {sum(row) for row in one.values} == {1000}
    assert (len(set(one.values)) == 1) == (distribution == "identical")


def test_draws_from_a_population_keep_people_and_items_together():
    drawn = generate(3, 4, Instance(np.arange(60).reshape(10, 6)), seed=0)
    people, items = ([int(name.split("_")[1]) for name in names] for names in (drawn.agent_names, drawn.item_names))
    assert drawn.values == tuple(tuple(6 * person + item for item in items) for person in people)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_a_game(name):
    assert not Game.start(example(name)).over
