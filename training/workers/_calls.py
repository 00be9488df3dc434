"""A task as bytes that another process or machine can run, and what comes back from there."""

import hashlib
import os
import pickle
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import cloudpickle

_OUR_PACKAGES = ("bidding_env", "agents", "training", "bidding_app")


class Outcome(NamedTuple):
    """What became of a task: it has a result, or it raised an error, or its worker died."""

    result: Any = None
    error: str | None = None
    """Only the message comes back, since a user's own exception class may not survive pickling."""
    lost: bool = False


def pack(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    """Pickle a call. A user's agent travels with her code, since another machine may not have her module."""
    modules = set(_users_modules(arguments))
    modules.discard(sys.modules["__main__"])  # cloudpickle always sends that one by value.
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps((function, arguments))
    except Exception as error:
        raise ValueError(f"cannot send an agent to a worker ({error}); use one worker") from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def attempt(call: bytes) -> Outcome:
    """Run a packed call in a worker. What it prints goes to standard error, apart from a command's results."""
    try:
        with redirect_stdout(sys.stderr):
            function, arguments = pickle.loads(call)
            return Outcome(result=function(*arguments))
    except ValueError as error:
        return Outcome(error=str(error))
    except (Exception, SystemExit) as error:
        return Outcome(error=f"a task raised {type(error).__name__}: {error}")
    finally:
        sys.stderr.flush()  # The worker may be killed as soon as its result is in.


def fingerprint(agent: Any) -> str:
    """A digest that changes when the agent's state does, or the file that defines her."""
    digest = hashlib.sha256()
    try:
        digest.update(cloudpickle.dumps(agent))
        for module in _users_modules(agent):
            digest.update(Path(str(module.__file__)).read_bytes())
    except Exception:
        digest.update(os.urandom(16))  # She cannot be recognised, so no result of hers is used again.
    return digest.hexdigest()


def _users_modules(thing: Any) -> Iterator[ModuleType]:
    """The user's own modules that define an agent, or the agents in a list, tuple or dict."""
    if isinstance(thing, dict):
        thing = list(thing.values())
    if isinstance(thing, list | tuple):
        for part in thing:
            yield from _users_modules(part)
    elif hasattr(thing, "bid"):
        module = sys.modules.get(type(thing).__module__)
        if module is not None and not _is_installed(module):
            yield module
        # A shield holds the agent whom it protects.
        yield from _users_modules(getattr(thing, "agent", None))


def _is_installed(module: ModuleType) -> bool:
    package = module.__name__.partition(".")[0]
    file = getattr(module, "__file__", None) or ""
    return package in _OUR_PACKAGES or file.startswith(sysconfig.get_path("purelib"))
