"""Agents by name."""

import difflib
import importlib
import os
import re
import sys
from pathlib import Path
from typing import Any, TypeAlias

from agents._shield import Shield
from bidding_env._exact import Number, brief
from bidding_env._view import Agent

AgentLike: TypeAlias = Agent | str | os.PathLike[str]

_STRATEGIES = {
    "max-value": "max_value:MaxValue",
    "tps": "tps:Tps",
    "aps": "aps:Aps",
    "aps-8-15": "aps_8_15:Aps815",
    "ranked-item": "ranked_item:RankedItem",
    "guaranteed": "guaranteed:Guaranteed",
    "naive": "naive:Naive",
    "random": "random:Random",
    "minimax": "minimax:Minimax",
    "spoiler": "spoiler:Spoiler",
}
_SHIPPED = ("bidder", "league", "adversary")
NAMES = (*_STRATEGIES, *_SHIPPED)


def make(name: AgentLike, **options: Any) -> Any:
    """Build an agent from a name in `NAMES`, a run folder, a policy file or "module:Class".

    A name that ends in "+shield" gets a shield at 3/5 of the APS. Options go to the agent's class; the
    adversaries take `target=`, a seat. An object that already has `bid` and `select` is returned as it is.
    """
    if not isinstance(name, str | os.PathLike):
        return _checked(name, brief(name))
    if isinstance(name, str):
        if name.endswith("+shield") and not os.path.exists(name):
            return shield(make(name.removesuffix("+shield"), **options))
        if name in _STRATEGIES:
            return _build(f"agents.strategies.{_STRATEGIES[name]}", options)
        if name in _SHIPPED:
            return _learned(Path(__file__).with_name("shipped") / f"{name}.npz", name, options)
    if os.path.exists(name):
        path = Path(name)
        return _learned(path / "policy.npz" if path.is_dir() else path, os.fspath(name), options)
    if re.fullmatch(r"[^\W\d][\w.]*:\w+", str(name)):
        return _build(str(name), options)
    close = difflib.get_close_matches(str(name), NAMES, 1)
    raise ValueError(
        f"there is no agent {brief(str(name))}{f' (did you mean {close[0]}?)' if close else ''}; "
        f'give a run folder, "module:Class" or one of {", ".join(NAMES)}'
    )


def shield(agent: AgentLike, floor: Number = "3/5") -> Shield:
    """The same agent, unable to end below a part of her APS, or with "minimax" below the game's value."""
    return Shield(make(agent), floor)


def name_of(agent: AgentLike) -> str:
    if isinstance(agent, str | os.PathLike):
        return os.fspath(agent)
    return str(getattr(agent, "name", type(agent).__name__))


def _build(name: str, options: dict[str, Any]) -> Any:
    module, _, attribute = name.partition(":")
    sys.path.append(os.getcwd())  # An installed command does not look in the working folder by itself.
    try:
        found = getattr(importlib.import_module(module), attribute)
        agent = found(**options) if callable(found) else found
    except Exception as error:
        raise ValueError(f"cannot build the agent {name}: {type(error).__name__}: {error}") from error
    finally:
        sys.path.reverse()
        sys.path.remove(os.getcwd())
        sys.path.reverse()
    return _checked(agent, name)


def _checked(agent: Any, name: str) -> Any:
    if isinstance(agent, type):
        raise ValueError(f"{agent.__name__} is a class; pass an object, such as {agent.__name__}()")
    for method in ("bid", "select"):
        if not callable(getattr(agent, method, None)):
            raise ValueError(f"{name} is not an agent: it has no method {method}(view)")
    return agent


def _learned(path: Path, name: str, options: dict[str, Any]) -> Any:
    from agents._policy import LearnedAdversary, LearnedBidder, Network

    network = Network.load(path)
    if network.about["role"] != "bidder":
        return LearnedAdversary(network, name, **options)
    bidder = LearnedBidder(network, name, **options)
    return bidder if network.about.get("shield") is None else Shield(bidder, network.about["shield"])
