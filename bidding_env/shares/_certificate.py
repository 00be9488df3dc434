"""The proof of an AnyPrice share, and a checker that shares no code with the solver."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations
from typing import NamedTuple, TypeAlias

from bidding_env.exact import Exact, Number, Values, entitlement, exact, valuation

SetFunction: TypeAlias = Callable[[frozenset[int]], Number]
"""From a set of item indices to its value."""


@dataclass(frozen=True)
class Certificate:
    """Both definitions of the APS at work: `bundles` prove it is at least `value`, and `prices` at most `upper`.

    Attributes:
        value: Each of the bundles is worth at least this.
        bundles: Pairs of (item indices, weight). The weights sum to 1, and no item's exceeds her entitlement.
            So the bundles' mean cost is within her budget at any prices, and she can afford one of them.
        prices: A price per item. Their sizes sum to 1, and a chore's is negative.
        upper: At these prices she can afford nothing that is worth more.
        unit: The prices hold her to `upper` even with values rounded up to this unit, which keeps checking quick.
    """

    value: Exact
    bundles: tuple[tuple[tuple[int, ...], Fraction], ...]
    prices: tuple[Fraction, ...]
    upper: Exact
    unit: Exact | None = None

    @property
    def exact(self) -> bool:
        """Whether `value` is the APS itself."""
        return self.value == self.upper


class _Offer(NamedTuple):
    """An item for sale, in whole numbers."""

    value: int
    price: int


def check_certificate(values: Values | SetFunction, b: Number, cert: Certificate) -> bool:
    """Check both halves of a certificate, in exact arithmetic.

    Args:
        values: Her value for each item, or a function from a frozenset of item indices to its value.
        b: Her entitlement.
        cert: The result of `aps_certificate` or `aps_set_function`.

    Returns:
        True.

    Raises:
        ValueError: If the certificate is wrong. The message names the flaw.
    """
    part = entitlement(b)
    if cert.prices:
        _require(sum(map(abs, cert.prices)) == 1, "the prices do not sum to 1")
    if callable(values):
        _check_for_set_function(values, part, cert)
    else:
        _check_for_additive(valuation(values, goods=False), part, cert)
    return True


def _require(condition: bool, flaw: str) -> None:
    if not condition:
        raise ValueError(f"the certificate is wrong: {flaw}")


def _check_for_set_function(function: SetFunction, b: Fraction, cert: Certificate) -> None:
    def worth(bundle: tuple[int, ...]) -> Exact:
        return exact(function(frozenset(bundle)))

    _check_bundles(worth, b, cert, has_chores=False)
    _require(min(cert.prices) >= 0, "a price is negative")
    n_items = len(cert.prices)
    for size in range(n_items + 1):
        for bundle in combinations(range(n_items), size):
            cost = sum(cert.prices[item] for item in bundle)
            if cost <= b:
                _require(worth(bundle) <= cert.upper, f"at these prices she can afford more than {cert.upper}")


def _check_for_additive(values: tuple[Exact, ...], b: Fraction, cert: Certificate) -> None:
    def worth(bundle: tuple[int, ...]) -> Exact:
        return sum(values[item] for item in bundle)

    _require(len(values) == len(cert.prices), "there is not one price per item")
    for value, price in zip(values, cert.prices):
        if value < 0:
            _require(price <= 0, "a price has the wrong sign")
        else:
            _require(price >= 0, "a price has the wrong sign")
    _check_bundles(worth, b, cert, has_chores=any(value < 0 for value in values))
    _require(not _affords_more(values, b, cert), f"at these prices she can afford more than {cert.upper}")


def _check_bundles(worth: Callable[[tuple[int, ...]], Exact], b: Fraction, cert: Certificate, has_chores: bool) -> None:
    """The constraints of def:anyprice-bundles. With chores each item's weight must be exactly b (def:APSmixed)."""
    item_weights = dict.fromkeys(range(len(cert.prices)), Fraction(0))
    for bundle, weight in cert.bundles:
        known_items = item_weights.keys() & set(bundle)
        _require(weight > 0, "a weight is not positive")
        _require(len(known_items) == len(bundle), f"{bundle} has a repeated or unknown item")
        _require(worth(bundle) >= cert.value, f"bundle {bundle} is worth less than {cert.value}")
        for item in bundle:
            item_weights[item] += weight

    _require(sum(weight for _, weight in cert.bundles) == 1, "the weights do not sum to 1")
    for item, weight in item_weights.items():
        flaw = f"item {item} has weight {weight} at entitlement {b}"
        _require(weight <= b, flaw)
        if has_chores:
            _require(weight == b, flaw)


def _affords_more(values: tuple[Exact, ...], b: Fraction, cert: Certificate) -> bool:
    """Whether her budget buys a bundle worth more than `upper`, with values rounded up to the certificate's unit."""
    # She starts with every chore and the money it brings, and may then buy goods or buy her way out of chores.
    all_chores = sum(value for value in values if value < 0)
    pay_for_chores = -sum(price for price in cert.prices if price < 0)
    budget = b * sum(cert.prices) + pay_for_chores

    # Count values in units, and money in its common denominator.
    unit = cert.unit or Fraction(1, math.lcm(*(value.denominator for value in values)))
    _require(unit > 0, "the unit is not positive")
    goal = (cert.upper - all_chores) // unit + 1
    scale = math.lcm(budget.denominator, *(price.denominator for price in cert.prices))
    money = int(budget * scale)
    offers = []
    for value, price in zip(values, cert.prices):
        if value:
            units = math.ceil(abs(Fraction(value)) / unit)
            offers.append(_Offer(min(goal, units), int(abs(price) * scale)))

    if goal > 0 and _best_with_divisible_items(offers, money) < goal:
        return False
    return _can_reach(offers, goal, money)


def _best_with_divisible_items(offers: list[_Offer], money: int) -> Exact:
    """A quick bound on what she can afford: she buys the best bargains first, and a part of the last one."""
    total = 0
    for offer in sorted(offers, key=lambda offer: Fraction(offer.price, offer.value)):
        if offer.price > money:
            return total + Fraction(offer.value * money, offer.price)
        total += offer.value
        money -= offer.price
    return total


def _can_reach(offers: list[_Offer], goal: int, money: int) -> bool:
    """Meet in the middle: complete each purchase from one half of the items as cheaply as the other half allows."""
    first_half = _least_costs(offers[0::2], goal, money)
    second_half = _least_costs(offers[1::2], goal, money)

    # cheapest_from[k] is the least cost of levels[k] or of any higher value.
    levels = sorted(second_half)
    falling_costs = [second_half[level] for level in reversed(levels)]
    cheapest_from = list(accumulate(falling_costs, min))
    cheapest_from.reverse()

    for value, cost in first_half.items():
        place = bisect_left(levels, goal - value)
        if place < len(levels) and cost + cheapest_from[place] <= money:
            return True
    return False


def _least_costs(offers: list[_Offer], goal: int, money: int) -> dict[int, int]:
    """For each value that she can afford, capped at the goal, its least cost."""
    costs = {0: 0}
    for value, price in offers:
        for held, cost in list(costs.items()):
            level = min(goal, held + value)
            if cost + price < costs.get(level, money + 1):
                costs[level] = cost + price
    return costs
