"""`expert` reads past rounds, unlike the other built-in bidders. Audits and both shields have to allow for that."""

import json

import brute
import gymnasium
import numpy as np
import pytest

import agents
from bidding_env import Game, Instance, View, generate


@pytest.mark.parametrize("seed", range(4))
def test_her_audit_agrees_with_plain_recursion(seed):
    [values] = generate(1, 7, seed=seed).values
    audit = agents.worst_case("expert", values, "2/5")
    start = Game.start(Instance([values] * 2, [2, 3]))
    assert audit.exact
    assert audit.value == brute.least_secured(agents.make("expert"), start, View)


@pytest.mark.parametrize("floor", ["3/5", "minimax"])
def test_her_shield_holds_against_the_widest_search(floor):
    values = [9, 7, 5, 4, 3]
    safe = agents.shield("expert", floor)
    audit = agents.worst_case(safe, values, "1/2", overpay=True, any_selection=True)
    assert audit.exact
    assert audit.value >= audit.promise > agents.worst_case("expert", values, "1/2").value


def test_her_compiled_shield_holds_against_the_learner():
    instance = Instance([[9, 7, 5, 4, 3, 2, 2, 1]] * 2)
    total = sum(instance.values[0])

    def least_left_to(opponent):
        env = gymnasium.make_vec("BiddingBatch-v0", 256, instance=instance, opponents=opponent, seat=0)
        env.reset(seed=0)
        env.action_space.seed(0)
        most_taken = max(np.max(env.step(env.action_space.sample())[-1]["final_value"]) for _ in range(40))
        return total - most_taken

    safe = agents.shield("expert", "minimax")
    assert least_left_to(safe) >= agents.game_value(instance.values[1], "1/2") > least_left_to("expert")


def test_the_command_audits_her_behind_a_shield(bidding):
    [found] = json.loads(bidding("audit", "expert+shield", "heirloom", "--seat", "Ann", "--json"))["seats"]
    assert found["exact"]
    assert found["worst"] >= 114  # Her APS is 190.
