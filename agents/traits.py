"""What an agent may say about herself besides `bid` and `select`, and what is assumed if she does not."""

import os
from copy import deepcopy
from typing import Any

from bidding_env.exact import Exact, Number, Values, exact


def name_of(agent: Any) -> str:
    """The name for tables: the one that she was asked for by, her `name`, or that of her class."""
    if isinstance(agent, str | os.PathLike):
        return os.fspath(agent)
    return str(getattr(agent, "name", type(agent).__name__))


def promise_of(agent: Any, values: Values, b: Number) -> Exact | None:
    """The value that she claims to secure, exact and at least 0. None if she has no `promise` method."""
    if not hasattr(agent, "promise"):
        return None
    claimed = exact(agent.promise(values, b), f"{name_of(agent)}'s promise")
    return max(0, claimed)


def is_memoryless(agent: Any) -> bool:
    """Whether her move depends on the position alone, and not on how it was reached."""
    return bool(getattr(agent, "memoryless", False))


def is_stateless(agent: Any) -> bool:
    """Whether her move depends on the view alone. She may read its history."""
    return is_memoryless(agent) or bool(getattr(agent, "stateless", False))


def needs_public_values(agent: Any) -> bool:
    """Whether she can play only where `view.public_values` is given."""
    return bool(getattr(agent, "needs_public_values", False))


def fresh(agent: Any) -> Any:
    """An agent whose memory of earlier play cannot leak into another game or line."""
    if is_stateless(agent):
        return agent
    try:
        return deepcopy(agent)
    except Exception as error:
        raise ValueError(
            f"cannot copy {name_of(agent)} ({error}); if it keeps no state between moves, set stateless = True, "
            "or memoryless = True if it also ignores the history"
        ) from error
