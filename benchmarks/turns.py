"""Timing two things in turns, so that the machine's drift hits both alike."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import workloads
from workloads import Work, rate

Turn = Callable[[], float]
"""Does some work, and returns its rate a second."""

THIS_CHECKOUT = Path(__file__).resolve().parents[1]
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def here(work: Work) -> Turn:
    """Turns in this process."""
    return partial(rate, work)


@contextmanager
def apart(
    workload: Callable[..., Work], python: str | Path = sys.executable, checkout: Path = THIS_CHECKOUT, **options: Any
) -> Iterator[Turn]:
    """Turns of one of the `workloads` in a process of its own, which imports the library from `checkout`."""
    command = [os.path.abspath(python), workloads.__file__, workload.__name__, json.dumps(options)]
    variables = os.environ | _ONE_THREAD | {"PYTHONPATH": str(checkout.resolve())}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=variables, cwd=checkout, **pipes) as child:

        def turn() -> float:
            print(file=child.stdin, flush=True)
            answer = child.stdout.readline()
            if not answer:
                sys.exit(f"{workload.__name__} failed under {python}, in {checkout}")
            return float(answer)

        yield turn


def compare(what: str, ours: Turn, peer: str, theirs: Turn, repeats: int = 5) -> None:
    """Print both median rates, and the median and range of the pairs' ratios. A first pair warms both up."""
    ours()
    theirs()
    pairs = [(ours(), theirs()) for _ in range(repeats)]
    our_rates, their_rates = zip(*pairs)
    ratios = [our_rate / their_rate for our_rate, their_rate in pairs]
    print(
        f"{what}: {median(our_rates):,.1f} a second; {peer}: {median(their_rates):,.1f}; "
        f"ratio {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
        flush=True,
    )


def timed(what: str, call: Callable[[int], Any], count: int) -> None:
    """Print how long `call(seed)` takes, for something that has no peer."""

    def once(seed: int) -> int:
        call(seed)
        return 1

    once(count)
    milliseconds = [1000 / rate(partial(once, seed)) for seed in range(count)]
    print(f"{what}: median {median(milliseconds):.3f} ms, longest of {count} {max(milliseconds):.3f} ms", flush=True)
