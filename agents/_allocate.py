"""Dividing the items, by the bidding game or by an allocator that needs none."""

from collections.abc import Callable
from typing import NamedTuple

from agents._play import play
from bidding_env import Instance
from bidding_env._exact import brief, one_of
from bidding_env.allocation import Allocation, _chores, _greedy_efx, _nash, _picking, _two_agents
from bidding_env.allocation._allocation import Bundles
from bidding_env.shares import TooHardError


class Method(NamedTuple):
    run: Callable[[Instance], Bundles]
    guarantee: str
    needs: tuple[str, ...]


def _bidding(instance: Instance) -> Bundles:
    game = play(instance, ["guaranteed"] * instance.n_agents, ties="first")
    return tuple(tuple(sorted(bundle)) for bundle in game.bundles)


METHODS = {
    "two-agents": Method(_two_agents.two_agents, "her full APS", ("exactly two agents",)),
    "greedy-efx": Method(
        _greedy_efx.greedy_efx,
        "the lesser of 3/4 of her APS and 2n/(3n − 1) of her TPS",
        ("equal entitlements", "no negative value"),
    ),
    "bidding": Method(
        _bidding,
        "the greatest of 3/5 of her APS, 1/(2 − b) of her TPS and her ⌊1/b⌋-th best item",
        ("no negative value",),
    ),
    "chores": Method(_chores.chores, "at most twice the burden of her APS", ("no positive value",)),
    "picking": Method(_picking.picking, "her full APS, if only her best item counts", ("no negative value",)),
    "nash": Method(_nash.nash, "no part of any share", ("no negative value",)),
}
_STRONGEST_FIRST = ("two-agents", "greedy-efx", "bidding", "chores")
_HOLDS: dict[str, Callable[[Instance], bool]] = {
    "exactly two agents": lambda instance: instance.n_agents == 2,
    "equal entitlements": lambda instance: len(set(instance.entitlements)) == 1,
    "no negative value": lambda instance: not instance.has_chores,
    "no positive value": lambda instance: max(map(max, instance.values)) <= 0,
}


def allocate(instance: Instance, method: str | None = None) -> Allocation:
    """Divide all items. The default is the method with the strongest guarantee that applies.

    The methods are "two-agents", "greedy-efx", "bidding" and "chores"; "picking" for unit demand; and
    "nash", the maximum weighted Nash welfare of a small instance.
    """
    if not isinstance(instance, Instance):
        raise ValueError(f"allocate needs an Instance, not {brief(instance)}; wrap the values in Instance()")
    fitting = [name for name in _STRONGEST_FIRST if not _unmet(instance, name)]
    if method is not None:
        one_of(method, "method", METHODS)
        if unmet := _unmet(instance, method):
            remedy = f"; {fitting[0]} applies" if fitting else ""
            raise ValueError(f"{method} does not apply, since it needs {' and '.join(unmet)}{remedy}")
        return _by(instance, method)
    if not fitting:
        raise ValueError("the items mix goods and chores, for which only two agents have a guarantee")
    try:
        return _by(instance, fitting[0])
    except TooHardError:  # Only two-agents solves an APS.
        if len(fitting) == 1:
            raise
        return _by(instance, fitting[1])


def _unmet(instance: Instance, method: str) -> list[str]:
    return [need for need in METHODS[method].needs if not _HOLDS[need](instance)]


def _by(instance: Instance, method: str) -> Allocation:
    return Allocation(instance, METHODS[method].run(instance), method, METHODS[method].guarantee)
