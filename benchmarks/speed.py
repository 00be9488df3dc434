"""Each speed beside its peer, on one thread, taking turns in one run.

python benchmarks/speed.py [ROW...] [--spliddit FOLDER]
"""

import argparse
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import peers
import pettingzoo
import torch
from threadpoolctl import threadpool_limits

import agents
import training
from agents._batch.lineup import NOBODY
from bidding_env import Instance, bidding_v0, generate, shares
from bidding_env.batch import RANDOM
from training._ppo import make_model

Work = Callable[[], float]
"""Does some work, and returns how many units of it."""


def rate(work: Work) -> float:
    began = time.perf_counter()
    return work() / (time.perf_counter() - began)


def compare(what: str, ours: Work, peer: str, theirs: Work, repeats: int = 5) -> None:
    ours(), theirs()
    pairs = [(rate(ours), rate(theirs)) for _ in range(repeats)]
    mine, others, ratios = *zip(*pairs), [a / b for a, b in pairs]
    print(
        f"{what}: {median(mine):,.1f} a second; {peer}: {median(others):,.1f}; "
        f"ratio {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
        flush=True,
    )


def points(n_items: int, total: int, seed: int) -> list[int]:
    marks = np.rint(np.cumsum(np.random.default_rng(seed).dirichlet(np.ones(n_items))) * total).astype(int)
    return np.diff(marks, prepend=0).tolist()


def aec() -> None:
    def turns(env: Any) -> Work:
        def play() -> int:
            count = 0
            while count < 10_000:
                env.reset()
                for agent in env.agent_iter():
                    seen, _, over, cut, _ = env.last()
                    mask = [seen["action_mask"]] if isinstance(seen, dict) else []
                    env.step(None if over or cut else env.action_space(agent).sample(*mask))
                    count += not (over or cut)
            return count

        return play

    peer = turns(pettingzoo.make("aec", "classic/connect_four-v3"))
    for actions in ("continuous", "discrete"):
        ours = turns(bidding_v0.env(instance=generate(3, 12, seed=0), actions=actions))
        compare(f"AEC turns, {actions}", ours, "connect_four", peer)


def vector() -> None:
    from open_spiel.python import rl_environment

    peer, rng = rl_environment.Environment("oshi_zumo"), np.random.default_rng(0)
    lots = rng.random((10_000, 2)).tolist()

    def oshi_zumo() -> int:
        step = peer.reset()
        for pair in lots:
            legal = step.observations["legal_actions"]
            step = peer.step([own[int(lot * len(own))] for own, lot in zip(legal, pair)])
            step = peer.reset() if step.last() else step
        return len(lots)

    venv, actions = training.make_vec_env(1024, 3, 12, "tps", seed=0), rng.uniform(-1, 1, (300, 1024, 2))
    venv.reset()
    for what, step in (("make_vec_env steps", venv.step), ("The same, without SB3's infos", venv.arena.step)):
        compare(what, lambda step=step: sum(len(step(action)[0]) for action in actions), "oshi_zumo", oshi_zumo, 9)

    games, seats = np.arange(1024), np.tile([NOBODY, 0, 0], (1024, 1))
    lineup, parts = venv.arena.lineup, (actions[:, :, 0] + 1) / 2

    def bare() -> int:
        """Random bids in one seat and tps in the others, with no observations or rewards."""
        for part in parts:
            ended = (lineup.batch.left == 0).nonzero()[0]
            lineup.deal(ended, rng.integers(1024, size=len(ended)), seats[ended], RANDOM)
            lineup.batch.bids[:, 0] = part * lineup.batch.budgets[:, 0]
            lineup.ask(seeing=False)
            lineup.settle()
        return parts.size

    lineup.deal(games, games, seats, RANDOM)
    lineup.stage.counts[:] = 1
    compare("Bare batch engine steps", bare, "oshi_zumo", oshi_zumo, 9)


def train() -> None:
    import supersuit

    settings, steps = training.Settings(), 507_904

    def ours() -> int:
        with tempfile.TemporaryDirectory() as folder:
            return int(training.train(Path(folder, "run"), steps=steps).log[-1]["steps"])

    def ppo(venv: Any, steps: int) -> Work:
        return lambda: make_model(venv, settings).learn(steps).num_timesteps

    idle = peers.IdleEnv(training.make_vec_env(settings.n_games, pool_size=512))
    compare("Training steps, from start to finish", ours, "PPO on an idle env", ppo(idle, steps))
    games = supersuit.pettingzoo_env_to_vec_env_v1(bidding_v0.parallel_env(actions="compact"))
    wrapped = supersuit.concat_vec_envs_v1(games, settings.n_games // 3, base_class="stable_baselines3")
    wrapped.seed = lambda seed: None  # SuperSuit's wrapper lacks it.
    compare("The same", ours, "SuperSuit on the parallel env", ppo(wrapped, 32_000), repeats=1)


def aps() -> None:
    rows = [points(20, 1000, seed) for seed in range(20)]
    assert [shares.aps(row, "1/5") for row in rows[:5]] == [peers.textbook_aps(row, 0.2) for row in rows[:5]]
    compare(
        "Exact APS, 20 items",
        lambda: len([shares.aps_certificate(row, Fraction(1, 5)) for row in rows]),
        "binary search on linprog",
        lambda: len([peers.textbook_aps(row, 0.2) for row in rows]),
        repeats=3,
    )
    for b in ("1/20", "1/80"):
        found = []
        timed(
            f"Exact APS, 300 items, b = {b}",
            lambda k, b=b, found=found: found.append(shares.aps_certificate(points(300, 30_000, k), b)),
            5,
        )
        assert all(shares.check_certificate(points(300, 30_000, k), b, cert) for k, cert in enumerate(found[1:]))


def timed(what: str, call: Callable[[int], Any], count: int) -> None:
    call(count)
    seconds = [1 / rate(lambda seed=seed: len([call(seed)])) for seed in range(count)]
    print(f"{what}: median {median(seconds):.4f} s, longest of {count} {max(seconds):.4f} s", flush=True)


def value() -> None:
    for n_items, total in ((12, 1000), (100, 10_000)):
        timed(
            f"Game's value, {n_items} items",
            lambda k, m=n_items, t=total: agents.game_value(points(m, t, k), "1/3"),
            10,
        )


def mms() -> None:
    import prtpy

    found = [Instance.load(path) for path in options.spliddit.glob("5_18*")] if options.spliddit else []
    options_of_peer = {"objective": prtpy.obj.MaximizeSmallestSum, "outputtype": prtpy.out.SmallestSum}
    for seat, row in enumerate((found[0] if found else generate(5, 18, seed=0)).values):

        def peer(row: Any = row) -> float:
            return prtpy.partition(prtpy.partitioning.complete_greedy, 5, list(filter(None, row)), **options_of_peer)

        assert shares.mms(row, 5) == peer()
        what = f"MMS, {'Spliddit' if found else 'random'} 5 x 18, seat {seat}"
        compare(what, lambda row=row: shares.mms(row, 5) >= 0, "prtpy", lambda: peer() >= 0, repeats=3)


def start() -> None:
    for what, words in (
        ("bidding --help", ["-m", "bidding_app", "--help"]),
        ("import bidding_env", ["-c", "import bidding_env"]),
    ):
        timed(what, lambda _, words=words: subprocess.check_output([sys.executable, *words]), 7)


if __name__ == "__main__":
    rows = {row.__name__: row for row in (aec, vector, train, aps, value, mms, start)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("rows", nargs="*", default=list(rows), help=", ".join(rows))
    parser.add_argument("--spliddit", type=Path)
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "You have specified a mini-batch")  # SuperSuit fills 510 seats, not 512.
    torch.set_num_threads(1)
    with threadpool_limits(1):
        for name in options.rows:
            rows[name]()
