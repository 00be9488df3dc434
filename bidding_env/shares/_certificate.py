"""The proof of an AnyPrice share, and a checker that shares no code with the solver."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations

from bidding_env._exact import Exact, Number, Values, entitlement, exact, valuation


@dataclass(frozen=True)
class Certificate:
    """Both definitions of the APS at work: `bundles` prove it is at least `value`, `prices` at most `upper`."""

    value: Exact
    bundles: tuple[tuple[tuple[int, ...], Fraction], ...]
    """Pairs of (item indices, weight). The weights sum to 1, and no item's exceeds her entitlement."""
    prices: tuple[Fraction, ...]
    """A price per item. Their sizes sum to 1, and a chore's is negative."""
    upper: Exact
    unit: Exact | None = None
    """The prices hold her to `upper` even with values rounded up to this unit, which keeps checking quick."""

    @property
    def exact(self) -> bool:
        return self.value == self.upper


def check_certificate(values: Values | Callable[[frozenset[int]], Number], b: Number, cert: Certificate) -> bool:
    """Return True, or raise a ValueError that names the flaw. `values` may be a function of a set of items."""
    part, items = entitlement(b), range(len(cert.prices))
    _require(sum(map(abs, cert.prices)) == 1 or not items, "the prices do not sum to 1")
    if callable(values):
        _check_bundles(lambda bundle: exact(values(frozenset(bundle))), part, cert, chores=False)
        _require(min(cert.prices) >= 0, "a price is negative")
        every = (bundle for size in range(len(items) + 1) for bundle in combinations(items, size))
        affordable = (bundle for bundle in every if sum(cert.prices[j] for j in bundle) <= part)
        too_good = any(exact(values(frozenset(bundle))) > cert.upper for bundle in affordable)
    else:
        row = valuation(values, goods=False)
        _require(len(row) == len(items), "there is not one price per item")
        _require(all(p <= 0 if v < 0 else p >= 0 for v, p in zip(row, cert.prices)), "a price has the wrong sign")
        _check_bundles(lambda bundle: sum(row[j] for j in bundle), part, cert, chores=any(v < 0 for v in row))
        too_good = _affords_more(row, part, cert)
    _require(not too_good, f"at these prices she can afford more than {cert.upper}")
    return True


def _require(condition: bool, flaw: str) -> None:
    if not condition:
        raise ValueError(f"the certificate is wrong: {flaw}")


def _check_bundles(worth: Callable[[tuple[int, ...]], Exact], b: Fraction, cert: Certificate, chores: bool) -> None:
    load = dict.fromkeys(range(len(cert.prices)), Fraction(0))
    for bundle, weight in cert.bundles:
        _require(weight > 0, "a weight is not positive")
        _require(len(set(bundle) & load.keys()) == len(bundle), f"{bundle} has a repeated or unknown item")
        _require(worth(bundle) >= cert.value, f"bundle {bundle} is worth less than {cert.value}")
        for item in bundle:
            load[item] += weight
    _require(sum(weight for _, weight in cert.bundles) == 1, "the weights do not sum to 1")
    for item, weight in load.items():
        _require(weight == b if chores else weight <= b, f"item {item} has weight {weight} at entitlement {b}")


def _affords_more(values: tuple[Exact, ...], b: Fraction, cert: Certificate) -> bool:
    # She starts with every chore and the money it brings, and may then buy goods or buy her way out of chores.
    budget = b * sum(cert.prices) - sum(price for price in cert.prices if price < 0)
    unit = cert.unit or Fraction(1, math.lcm(*(value.denominator for value in values)))
    _require(unit > 0, "the unit is not positive")
    goal = (cert.upper - sum(value for value in values if value < 0)) // unit + 1
    scale = math.lcm(budget.denominator, *(price.denominator for price in cert.prices))
    offers = [(min(goal, -(min(v, -v) // unit)), int(abs(p) * scale)) for v, p in zip(values, cert.prices) if v]
    money = int(budget * scale)
    if goal > 0 and _with_fractions_of_items(offers, money) < goal:
        return False
    left, right = (_least_costs(offers[start::2], goal, money) for start in (0, 1))
    levels = sorted(right)
    cheapest_from = list(accumulate((right[level] for level in reversed(levels)), min))[::-1]
    return any(
        (k := bisect_left(levels, goal - value)) < len(levels) and cost + cheapest_from[k] <= money
        for value, cost in left.items()
    )


def _with_fractions_of_items(offers: list[tuple[int, int]], money: int) -> Exact:
    total = 0
    for value, price in sorted(offers, key=lambda offer: Fraction(offer[1], offer[0])):
        if price > money:
            return total + Fraction(value * money, price)
        total, money = total + value, money - price
    return total


def _least_costs(offers: list[tuple[int, int]], goal: int, money: int) -> dict[int, int]:
    costs = {0: 0}
    for value, price in offers:
        for held, cost in list(costs.items()):
            level = min(goal, held + value)
            if cost + price < costs.get(level, money + 1):
                costs[level] = cost + price
    return costs
