"""Training into a run folder."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import agents
from bidding_env._storage import PathLike
from training._run import Run, opened, settings_for


def train(
    out: PathLike,
    *,
    resume: bool = False,
    overwrite: bool = False,
    progress: Callable[[int, int], None] = lambda done, total: None,
    **given: Any,
) -> Run:
    """Train a bidder, an adversary or a league. The other arguments are the fields of `Settings`.

    `resume` goes on from the last checkpoint, with the run's own settings; only `steps` may grow.
    """
    folder = Path(out)
    settings = settings_for(folder, given, resume, overwrite)
    opponents = [agents.make(opponent) for opponent in settings.opponents]
    if settings.tensorboard and not find_spec("tensorboard"):
        raise ValueError("TensorBoard is not installed; run pip install tensorboard")

    # Imported after the checks, which should not have to wait for torch.
    from training import _league, _ppo
    from training._arena import Arena
    from training._pool import Pool

    pool = Pool.draw(settings.draws(), settings.pool_size, settings.tolerance)
    about = {"pool": pool.digest, "command": settings.command()}
    for checkpoint in folder.rglob("checkpoint.npz") if resume else ():
        _ppo.read_checkpoint(checkpoint, pool.digest)  # A damaged run is refused before anything in it changes.
    if settings.role == "league":
        if not pool.aps.any() or min(instance.n_agents for instance in pool.instances) < 2:
            raise ValueError("a league needs at least two agents, and enough items for some APS to be above 0")
        with opened(folder, settings, overwrite), _one_thread():
            _league.fit(folder, settings, pool, opponents, about, progress)
        return Run(folder)
    role = "bidder" if settings.role == "bidder" else "seeing" if settings.sees_bid else "sealed"
    arena = Arena(pool, opponents, settings.n_games, role, shield=settings.shield)
    with opened(folder, settings, overwrite), _one_thread():
        _ppo.fit(folder, settings, arena, about | {"role": role, "shield": settings.shield}, progress)
    return Run(folder)


@contextmanager
def _one_thread() -> Iterator[None]:
    """Small networks run fastest on one thread, and their results then do not depend on the number of cores."""
    import torch
    from threadpoolctl import threadpool_limits

    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with threadpool_limits(1, "blas"):
            yield
    finally:
        torch.set_num_threads(threads)
