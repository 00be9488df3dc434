"""How long `bidding grade` takes for a class of thirty, with its default settings and all its pages.

    python benchmarks/grading.py [--submissions N] [--keep FOLDER] [options of bidding grade]

Most submissions shade the fair price, some keep a memory or play at random, and eight have one of the usual faults.
"""

import argparse
import json
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

N_SUBMISSIONS = 30
SUBMISSION = """\
import random
import sys


class Agent:
    def __init__(self):
        self.prices = []

    def bid(self, view):
        value_left = sum(view.values[item] for item in view.remaining) or 1
        bid = {factor} * float(view.money) * view.values[view.best[0]] / value_left
        {extra}
        return min(bid, view.budget)

    def select(self, view):
        return view.best[: min({takes}, view.affordable)]
"""
HABITS = [
    "pass",
    "print('my bid is', bid)",
    "bid *= random.uniform(0.9, 1.1)",
    "self.prices.append(bid); bid = min(bid, sum(self.prices) / len(self.prices))",
]
TAKES = [2, 1, 1, 1, 1]
FAULTS = {
    "syntax": "if bid > 1 bid = 1",
    "exception": "bid += 0 / (len(view.remaining) - 1)",
    "exit": "if view.won > 600: sys.exit()",
    "loop": "while True: pass",
    "rare-loop": "while view.won > 750: pass",
    "memory": "while True: self.prices.append([0] * 10**6)",
    "overbid": "return bid",
    "no-bid": "return None",
}


def write_class(folder: Path, n_submissions: int) -> None:
    folder.mkdir(parents=True)
    extras = dict(FAULTS)
    for number in range(n_submissions - len(FAULTS)):
        extras[f"student-{number + 1:02}"] = HABITS[number % len(HABITS)]
    for number, (name, extra) in enumerate(extras.items()):
        factor = round(0.3 + 0.03 * (number * 7 % N_SUBMISSIONS), 2)
        takes = TAKES[number % len(TAKES)]
        (folder / f"{name}.py").write_text(SUBMISSION.format(factor=factor, extra=extra, takes=takes))


def memory_of_tree(process: psutil.Process) -> int:
    """In bytes. Libraries that the processes share are counted in each, so this is an upper bound."""
    total = 0
    with suppress(psutil.Error):
        for member in [process, *process.children(recursive=True)]:
            total += member.memory_info().rss
    return total


def measure(folder: Path, n_submissions: int, options: list[str]) -> None:
    write_class(folder / "class", n_submissions)
    command = [sys.executable, "-m", "bidding_app", "grade", "class", "--out", "grades", *options]
    began = time.perf_counter()
    peak = 0
    with psutil.Popen(command, cwd=folder) as grader:
        while grader.poll() is None:
            peak = max(peak, memory_of_tree(grader))
            time.sleep(0.5)
    seconds = time.perf_counter() - began
    times = psutil.Process().cpu_times()
    if grader.returncode != 0:
        sys.exit("bidding grade failed")

    grades = json.loads((folder / "grades" / "grades.json").read_text("utf-8"))
    faulty = {student["name"] for student in grades["standings"] if student["faults"]}
    print(f"\n{len(grades['standings'])} submissions, {grades['games']} games each")
    print(f"{seconds:.0f} s, and {times.children_user + times.children_system:.0f} s of processor time")
    print(f"at most {peak / 1e9:.1f} GB in all processes together")
    print(f"faults in {len(faulty & set(FAULTS))} of {len(FAULTS)} faulty files and {len(faulty - set(FAULTS))} others")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--keep", type=Path, help="a new folder in which to keep the class and its grades")
    parser.add_argument("--submissions", type=int, default=N_SUBMISSIONS, help="the eight faulty ones are among them")
    arguments, grade_options = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(arguments.keep or Path(scratch), arguments.submissions, grade_options)
