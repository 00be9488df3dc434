"""How fair any allocation is. Nothing here shares code with the allocators."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from bidding_env import shares as of
from bidding_env._exact import Exact, Number, one_of, show
from bidding_env.allocation._allocation import Bundles, read_bundles
from bidding_env.allocation._envy import Verdict, envy_free_up_to
from bidding_env.instance import Instance
from bidding_env.shares import Bounds

LABELS = {
    "proportional": "proportional share",
    "tps": "TPS",
    "aps": "APS",
    "mms": "MMS",
    "pessimistic": "pessimistic share",
    "wmms": "weighted MMS",
}


@dataclass(frozen=True)
class Fairness:
    instance: Instance
    bundles: Bundles
    values: tuple[Exact, ...]
    shares: tuple[dict[str, Bounds], ...]
    """By seat and name. Shares that are not defined for her are left out."""
    ef1: Verdict
    efx: Verdict

    def fraction(self, seat: int, share: str = "aps") -> Fraction | None:
        """Her value over a share, or over its upper bound. None if that is 0, or differs from it in sign."""
        one_of(share, "share", LABELS)
        bounds = self.shares[seat].get(share)
        if bounds is None or not bounds.upper or self.values[seat] * bounds.upper < 0:
            return None
        return Fraction(self.values[seat]) / bounds.upper

    def explain(self, seat: int) -> str:
        """One sentence on what she gets, against the APS or the nearest share that was computed."""
        names = [self.instance.item_names[item] for item in self.bundles[seat]]
        listed = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
        listed = f"{len(names)} items" if len(names) > 8 else listed or "nothing"
        start = f"{self.instance.agent_names[seat]} gets {listed}, worth {show(self.values[seat])} to her"
        share = next((name for name in ("aps", "tps", *LABELS) if name in self.shares[seat]), None)
        if share is None:
            return start + "."
        bounds, fraction = self.shares[seat][share], self.fraction(seat, share)
        if fraction is None:
            return f"{start}, where her {LABELS[share]} is {bounds}."
        if bounds.upper < 0:
            return f"{start}: at most {-(-100 * fraction // 1)}% of the burden of her {LABELS[share]} of {bounds}."
        return f"{start}: {'at least ' * (not bounds.exact)}{100 * fraction // 1}% of her {LABELS[share]} of {bounds}."


def check(
    instance: Instance,
    bundles: Any,
    *,
    shares: Iterable[str] = tuple(LABELS),
    time_limit: float = 5,
    unit_demand: bool = False,
) -> Fairness:
    """Each agent's value against each of her shares, and whether the allocation is EF1 and EFX.

    Bundles go in seat order or by agent name, and hold item indices or names. A hard share gets `time_limit`
    seconds for each agent, and is then an interval. With `unit_demand` a bundle is worth its best item.
    """
    read, wanted = read_bundles(instance, bundles), list(shares)
    worth: Callable[[Iterable[Exact]], Exact] = (lambda row: max(row, default=0)) if unit_demand else sum
    return Fairness(
        instance,
        read,
        tuple(worth(row[item] for item in bundle) for row, bundle in zip(instance.values, read)),
        tuple(shares_of(instance, seat, wanted, time_limit, unit_demand=unit_demand) for seat in range(len(read))),
        envy_free_up_to(instance, read, "one", worth),
        envy_free_up_to(instance, read, "any", worth),
    )


def shares_of(
    instance: Instance,
    seat: int,
    names: Sequence[str],
    time_limit: float,
    tolerance: Number | None = None,
    unit_demand: bool = False,
) -> dict[str, Bounds]:
    """Those of the named shares that are defined for a seat."""
    row, b = instance.values[seat], instance.entitlements[seat]
    solvers: dict[str, Callable[[], Any]] = {
        "proportional": lambda: of.proportional(row, b),
        "aps": lambda: of.aps(row, b, tolerance=tolerance, time_limit=time_limit),
    }
    if unit_demand:
        solvers = {"aps": lambda: of.aps_unit_demand(row, b)}
    elif min(row) >= 0:
        solvers["tps"] = lambda: of.tps(row, b)
        solvers["pessimistic"] = lambda: of.pessimistic(row, b, time_limit=time_limit)
        solvers["wmms"] = lambda: of.wmms(row, instance.entitlements, seat, time_limit=time_limit)
        if "mms" in names and all(other == b for other in instance.entitlements):
            solvers["mms"] = lambda: of.mms(row, instance.n_agents, time_limit=time_limit)
    for name in names:
        one_of(name, "a share", LABELS)
    found = {name: solvers[name]() for name in names if name in solvers}
    return {name: share if isinstance(share, Bounds) else Bounds(share, share) for name, share in found.items()}
