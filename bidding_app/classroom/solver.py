"""The process in which everything slow runs, so that no solver holds up the server's event loop.

There is one such process, because each costs 200 MB once numba and HiGHS are loaded. It runs every job in a
thread of its own, so a long job slows a short one and does not block it. Jobs wait for a thread in separate
queues: a crowd on the one-player pages, or a debrief, never stands in front of a room's bots.
"""

import asyncio
import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from enum import Enum, auto
from multiprocessing.managers import BaseManager, RemoteError
from typing import Any, TypeVar

from bidding_app.classroom import limits

Result = TypeVar("Result")


class Queue(Enum):
    """The kinds of job. Each kind waits only for its own."""

    BOTS = auto()  # A move in a live room.
    DEALS = auto()  # The shares of a room's next game.
    REVIEWS = auto()  # Judging a room's finished games.
    TEACHER = auto()  # Her uploads and exports.
    SOLO_MOVES = auto()
    SOLO_SEARCHES = auto()  # A new table's shares, an audit or an upload, for the one-player pages.


_THREADS = {Queue.BOTS: 3, Queue.SOLO_MOVES: 3, Queue.SOLO_SEARCHES: 2}  # Every other queue has one.
_OPEN_TO_ALL = (Queue.SOLO_MOVES, Queue.SOLO_SEARCHES)


class Solver:
    """Runs functions in the solver process, which starts with the first job and again if it is lost."""

    def __init__(self) -> None:
        self._threads = {queue: ThreadPoolExecutor(_THREADS.get(queue, 1)) for queue in Queue}
        self._waiting: Counter[Queue] = Counter()
        self._starting = threading.Lock()
        self._manager: Any = None
        self._runner: Any = None
        self._closed = False

    async def run(self, queue: Queue, job: Callable[..., Result], *arguments: Any) -> Result:
        """Wait for a job's turn and result. The job is a module's function; it and its arguments are pickled."""
        if queue in _OPEN_TO_ALL and self._waiting[queue] >= limits.MAX_WAITING_JOBS:
            raise limits.Refused(429, "the server is busy; try again in a moment")
        self._waiting[queue] += 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._threads[queue], self.call, job, *arguments)
        finally:
            self._waiting[queue] -= 1

    def call(self, job: Callable[..., Result], *arguments: Any) -> Result:
        """Run a job at once, and block this thread until it ends."""
        runner = self._running()
        try:
            return runner.run(job, arguments)
        except (EOFError, OSError, RemoteError):
            # Jobs change nothing, so one that a lost process took with it can simply be run again.
            return self._running(lost=runner).run(job, arguments)

    def close(self) -> None:
        with self._starting:
            self._closed = True
            self._stop()
        for threads in self._threads.values():
            threads.shutdown(wait=False, cancel_futures=True)

    def _running(self, lost: Any = None) -> Any:
        with self._starting:
            if self._closed:
                raise limits.Refused(503, "the server is stopping")
            if self._runner is lost:
                self._stop()
                self._manager = _Manager(ctx=multiprocessing.get_context("spawn"))
                self._manager.start(_prepare_process)
                self._runner = self._manager.Runner()
            return self._runner

    def _stop(self) -> None:
        if self._manager is not None:
            self._manager.shutdown()
        self._manager = None
        self._runner = None


class _Runner:
    """Lives in the solver process. Each thread of the server that calls it gets a thread there."""

    def run(self, job: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        return job(*arguments)


class _Manager(BaseManager):
    pass


_Manager.register("Runner", _Runner)


def _prepare_process() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then stops this process.
    sys.setswitchinterval(0.001)  # A short job waits this long for the interpreter, each time that it needs it.
    threading.Thread(target=_end_with_the_server, daemon=True).start()


def _end_with_the_server() -> None:
    """A server that is killed cannot stop this process."""
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(0)
