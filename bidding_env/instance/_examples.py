"""The paper's examples, and a few to teach with, as named instances."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from bidding_env.exact import Exact, one_of
from bidding_env.instance._instance import Instance

EXAMPLES = {
    "estate": "Three heirs with entitlements 5:3:2 divide eight things.",
    "five-items": "Values 2, 1, 1, 1, 0 at entitlement 2/5: the APS is 2, twice the pessimistic share.",
    "aps-above-mms": "Fifteen items and three equal agents: the APS is 97 and the MMS is 96.",
    "tight-tps": "n agents and 2n − 1 equal items: someone gets only n/(2n − 1) of her TPS.",
    "tight-efx": "Greedy-EFX gives the first agent barely more than 2/3 of her MMS, as k grows.",
    "tight-efx-identical": "With identical values, greedy-EFX gives barely more than 3/4 of the MMS, as n grows.",
    "equilibrium": "Three equal items at entitlements 2:3: a competitive equilibrium falls below the TPS.",
    "wmms-zero": "An agent entitled to 99% of 100 items has a weighted MMS of 0.",
    "unfair-nash": "The weighted Nash optimum gives the agent with the largest entitlement her worst item.",
    "naive-trap": "Values 28, 7, 1 at entitlement 1/3: uncapped bid-your-max-value can end with nothing.",
    "heirloom": "One treasure among six small things, at entitlement 1/3: it misleads naive, and not aps.",
    "two-thirds": "Ten items at entitlement 1/5: the APS is 24, and no strategy secures more than 16.",
}


class _Family(NamedTuple):
    """An example that comes in many sizes."""

    build: Callable[[int], Instance]
    default_size: int
    largest_size: int


def example(name: str) -> Instance:
    """One of the named instances.

    Args:
        name: A key of `EXAMPLES`. The three `tight-` families take a size, as in "tight-tps:6".

    Returns:
        The instance.
    """
    base, _, size = name.partition(":")
    one_of(base, "the example", EXAMPLES)
    if base in _FIXED:
        if size:
            raise ValueError(f"the example {base} has one size only")
        return _FIXED[base]()
    family = _FAMILIES[base]
    if not size:
        return family.build(family.default_size)
    if not size.isdecimal() or not 1 <= int(size) <= family.largest_size:
        raise ValueError(f"the size of {base} must be a whole number from 1 to {family.largest_size}")
    return family.build(int(size))


def _alike(values: Sequence[Exact], entitlements: Sequence[int]) -> Instance:
    """An instance in which everyone has the same values."""
    return Instance([values] * len(entitlements), entitlements)


def _estate() -> Instance:
    return Instance(
        [
            [240, 180, 150, 120, 110, 90, 70, 40],
            [120, 260, 90, 170, 60, 150, 50, 100],
            [200, 80, 190, 60, 170, 70, 130, 100],
        ],
        [5, 3, 2],
        agent_names=["Ann", "Ben", "Cleo"],
        item_names=["Piano", "Car", "Painting", "Rug", "Clock", "Desk", "Books", "Lamp"],
    )


def _heirloom() -> Instance:
    items = ["Violin", "Clock", "Desk", "Rug", "Vase", "Books", "Lamp"]
    return Instance([[600, 120, 90, 70, 50, 30, 20]] * 2, [1, 2], agent_names=["Ann", "Ben"], item_names=items)


def _tight_tps(n: int) -> Instance:
    """There are too few items for everyone to get two."""
    return _alike([1] * (2 * n - 1), [1] * n)


def _tight_efx(k: int) -> Instance:
    """The paper's pro:EFXupper. Group a, from 0 to k, has 4^a large items and twice as many small ones."""
    # The group of each item, from the best item to the worst.
    large = [group for group in range(k + 1) for _ in range(4**group)]
    small = [group for group in reversed(large) for _ in range(2)]

    first_agent = [1 - Fraction(group, 2 * k) for group in large]
    first_agent += [Fraction(group, 2 * k) for group in small]
    other_agent = [1 - Fraction(2) ** (group - k - 1) for group in large]
    other_agent += [Fraction(2) ** (group - k - 2) for group in small]
    n_others = len(large) - 1
    return Instance([first_agent] + [other_agent] * n_others)


def _tight_efx_identical(n: int) -> Instance:
    """The paper's pro:BK17a, scaled by 8n − 3 to whole numbers."""
    falling = list(range(4 * n - 1, 2 * n - 1, -1))
    smallest = [2 * n] * (n - 1)
    return _alike(falling + smallest, [1] * n)


_FIXED = {
    "estate": _estate,
    "five-items": lambda: _alike([2, 1, 1, 1, 0], [2, 3]),
    "aps-above-mms": lambda: _alike([5, 5, 5, 7, 7, 7, 11, 17, 23, 23, 23, 31, 31, 31, 65], [1, 1, 1]),
    "equilibrium": lambda: _alike([Fraction(1, 3)] * 3, [2, 3]),
    "wmms-zero": lambda: _alike([1] * 100, [9900] + [1] * 100),
    "unfair-nash": lambda: Instance([[1, 1, 0], [1, 1, 0], [1, 1, "0.01"]], [1, 1, 98]),
    "naive-trap": lambda: _alike([28, 7, 1], [1, 2]),
    "heirloom": _heirloom,
    "two-thirds": lambda: _alike([16, 16, 16, 16, 14, 10, 8, 8, 8, 8], [1, 4]),
}
_FAMILIES = {
    "tight-tps": _Family(_tight_tps, default_size=4, largest_size=500),
    "tight-efx": _Family(_tight_efx, default_size=2, largest_size=4),
    "tight-efx-identical": _Family(_tight_efx_identical, default_size=4, largest_size=500),
}
