"""A person's game against agents, for the terminal and the browser alike."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

import agents
from agents._play import fresh, reason
from agents._registry import name_of
from agents._solver.position import Position, keeps_safe, middle
from bidding_env import Game, Instance, Record, View, shares
from bidding_env._exact import Exact, exact, plain, show, whole
from bidding_env._view import aimed_at, ask_bids, ask_selection, fill_seats
from bidding_env.game import tie_rule

ADVISERS = ("aps", "tps", "max-value", "ranked-item", "minimax")
GUARANTEE = Fraction(3, 5)


@dataclass(frozen=True)
class Match:
    """It never changes: a move returns the next one, so to undo is to keep the last."""

    game: Game
    seat: int
    players: tuple[Any, ...]
    """None in the person's seat."""
    seed: int
    ties: str
    reasons: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def start(cls, instance: Instance, seat: int, opponents: Sequence[Any], seed: int, ties: str) -> "Match":
        game, others = Game.start(instance), instance.n_agents - 1
        players = [fresh(agents.make(opponent)) for opponent in fill_seats(opponents, others)]
        players.insert(whole(seat, "seat", 0, others), None)
        tie_rule(ties, np.random.default_rng(whole(seed, "seed")))
        return cls(game, seat, tuple(aimed_at(seat, player) for player in players), seed, ties)

    @property
    def view(self) -> View:
        return View(self.game, self.seat)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple("person" if player is None else name_of(player) for player in self.players)

    @property
    def record(self) -> Record:
        return Record(self.game, self.names, self.reasons[: len(self.game.history)])

    @property
    def goal(self) -> Exact:
        """The person is held to the theorem's 3/5 of the APS."""
        return plain(GUARANTEE * self.aps(self.seat))

    def aps(self, seat: int) -> Exact:
        return shares.aps(self.game.instance.values[seat], self.game.instance.entitlements[seat])

    def guarantee(self, seat: int) -> Exact | None:
        """The person's goal, or an agent's own promise if she makes one."""
        player, instance = self.players[seat], self.game.instance
        if player is None:
            return self.goal
        promise = (
            player.promise(instance.values[seat], instance.entitlements[seat]) if hasattr(player, "promise") else 0
        )
        return exact(promise) or None

    def bid(self, given: str | Fraction) -> "Match":
        """Play the auction. If another agent wins it, she selects too."""
        game = self.game
        if game.over or game.pending:
            raise ValueError("the game is over" if game.over else "choose your items first")
        amount = self._read(given.strip().lower()) if isinstance(given, str) else given
        if not 0 <= amount <= self.view.budget:
            raise ValueError(
                f"you cannot bid {show(amount)}; bid from 0 to your budget of {show(self.view.budget)}, or all"
            )
        players = tuple(player and fresh(player) for player in self.players)
        bids = ask_bids(game, players, self.seed, {self.seat: Fraction(amount)})
        reasons = tuple(reason(each, game, k, self.seed, dict(enumerate(bids))) for k, each in enumerate(players))
        game = game.auction(bids, tie_rule(self.ties, np.random.default_rng([self.seed, len(game.history)])))
        if game.pending and game.pending.winner != self.seat:
            game = ask_selection(game, players, self.seed)
        return replace(self, game=game, players=players, reasons=(*self.reasons, reasons))

    def _read(self, word: str) -> Exact:
        """An amount, "all", or the name of an adviser whose bid she copies."""
        if word in ADVISERS:
            return agents.make(word).bid(self.view)
        return self.view.budget if word == "all" else exact(re.sub("^0,", "0.", word), "your bid")

    def select(self, items: Iterable[int]) -> "Match":
        return replace(self, game=self.game.select(items))

    def hints(self) -> list[tuple[str, Fraction, str]]:
        """Each adviser's name, bid and reason, in the person's place."""
        advisers = map(agents.make, ADVISERS)
        return [(adviser.name, adviser.bid(self.view), adviser.explain(self.view)) for adviser in advisers]

    def safe_range(self) -> str:
        """A sentence on the moves that keep her guarantee within reach, whatever the others do."""
        view, goal = self.view, self.goal
        need, aim = goal - view.won, f"your guarantee of {show(goal)}"
        if need <= 0:
            return f"You already hold {aim}, so every move is safe."
        if view.price is not None:
            takes = (view.best[:count] for count in range(1, view.affordable + 1))
            fits = (items for items in takes if keeps_safe(view, items, need))
            if not (safe_items := next(fits, None)):
                return f"At this price, no choice is sure to keep {aim} safe."
            return f"Taking {', '.join(view.item_names[item] for item in safe_items)} keeps {aim} safe."
        position = Position.of(view)
        if (safe := position.safe_bids(need)) is None:
            return f"No bid is sure to reach {aim} now; you can still secure {show(view.won + position.most())}."
        upper = f"{'up to' if safe.closed else 'below'} {show(safe.high)}"
        return f"Bids above {show(safe.low)} and {upper}, such as {middle(safe.low, safe.high)}, keep {aim} safe."

    def lost_in(self) -> int | None:
        """The first round after which the others, acting together, could have held her below her guarantee."""
        goal = self.goal
        views = (View(position, self.seat) for position in self.game.positions())
        safe = (view.won >= goal or Position.of(view).secures(goal - view.won) for view in views)
        return next((number for number, is_safe in enumerate(safe) if not is_safe), None)

    def verdict(self) -> str:
        goal, value, lost = self.goal, self.view.won, self.lost_in()
        aim = f"your guarantee of {show(goal)} (3/5 of your APS)"
        if lost is None:
            return f"You got {show(value)}, and kept {aim} safe in every round."
        if value < goal:
            return f"You got {show(value)}, and lost {aim} in round {lost}."
        return f"You got {show(value)}, but after round {lost} {aim} depended on what the others did."
