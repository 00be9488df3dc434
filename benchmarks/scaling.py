"""Time and peak memory of whole commands, each in a process of its own, at the usual size and at ten times that.

python benchmarks/scaling.py
"""

import os
import subprocess
import sys
import tempfile
import time

from bidding_env import generate

STEPS = """
import sys, time, numpy, training
games, agents, items = map(int, sys.argv[1:])
venv = training.make_vec_env(games, agents, items, "tps", 0, pool_size=32, tolerance=0.01)
actions = numpy.random.default_rng(0).uniform(-1, 1, (20, games, 2))
venv.reset(), [venv.step(action) for action in actions]
began = time.perf_counter()
for step in range(500):
    venv.step(actions[step % 20])
print(time.perf_counter() - began)
"""


def measure(words: list[str], folder: str) -> tuple[float, float]:
    """Seconds, or those that a `-c` script prints, and peak megabytes."""
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *words], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, words
    seconds = float(printed) if words[0] == "-c" else time.perf_counter() - began
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def family(folder: str, runs: dict[str, list[str]]) -> None:
    """The first run is the usual size. It is made once before, so that nothing is compiled while it is timed."""
    measure(next(iter(runs.values())), folder)
    usual = None
    for name, words in runs.items():
        seconds, peak = measure(words, folder)
        usual = usual or (seconds, peak)
        print(
            f"{name}: {seconds:.2f} s ({seconds / usual[0]:.1f} x), {peak:.0f} MB ({peak / usual[1]:.2f} x)", flush=True
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sizes = [(1024, 3, 12), (10_240, 3, 12), (1024, 30, 12), (1024, 3, 120)]
        family(
            scratch, {"500 steps of {} games, {} x {}".format(*size): ["-c", STEPS, *map(str, size)] for size in sizes}
        )
        train = ["-m", "bidding_app", "train", "--out=run", "--overwrite"]
        family(
            scratch, {f"bidding train, {steps:,} steps": [*train, f"--steps={steps}"] for steps in (500_000, 5_000_000)}
        )
        allocate = {}
        for n, m in ((10, 50), (100, 500)):
            generate(n, m, "uniform", "random", seed=0).save(f"{scratch}/{n}.csv")
            allocate[f"bidding allocate, {n} x {m}"] = ["-m", "bidding_app", "allocate", f"{n}.csv"]
        family(scratch, allocate)
