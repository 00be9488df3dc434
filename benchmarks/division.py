"""How long the method "best" takes, how much it gains on the default, and how long a survey's shares take.

    python benchmarks/division.py [DATA] [--seeds N]

DATA is a folder with spliddit/*.instance and household_items.csv. Without it, only generated instances are used.
"""

import argparse
import time
from pathlib import Path

import agents
from bidding_env import Instance, example, generate
from bidding_env.allocation import Allocation, ShareFinder

N_SMALL = 300


def timed_best(name: str, instance: Instance) -> None:
    """One line: the seconds, and what was shown within the default time limit."""
    began = time.perf_counter()
    optimality = agents.allocate(instance, "best").optimality
    seconds = time.perf_counter() - began

    n_exact = sum(certificate.exact for certificate in optimality.certificates)
    print(
        f"{name:<34} {seconds:6.2f} s   least fraction {float(optimality.least_fraction or 0):.4f}   "
        f"gap {float(optimality.gap):.3%}   Pareto-optimal: {optimality.pareto_optimal}   "
        f"exact APS: {n_exact} of {instance.n_agents}",
        flush=True,
    )


def in_millions(instance: Instance) -> Instance:
    """About the same values with seven digits, and no common factor that would make them small again."""
    noise = generate(instance.n_agents, instance.n_items, "uniform", seed=0)
    values = []
    for row, small in zip(instance.values, noise.values):
        values.append([value * 100_000 + extra for value, extra in zip(row, small)])
    return Instance(values, instance.entitlements)


def worths(division: Allocation) -> list:
    return [division.instance.value(seat, bundle) for seat, bundle in enumerate(division.bundles)]


def compare_with_default() -> None:
    """These counts do not depend on the machine."""
    n_short = {"default": 0, "best": 0}
    for seed in range(N_SMALL):
        instance = generate(3, 8, "dirichlet", "random", seed=seed)
        best = agents.allocate(instance, "best")
        aps = [certificate.value for certificate in best.optimality.certificates]
        for name, division in (("default", agents.allocate(instance)), ("best", best)):
            n_short[name] += any(worth < share for worth, share in zip(worths(division), aps))
    print(
        f"Of {N_SMALL} instances of 3 x 8, someone is below her APS in {n_short['default']} by default, "
        f"and in {n_short['best']} with best",
        flush=True,
    )


def timed_shares(name: str, instance: Instance) -> None:
    """The shares that `bidding shares` finds at this size, with its default split of the time."""
    began = time.perf_counter()
    found = ShareFinder(instance, ["proportional", "tps", "aps"]).easy_first()
    seconds = time.perf_counter() - began
    n_exact = sum(own.bounds["aps"].exact for own in found)
    print(f"{name:<34} {seconds:6.2f} s   exact APS: {n_exact} of {instance.n_agents}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", nargs="?", type=Path)
    parser.add_argument("--seeds", type=int, default=1, help="instances of each kind at 10 x 50")
    options = parser.parse_args()

    agents.allocate(example("estate"), "best")  # So that nothing is compiled while it is timed.
    populations = {name: name for name in ("dirichlet", "uniform", "correlated", "identical")}
    if options.data:
        populations["household"] = Instance.load(options.data / "household_items.csv")
        for path in sorted(options.data.glob("spliddit/*.instance")):
            timed_best(f"Spliddit {path.stem}", Instance.load(path))

    for seed in range(options.seeds):
        for name, population in populations.items():
            timed_best(f"10 x 50 {name}, seed {seed}", generate(10, 50, population, "random", seed=seed))
        large_values = in_millions(generate(10, 50, "uniform", "random", seed=seed))
        timed_best(f"10 x 50 in the millions, seed {seed}", large_values)

    for name, population in populations.items():
        timed_shares(f"shares of 448 x 12 {name}", generate(448, 12, population, seed=0))
    compare_with_default()


if __name__ == "__main__":
    main()
