"""Running independent tasks here, in local processes or on Ray, with the same results in each case."""

import contextlib
import hashlib
import json
import logging
import os
import socket
import sys
import sysconfig
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from queue import SimpleQueue
from typing import Any, TypeAlias
from urllib.parse import urlsplit

import cloudpickle

from bidding_env import _storage
from bidding_env._exact import whole
from training._worker import Worker, attempt

Progress: TypeAlias = Callable[[int, int], None]
Outcomes: TypeAlias = Iterator[tuple[int, tuple[bool, Any] | None]]
_OURS = ("bidding_env", "agents", "training", "bidding_app")


def silent(done: int, total: int) -> None:
    """The progress report that reports nothing."""


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "bidding-game")


@dataclass(frozen=True)
class Runner:
    workers: int = 1
    ray: str | None = None
    progress: Progress = silent

    def __post_init__(self) -> None:
        whole(self.workers, "workers", 1, 256)
        if self.ray is not None and self.workers > 1:
            raise ValueError("choose one of workers and ray")
        if self.ray is not None and not find_spec("ray"):
            raise ValueError("Ray is not installed; run pip install ray")

    def map(self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], job: Any) -> list[Any]:
        """The tasks' results, as JSON data. Until all are in they are kept on disk, for a rerun of the same `job`."""
        folder = cache_folder() / "unfinished" / hashlib.sha256(repr((_edition(), job)).encode()).hexdigest()[:32]
        results: dict[int, Any] = {}
        for path in folder.glob("*.json"):
            with contextlib.suppress(ValueError, OSError):
                results[int(path.stem)] = json.loads(path.read_bytes())

        def keep(k: int, result: Any) -> None:
            results[k] = result
            if self.workers > 1 or self.ray:
                with contextlib.suppress(ValueError):
                    _storage.write(folder / f"{k}.json", json.dumps(result))

        self.run(function, {k: task for k, task in enumerate(tasks) if k not in results}, keep, len(tasks))
        with contextlib.suppress(OSError):
            for path in folder.iterdir():
                path.unlink()
            folder.rmdir()
        return [results[k] for k in range(len(tasks))]

    def run(
        self,
        function: Callable[..., Any],
        tasks: dict[int, tuple[Any, ...]],
        keep: Callable[[int, Any], None],
        total: int,
    ) -> None:
        """Hand each result to `keep` as it comes in. A task whose worker dies is lost, and the others go on."""
        done, lost = total - len(tasks), 0
        self.progress(done, total)
        if self.ray is None and self.workers == 1:
            outcomes: Outcomes = ((k, (True, function(*task))) for k, task in tasks.items())
        else:
            calls = {k: _pickled(function, task) for k, task in tasks.items()}
            outcomes = _on_ray(calls, self.ray) if self.ray else _in_processes(calls, self.workers)
        with contextlib.closing(outcomes):  # type: ignore[type-var]
            for k, outcome in outcomes:
                if outcome is None:
                    lost += 1
                elif outcome[0]:
                    keep(k, outcome[1])
                    self.progress(done := done + 1, total)
                else:
                    raise outcome[1]
        if lost:
            raise ValueError(f"{lost} of {total} tasks lost their worker; run this again to do only those")


def _in_processes(calls: dict[int, bytes], count: int) -> Outcomes:
    started = [Worker() for _ in range(min(count, len(calls)))]
    idle: SimpleQueue[Worker | None] = SimpleQueue()
    for worker in started:
        idle.put(worker)

    def run(k: int) -> tuple[int, tuple[bool, Any] | None]:
        if (worker := idle.get()) is None:
            started.append(worker := Worker())
        outcome = worker.run(calls[k])
        idle.put(worker if outcome else None)
        return k, outcome

    threads = ThreadPoolExecutor(max(1, len(started)))
    try:
        for future in as_completed([threads.submit(run, k) for k in calls]):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in started:
            worker.stop()


def _on_ray(calls: dict[int, bytes], address: str) -> Outcomes:
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    import ray

    connect, pending = not ray.is_initialized(), {}
    try:
        if connect:
            if (head := urlsplit(address if "://" in address else f"//{address}")).port:
                socket.create_connection((head.hostname, head.port), 10).close()  # Ray would keep trying for minutes.
            ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except Exception as error:
        raise ValueError(f"cannot reach a Ray cluster at {address}: {error}") from error
    try:
        remote = ray.remote(max_retries=0)(attempt)
        pending = {remote.remote(call): k for k, call in calls.items()}
        while pending:
            [ready], _ = ray.wait(list(pending))
            try:
                outcome = ray.get(ready)
            except ray.exceptions.RayTaskError as error:
                outcome = (
                    False,
                    ValueError(f"a Ray node cannot run the task ({error.cause}); install bidding-game there"),
                )
            except ray.exceptions.RayError:
                outcome = None
            yield pending.pop(ready), outcome
    finally:
        for unfinished in pending:
            ray.cancel(unfinished, force=True)
        if connect:
            ray.shutdown()


def _pickled(function: Callable[..., Any], task: tuple[Any, ...]) -> bytes:
    """A user's agent travels with its code, since another machine may not have her module."""
    modules = {module for part in task for module in _own_modules(part)} - {sys.modules["__main__"]}
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps((function, task))
    except Exception as error:
        raise ValueError(f"cannot send an agent to a worker ({error}); use one worker") from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _own_modules(thing: Any) -> Iterator[Any]:
    """The modules, neither installed nor ours, that define an agent or the agents in a list."""
    if isinstance(thing, list | dict):
        for part in thing.values() if isinstance(thing, dict) else thing:
            yield from _own_modules(part)
    elif hasattr(thing, "bid"):
        module = sys.modules.get(type(thing).__module__)
        installed = (getattr(module, "__file__", None) or "").startswith(sysconfig.get_path("purelib"))
        if module and not installed and module.__name__.partition(".")[0] not in _OURS:
            yield module
        yield from _own_modules(getattr(thing, "agent", None))


def fingerprint(agent: Any) -> str:
    """Changes when the agent's state or the file that defines her does."""
    digest = hashlib.sha256()
    try:
        digest.update(cloudpickle.dumps(agent))
        for module in _own_modules(agent):
            digest.update(Path(module.__file__).read_bytes())
    except Exception:
        digest.update(os.urandom(16))  # She cannot be recognised, so no result of hers is used again.
    return digest.hexdigest()


def _edition() -> str:
    from importlib.metadata import version

    return version("bidding-game")
