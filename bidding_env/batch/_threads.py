"""Sharing a kernel's work between threads. Compiled code releases the GIL, and games do not touch each other."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

MAX_THREADS = 64


def in_threads(n_threads: int, size: int, work: Callable[..., None], *arguments: Any) -> None:
    """Call `work(*arguments, first, last)` on even parts of `range(size)`, one in each thread, and wait for all."""
    if n_threads == 1:
        work(*arguments, 0, size)
        return
    bounds = [size * part // n_threads for part in range(n_threads + 1)]
    helpers = _helpers(n_threads - 1, os.getpid())
    others = [helpers.submit(work, *arguments, bounds[part], bounds[part + 1]) for part in range(1, n_threads)]
    try:
        work(*arguments, 0, bounds[1])
    finally:
        for other in others:
            other.result()


@cache
def _helpers(count: int, process: int) -> ThreadPoolExecutor:
    """The threads belong to no env, so envs can be copied. A forked process has none of them, and starts its own."""
    return ThreadPoolExecutor(count, "bidding-batch")
