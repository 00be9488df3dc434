import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from support import BIDDING, Fixed, needs_torch

import agents
import training
from bidding_env import example, generate

INSTANCES = [generate(3, 6, entitlements="random", seed=seed) for seed in range(5)]

# It has no main guard, and its agent is known to no module that a worker could import.
SCRIPT = """
import os, pathlib, time
import training
from bidding_env import example

class Mine:
    def bid(self, view):
        {move}
        return 0

    def select(self, view):
        return view.best[:1]

print("the script runs")
try:
    training.tournament([Mine()], [example("heirloom")] * 2, opponents="tps", workers=2)
except KeyboardInterrupt:
    pass
"""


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


def test_an_error_in_a_worker_comes_back():
    with pytest.raises(ValueError, match="Fixed in seat 0 of instance 0, against tps: IllegalMoveError"):
        training.tournament([Fixed(2)], INSTANCES[:1], opponents="tps", workers=2)


def test_a_plain_script_works_and_its_agents_prints_reach_standard_error():
    Path("script.py").write_text(SCRIPT.format(move='print("from Python", end=""); os.write(1, b"from C")'))
    ran = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=True)
    assert ran.stdout == "the script runs\n"
    assert ran.stderr.count("from Python") == ran.stderr.count("from C") > 0
    assert ran.stderr.replace("from Python", "").replace("from C", "") == ""  # And no warning.


def wait_until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(sys.platform == "win32", reason="it needs process groups")
@pytest.mark.parametrize("how", ["kill", "ctrl-c"])
def test_workers_end_with_their_parent(how):
    Path("script.py").write_text(SCRIPT.format(move='pathlib.Path(f"{os.getpid()}.busy").touch(); time.sleep(300)'))
    with subprocess.Popen([sys.executable, "script.py"], stderr=subprocess.PIPE, start_new_session=True) as parent:
        try:
            wait_until(lambda: len(list(Path().glob("*.busy"))) == 2)
            workers = [psutil.Process(int(path.stem)) for path in Path().glob("*.busy")]
            if how == "ctrl-c":
                os.killpg(parent.pid, signal.SIGINT)  # As a terminal does.
                assert parent.stderr.read() == b""
        finally:
            parent.kill()
        wait_until(lambda: all(map(has_ended, workers)))


def test_a_cluster_that_is_down_is_an_error_at_once():
    pytest.importorskip("ray")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(ValueError, match="cannot reach a Ray cluster"):
            training.tournament(["tps"], INSTANCES, ray=f"127.0.0.1:{closed.getsockname()[1]}")


@needs_torch
def test_ray(tmp_path, bidding, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]))
    pytest.importorskip("ray")
    with training.local_ray(num_cpus=2, object_store_memory=10**8) as address:
        assert address.startswith("127.0.0.1:")
        survives_a_dead_worker(tmp_path, ray=address)
        words = "audit", "tps", "estate", "--record=a.json", "--report=a.html"
        said = subprocess.check_output([*BIDDING, *words, "--ray", address], text=True)
        assert "Cleo" in said and bidding(*words).endswith(said)
        tiny = {"seeds": [0], "steps": 512, "n_games": 8, "pool_size": 4, "n_items": 5}
        [there], [here] = training.sweep("there", ray=address, **tiny), training.sweep("here", **tiny)
        assert there.scores == here.scores
        assert agents.play(example("estate"), there.runs * 3) == agents.play(example("estate"), here.runs * 3)
