"""Competitive equilibrium with budgets equal to the entitlements (def:CE)."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from bidding_env.allocation._allocation import read_bundles
from bidding_env.allocation._envy import Verdict
from bidding_env.exact import Exact, Values, integers, list_entry, show, valuation
from bidding_env.instance import Instance, in_order
from bidding_env.shares import shop


def check_equilibrium(instance: Instance, bundles: Any, prices: Values) -> Verdict:
    """Whether all items are given out, and each agent holds a best bundle that her entitlement pays for.

    Args:
        instance: The agents and their values, none of them negative.
        bundles: A list of item indices or names for each agent, in seat order or by agent name.
        prices: A price of 0 or more for each item, in item order or by item name.

    Returns:
        A verdict. If it is false, its `flaw` names an item that nobody gets, or an agent who would not buy her bundle.

    Raises:
        ValueError: If the bundles or the prices do not fit the instance.
    """
    held = read_bundles(instance, bundles)
    costs = _read_prices(instance, prices)
    item_names = instance.item_names

    unsold = set(range(instance.n_items)).difference(*held)
    if unsold:
        return Verdict(f"nobody gets {item_names[min(unsold)]}")

    for name, values, budget, bundle in zip(instance.agent_names, instance.values, instance.entitlements, held):
        cost = sum(costs[item] for item in bundle)
        if cost > budget:
            return Verdict(f"{name}'s bundle costs {show(cost)}, and her budget is {show(budget)}")
        better = _better_bundle(values, costs, budget, bundle)
        if better:
            listed = ", ".join(list_entry(item_names[item]) for item in better)
            return Verdict(f"{name} can afford {listed}, and prefers that")
    return Verdict()


def _read_prices(instance: Instance, prices: Values) -> tuple[Exact, ...]:
    if isinstance(prices, Mapping):
        prices = in_order(prices, instance.item_names, "the list of prices")
    costs = valuation(prices, goods=False)
    if len(costs) != instance.n_items or min(costs) < 0 or instance.has_chores:
        raise ValueError(
            f"an equilibrium needs goods, and a price of 0 or more for each of the {instance.n_items} items"
        )
    return costs


def _better_bundle(
    values: Sequence[Exact], costs: Sequence[Exact], budget: Fraction, held: Sequence[int]
) -> Sequence[int]:
    """The cheapest bundle that she prefers to her own, if she can afford it. Otherwise nothing."""
    whole_values, _ = integers(values)
    whole_costs, _ = integers([*costs, budget])
    whole_budget = whole_costs.pop()
    goal = sum(whole_values[item] for item in held) + 1
    purchase = shop(whole_values, whole_costs, whole_budget, goal)
    if purchase.best < goal:
        return ()
    return purchase.bundles[0]
