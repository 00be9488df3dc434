"""A depth-first search of the replies of one opponent who holds all other money and wins ties."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

from agents._audit.subject import Subject
from agents._play import fresh, reason
from agents._registry import AgentLike, make, name_of
from agents._value import GameValue, game_value
from bidding_env import Game, Instance, Record, View, shares
from bidding_env._exact import Exact, Number, Values, dump, entitlement, exact, show, valuation, whole

BUDGET = 200_000


@dataclass(frozen=True)
class Audit:
    """The worst result found. The agent sits in seat 0 of `game`, the play that shows it."""

    value: Exact
    game: Game
    exact: bool
    """Whether no line among the replies that `searched` names is worse."""
    searched: str
    promise: Exact | None
    """What the agent's `promise(values, b)` says, if she has that method."""
    record: Record

    @cached_property
    def aps(self) -> Exact:
        return shares.aps(self.game.instance.values[0], self.game.instance.entitlements[0])

    @cached_property
    def game_value(self) -> GameValue:
        return game_value(self.game.instance.values[0], self.game.instance.entitlements[0])

    def __repr__(self) -> str:
        return f"<Audit: worst value {show(self.value)}, {'exact' if self.exact else 'not exact'}>"


def pooled(values: Values, b: Number, item_names: Sequence[str] | None = None) -> Instance:
    """Her against everyone else, as one opponent who wants her best items."""
    row, part = valuation(values), entitlement(b)
    if part == 1:
        return Instance([row], agent_names=["agent"], item_names=item_names)
    return Instance([row, row], [part, 1 - part], agent_names=["agent", "opponent"], item_names=item_names)


def worst_case(
    agent: AgentLike,
    values: Values,
    b: Number,
    *,
    overpay: bool = False,
    any_selection: bool = False,
    budget: int = BUDGET,
    seed: int = 0,
    item_names: Sequence[str] | None = None,
) -> Audit:
    """Search for the replies that leave an agent with the least.

    In each round the opponent bids 0, or matches her bid and takes any number of her best items. `overpay` adds
    higher bids, and `any_selection` every set of items. `budget` is the most positions to visit. An agent that
    raises or moves illegally raises `AgentError`.
    """
    player, start = make(agent), Game.start(pooled(values, b, item_names))
    subject, budget = Subject(player, whole(seed, "seed")), whole(budget, "budget", 1)
    worst, least, visited, seen = start, None, 0, set()
    stack: list[Iterator[tuple[Any, Game]]] = [iter([(player, start)])]
    while stack and least != 0 and (least is None or visited < budget):
        if (step := next(stack[-1], None)) is None:
            stack.pop()
            continue
        (current, game), visited = step, visited + 1
        if least is not None and game.value(0) >= least:
            continue
        if game.over:
            worst, least = game, game.value(0)
            continue
        if getattr(player, "memoryless", False):
            key = game.remaining, frozenset(game.bundles[0]), *map(Fraction.as_integer_ratio, game.budgets)
            if key in seen:
                continue
            seen.add(key)
        stack.append(_replies(subject, current, game, overpay, any_selection))

    cut_short, randomised = bool(stack) and least != 0, subject.randomised
    searched = _described(overpay, any_selection, visited, cut_short, randomised)
    her = start.instance.values[0], start.instance.entitlements[0]
    promise = exact(player.promise(*her), "the promise") if hasattr(player, "promise") else None
    value, is_exact = worst.value(0), not (cut_short or randomised)
    notes = {"worst": dump(value), "exact": is_exact, "searched": searched}
    names = (name_of(agent), "audit")[: start.instance.n_agents]
    return Audit(value, worst, is_exact, searched, promise, Record(worst, names, _reasons(player, worst, seed), notes))


def _replies(subject: Subject, agent: Any, game: Game, overpay: bool, any_set: bool) -> Iterator[tuple[Any, Game]]:
    agent, bid = subject.bid(agent, game)
    if len(game.budgets) == 1:
        yield subject.select(agent, game.auction([bid]))
        return
    best, his = View(game, 0).best, game.budgets[1]
    higher = [(bid + his) / 2, *(his / k for k in range(len(best), 0, -1))] if overpay else []
    for price in dict.fromkeys(price for price in [bid, *higher] if bid <= price <= his):
        lost = game.auction([bid, price], "last")
        counts = range(1, game.affordable(1, price) + 1)
        for count in counts if price else reversed(counts):
            for items in combinations(best, count) if any_set else [best[:count]]:
                yield agent, lost.select(items)
    if bid:
        yield subject.select(agent, game.auction([bid, Fraction(0)]))


def _described(overpay: bool, any_selection: bool, visited: int, cut_short: bool, randomised: bool) -> str:
    bids = "matches her bid" + ", or overpays with his budget / k or halfway to his budget," * overpay
    items = "any items" if any_selection else "any number of her best items"
    return (
        f"In each round one opponent, who has all other money and wins ties, bids 0 or {bids} and takes {items}."
        + f" Not exact: the search was cut short by its budget, after {visited:,} positions." * cut_short
        + " Not exact: the agent is randomised, and each position saw one draw." * randomised
    )


def _reasons(agent: Any, game: Game, seed: int) -> tuple[tuple[str, ...], ...]:
    agent, reasons = fresh(agent), []
    for position, (bids, winner, _) in zip(game.positions(), game.history):
        remembers = not getattr(agent, "memoryless", False) and hasattr(agent, "explain")
        if remembers:
            agent.bid(View(position, 0, seed))
        hers = reason(agent, position, 0, seed, dict(enumerate(bids)))
        if remembers and winner == 0:
            agent.select(View(position.auction(bids, "last"), 0, seed))
        his = "I let her win." if winner == 0 else "I match her bid." if bids[1] == bids[0] else "I overpay."
        reasons.append((hers, his)[: len(bids)])
    return tuple(reasons)
