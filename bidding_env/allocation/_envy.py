"""Envy up to one item. These notions compare bundles as they are, and take no account of entitlements."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from bidding_env._exact import Exact
from bidding_env.allocation._allocation import Bundles
from bidding_env.instance import Instance


@dataclass(frozen=True)
class Verdict:
    """True if a property holds. If it does not, `flaw` gives a counterexample."""

    flaw: str | None = None

    def __bool__(self) -> bool:
        return self.flaw is None

    def __str__(self) -> str:
        return "yes" if self else f"no: {self.flaw}"


def envy_free_up_to(
    instance: Instance, bundles: Bundles, item: str, worth: Callable[[Iterable[Exact]], Exact]
) -> Verdict:
    """Removing "one" item (EF1), or "any" item (EFX), must end all envy.

    The item is a good of the other's or a chore of her own. Items that are worth 0 to her do not count.
    """
    holders = {bundle: other for other, bundle in enumerate(bundles)}  # One empty bundle stands for them all.
    for seat, row in enumerate(instance.values):
        own = [row[j] for j in bundles[seat]]
        for bundle, other in holders.items():
            theirs = [row[j] for j in bundle]
            if worth(theirs) <= worth(own):
                continue
            ends = [worth(theirs[:k] + theirs[k + 1 :]) <= worth(own) for k in _extremes(theirs, +1)]
            ends += [worth(theirs) <= worth(own[:k] + own[k + 1 :]) for k in _extremes(own, -1)]
            if not (any(ends) if item == "one" else all(ends)):
                names = instance.agent_names
                without = "whichever item is removed" if item == "one" else "even with a small item removed"
                return Verdict(f"{names[seat]} envies {names[other]} {without}")
    return Verdict()


def _extremes(values: list[Exact], sign: int) -> set[int]:
    """The places of the least and the greatest value of a sign. The others lie between them."""
    signed = [value for value in values if value * sign > 0]
    return {values.index(pick(signed)) for pick in (min, max) if signed}
