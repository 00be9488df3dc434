"""The one way in which tournaments, audits, benchmarks and sweeps run their tasks."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any, TypeAlias

from bidding_env.exact import whole
from training.workers._calls import Outcome, pack
from training.workers._cluster import run_on_ray
from training.workers._processes import run_in_processes
from training.workers._unfinished import UnfinishedJob

Progress: TypeAlias = Callable[[int, int], None]
"""Is told how many tasks are done, and how many there are."""

MAX_WORKERS = 256


def silent(done: int, total: int) -> None:
    """The progress report that reports nothing."""


@dataclass(frozen=True)
class Runner:
    """Where tasks run: in this process, in `workers` local ones, or on the Ray cluster at the address `ray`."""

    workers: int = 1
    ray: str | None = None
    progress: Progress = silent

    def __post_init__(self) -> None:
        whole(self.workers, "workers", 1, MAX_WORKERS)
        if self.ray is not None and self.workers > 1:
            raise ValueError("choose one of workers and ray")
        if self.ray is not None and not find_spec("ray"):
            raise ValueError("Ray is not installed; run pip install ray")

    @property
    def in_this_process(self) -> bool:
        return self.ray is None and self.workers == 1

    def map(self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], job: Any) -> list[Any]:
        """Call a function with each tuple of arguments, and return the results in order.

        The results must be JSON data. Until all are in, those of workers are kept on disk for a rerun of the same
        `job`, which is anything whose `repr` settles them.
        """
        unfinished = UnfinishedJob(job)
        results = unfinished.load()

        def keep(number: int, result: Any) -> None:
            results[number] = result
            if not self.in_this_process:
                unfinished.save(number, result)

        missing = {number: task for number, task in enumerate(tasks) if number not in results}
        self.run(function, missing, keep, len(tasks))
        unfinished.delete()
        return [results[number] for number in range(len(tasks))]

    def run(
        self,
        function: Callable[..., Any],
        tasks: dict[int, tuple[Any, ...]],
        keep: Callable[[int, Any], None],
        total: int,
    ) -> None:
        """Run numbered tasks, and hand each number and result to `keep` as it comes in.

        `total` also counts the job's tasks that were done before. A task whose worker dies is lost: the others go
        on, and the loss is an error at the end. An error in a task ends the job at once.
        """
        done = total - len(tasks)
        lost = 0
        self.progress(done, total)
        with closing(self._outcomes(function, tasks)) as outcomes:
            for number, outcome in outcomes:
                if outcome.error is not None:
                    raise ValueError(outcome.error)
                if outcome.lost:
                    lost += 1
                    continue
                keep(number, outcome.result)
                done += 1
                self.progress(done, total)
        if lost:
            raise ValueError(f"{lost} of {total} tasks lost their worker; run this again to do only those")

    def _outcomes(
        self, function: Callable[..., Any], tasks: dict[int, tuple[Any, ...]]
    ) -> Generator[tuple[int, Outcome], None, None]:
        if self.in_this_process:
            return ((number, Outcome(function(*task))) for number, task in tasks.items())
        calls = {number: pack(function, task) for number, task in tasks.items()}
        if self.ray:
            return run_on_ray(calls, self.ray)
        return run_in_processes(calls, self.workers)
