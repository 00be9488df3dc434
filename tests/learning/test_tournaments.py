import os
import socket
import subprocess
from pathlib import Path

import pytest
from scipy import stats
from support import BIDDING, Fixed, needs_torch

import agents
import training
from bidding_env import Instance, example, generate
from training._statistics import estimate

INSTANCES = [generate(3, 6, entitlements="random", seed=seed) for seed in range(5)]


class Boaster(Fixed):
    def promise(self, values, b):
        return sum(values) + 1


class Fatal(Fixed):
    """Notes each instance that she sees, and kills her process on one of them while a file says so."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.fatal = folder, INSTANCES[2].values[0]

    def bid(self, view):
        if view.values == self.fatal and (self.folder / "armed").exists():
            os._exit(1)
        (self.folder / f"seen-{hash(view.values)}").touch()
        return super().bid(view)


def test_every_agent_plays_every_seat():
    played = training.tournament(["aps", "tps"], INSTANCES, opponents="max-value", ties="last")
    assert len(played.results) == 2 * 5 * 3
    for game in played.results:
        players = [game.agent if seat == game.seat else "max-value" for seat in range(3)]
        assert game.value == agents.play(INSTANCES[game.instance], players, ties="last").value(game.seat)


def test_broken_promises_and_zero_shares_are_counted():
    played = training.tournament([Boaster(), "tps"], [Instance([[1, 0], [1, 1]])], opponents="tps")
    boaster = played.standing("Boaster")
    assert (boaster.broken, boaster.games, boaster.zero_aps, played.standing("tps").broken) == (2, 2, 1, 0)


def test_intervals_are_students_and_respect_groups():
    samples = [1.0, 2.5, 2.0, 4.0]
    low, high = stats.ttest_1samp(samples, 0).confidence_interval()
    assert estimate(samples).margin == pytest.approx((high - low) / 2)
    assert estimate(samples * 3, [0, 1, 2, 3] * 3) == pytest.approx(estimate(samples))


def test_the_shipped_agents_do_what_they_are_for():
    unseen = [generate(3, 12, entitlements=[5, 3, 2], seed=seed) for seed in range(12)]
    played = training.tournament(["bidder", "tps"], unseen, opponents=["tps", "adversary"])
    assert played.fractions("bidder", "tps").mean() > 1.1 * played.fractions("tps", "tps").mean()
    seats = [seat for each in unseen for seat in zip(each.values, each.entitlements)]
    league, tps = ([agents.worst_case(name, *seat) for seat in seats] for name in ("league", "tps"))
    assert sum(a.value / a.game_value for a in league) > sum(a.value / a.game_value for a in tps)
    assert played.fractions("tps", "adversary").mean() < 0.05 + sum(a.value / a.aps for a in tps) / len(tps)


def survives_a_dead_worker(folder, **where):
    (folder / "armed").touch()
    with pytest.raises(ValueError, match="1 of 5 tasks lost their worker"):
        training.tournament([Fatal(folder)], INSTANCES, **where)
    for path in [folder / "armed", *folder.glob("seen-*")]:
        path.unlink()
    again = training.tournament([Fatal(folder)], INSTANCES, **where)
    assert len(list(folder.glob("seen-*"))) == 3  # The seats of the one instance that was lost.
    assert again == training.tournament([Fatal(folder)], INSTANCES)


def test_workers_change_nothing(bidding):
    assert training.tournament(["random", "aps"], INSTANCES, workers=3) == training.tournament(
        ["random", "aps"], INSTANCES
    )
    words = "audit", "naive", "estate", "--search", "--tries=160", "--record=a.json", "--report=a.html"
    assert bidding(*words) == bidding(*words, "--workers=2")


def test_a_dead_worker_costs_its_own_task(tmp_path):
    survives_a_dead_worker(tmp_path, workers=2)


def test_a_cluster_that_is_down_is_an_error_at_once():
    pytest.importorskip("ray")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(ValueError, match="cannot reach a Ray cluster"):
            training.tournament(["tps"], INSTANCES, ray=f"127.0.0.1:{closed.getsockname()[1]}")


@needs_torch
def test_ray(tmp_path, bidding, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]))
    monkeypatch.setenv("HOME", str(tmp_path))  # Ray keeps a token there.
    ray = pytest.importorskip("ray")
    cluster = ray.init(
        "local", num_cpus=2, include_dashboard=False, _node_ip_address="127.0.0.1", object_store_memory=10**8
    )
    address = cluster.address_info["gcs_address"]
    try:
        assert address.startswith("127.0.0.1:")
        survives_a_dead_worker(tmp_path, ray=address)
        words = "audit", "tps", "estate", "--record=a.json", "--report=a.html"
        said = subprocess.check_output([*BIDDING, *words, "--ray", address], text=True)
        assert "Cleo" in said and bidding(*words).endswith(said)
        tiny = {"seeds": [0], "steps": 512, "n_games": 8, "pool_size": 4, "n_items": 5}
        [there], [here] = training.sweep("there", ray=address, **tiny), training.sweep("here", **tiny)
        assert there.scores == here.scores
        assert agents.play(example("estate"), there.runs * 3) == agents.play(example("estate"), here.runs * 3)
    finally:
        ray.shutdown()
