"""Tasks on a Ray cluster: the user's, or one that `local_ray` starts."""

import logging
import socket
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from training.workers._calls import Outcome, attempt
from training.workers._local_ray import local_ray

_SECONDS_TO_CONNECT = 10


def run_on_ray(calls: dict[int, bytes], address: str) -> Generator[tuple[int, Outcome], None, None]:
    """Yield each task's number and outcome as it comes in. Closing the generator cancels the rest."""
    with _connected(address):
        import ray

        remote_attempt = ray.remote(max_retries=0)(attempt)
        running = {}
        try:
            for number, call in calls.items():
                running[remote_attempt.remote(call)] = number
            while running:
                [finished], _ = ray.wait(list(running))
                number = running.pop(finished)
                yield number, _outcome_of(finished)
        finally:
            for unfinished in running:
                ray.cancel(unfinished, force=True)


def _outcome_of(reference: Any) -> Outcome:
    import ray

    try:
        return ray.get(reference)
    except ray.exceptions.RayTaskError as error:
        # `attempt` raises nothing, so the node could not even load it.
        return Outcome(error=f"a Ray node cannot run the task ({error.cause}); install bidding-game there")
    except ray.exceptions.RayError:
        return Outcome(lost=True)


@contextmanager
def _connected(address: str) -> Iterator[None]:
    """Join the user's cluster, or start our own for "local". A connection that she has made is used as it is."""
    import ray

    if ray.is_initialized():
        yield
    elif address == "local":
        with local_ray():
            yield
    else:
        _join(address)
        try:
            yield
        finally:
            ray.shutdown()


def _join(address: str) -> None:
    import ray

    try:
        _check_reachable(address)
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except Exception as error:
        raise ValueError(f"cannot reach a Ray cluster at {address}: {error}") from error


def _check_reachable(address: str) -> None:
    """Fail at once where nothing listens. Ray itself would keep trying for minutes."""
    if "://" not in address:
        address = f"//{address}"
    head = urlsplit(address)
    if head.port:
        socket.create_connection((head.hostname, head.port), _SECONDS_TO_CONNECT).close()
