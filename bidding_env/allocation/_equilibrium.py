"""Competitive equilibrium with budgets equal to the entitlements (def:CE)."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from bidding_env._exact import Exact, Values, integers, show, valuation
from bidding_env.allocation._allocation import read_bundles
from bidding_env.allocation._envy import Verdict
from bidding_env.instance import Instance
from bidding_env.instance._instance import in_order


def check_equilibrium(instance: Instance, bundles: Any, prices: Values) -> Verdict:
    """Whether all items are given out, and each agent holds a best bundle that her entitlement pays for."""
    read, items = read_bundles(instance, bundles), instance.item_names
    given = in_order(prices, items, "the list of prices") if isinstance(prices, Mapping) else prices
    costs = valuation(given, goods=False)
    if len(costs) != len(items) or min(costs) < 0 or instance.has_chores:
        raise ValueError(f"an equilibrium needs goods, and a price of 0 or more for each of the {len(items)} items")
    if unsold := set(range(len(items))).difference(*read):
        return Verdict(f"nobody gets {items[min(unsold)]}")
    for name, row, b, bundle in zip(instance.agent_names, instance.values, instance.entitlements, read):
        if (cost := sum(costs[item] for item in bundle)) > b:
            return Verdict(f"{name}'s bundle costs {show(cost)}, and her budget is {show(b)}")
        if better := _better(row, costs, b, bundle):
            return Verdict(f"{name} can afford {', '.join(items[item] for item in better)}, and prefers that")
    return Verdict()


def _better(values: Sequence[Exact], costs: Sequence[Exact], b: Fraction, held: Sequence[int]) -> Sequence[int]:
    from bidding_env.shares._knapsack import shop

    (sizes, _), ((*prices, budget), _) = integers(values), integers([*costs, b])
    goal = sum(sizes[item] for item in held) + 1
    best, bundles = shop(sizes, prices, budget, goal)
    return bundles[0] if best >= goal else ()
