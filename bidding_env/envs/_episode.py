"""What the three envs share: their options, the game in progress, and its encoding."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from gymnasium import spaces

from bidding_env._exact import Exact, Number, one_of, whole
from bidding_env._view import Agent, view_for
from bidding_env.envs._actions import LEVELS, MaskedDiscrete, Move, UnitBox, part_of, preferred, read_box, read_index
from bidding_env.envs._observations import Board, observation_size, state_size
from bidding_env.envs._render import RENDER_MODES, Screen
from bidding_env.envs._rewards import aps_within, read_cap, yardstick
from bidding_env.game import TIES, Game, IllegalMoveError, Round, tie_rule
from bidding_env.instance import Instance, generate

METADATA = {"name": "bidding_v0", "render_modes": RENDER_MODES, "render_fps": 2, "is_parallelizable": False}


class Episode:
    """Methods that read an action change nothing, so that a refused one leaves the game as it was."""

    def __init__(
        self,
        *,
        instance: Instance | None = None,
        n_agents: int | None = None,
        n_items: int | None = None,
        distribution: str | Instance | None = None,
        entitlements: Any = None,
        actions: str = "continuous",
        values: str = "private",
        reward: str = "dense",
        reward_cap: Number | None = None,
        ties: str = "random",
        tolerance: Number | None = None,
        render_mode: str | None = None,
    ) -> None:
        one_of(actions, "actions", ["continuous", "discrete", "compact"])
        one_of(values, "values", ["private", "public"])
        one_of(ties, "ties", TIES)
        if actions == "compact" and values == "public":
            raise ValueError('actions="compact" observes her own values only; drop values="public"')
        kind = drawing(instance, n_agents, n_items, distribution, entitlements)
        self._draw: Any = partial(generate, *kind) if kind else None
        self._mode, self._public, self._ties, self._tolerance = actions, values == "public", ties, tolerance
        self._cap, self._terminal = read_cap(reward, reward_cap), reward == "terminal"
        self.screen, self.discrete = Screen(render_mode), actions == "discrete"
        self.rng = np.random.default_rng()
        self._load(self._draw(seed=0) if self._draw else instance)
        self.n, self.m = self.game.instance.n_agents, self.game.instance.n_items
        self._bid_mask = (np.arange(LEVELS + self.m + 1) < LEVELS).astype(np.int8)
        self._wait_mask = (np.arange(LEVELS + self.m + 1) == LEVELS + self.m).astype(np.int8)
        self._begin()

    def _load(self, instance: Any) -> None:
        self.game = self._start = Game.start(instance)
        self._board = Board(instance, self._public)
        self._aps: dict[int, Exact] = {}

    def _begin(self) -> None:
        self.game = self._start
        self._board.clear()
        self._picked: list[int] = []
        self._won: list[Exact] = [0] * self.n
        self._paid = [0.0] * self.n
        self.seed = int(self.rng.integers(2**32))

    def reset(self, seed: int | None) -> None:
        if seed is not None:
            self.rng = np.random.default_rng(whole(seed, "seed"))
        if self._draw:
            self._load(self._draw(seed=self.rng))
        self._begin()

    def action_space(self) -> spaces.Space:
        if self.discrete:
            return MaskedDiscrete(LEVELS + self.m + 1)
        return UnitBox(self._box_size)

    @property
    def _box_size(self) -> int:
        return 2 if self._mode == "compact" else 2 + self.m

    def observation_space(self) -> spaces.Space:
        if self._mode == "compact":
            from bidding_env import _compact

            return spaces.Box(0, 1, (_compact.SIZE,), np.float32)
        box = spaces.Box(0, 1, (observation_size(self.n, self.m, self._public),), np.float32)
        mask = spaces.Box(0, 1, self._bid_mask.shape, np.int8)
        return spaces.Dict({"observation": box, "action_mask": mask}) if self.discrete else box

    def state_space(self) -> spaces.Space:
        return spaces.Box(0, 1, (state_size(self.n, self.m),), np.float32)

    @property
    def selector(self) -> int | None:
        return self.game.pending.winner if self.game.pending else None

    def aps(self, seat: int) -> Exact:
        if seat not in self._aps:
            instance = self.game.instance
            self._aps[seat] = aps_within(instance.values[seat], instance.entitlements[seat], self._tolerance)
        return self._aps[seat]

    def observe(self, seat: int) -> Any:
        if self._mode == "compact":
            from bidding_env import _compact

            return _compact.Outlook(view_for(None, self.game, seat)).features()
        selects = self.selector == seat
        seen = self._board.observe(seat, self.aps(seat), self._won[seat], selects, self._picked * selects)
        return {"observation": seen, "action_mask": self.mask(seat)} if self.discrete else seen

    def mask(self, seat: int) -> np.ndarray:
        if self.selector != seat:
            return (self._wait_mask if self.game.pending or self.game.over else self._bid_mask).copy()
        mask = self._wait_mask * bool(self._picked)
        mask[LEVELS:-1] = self._board.remaining
        for item in self._picked:
            mask[LEVELS + item] = 0
        return mask

    def state(self) -> np.ndarray:
        return self._board.state(self.selector)

    def info(self, seat: int) -> dict[str, float]:
        return {"value": float(self._won[seat]), "aps": float(self.aps(seat))}

    def collect(self, seat: int) -> float:
        """The part of her return that she has earned and not yet been paid."""
        if not self._won[seat] or (self._terminal and not self.game.over):
            return 0.0
        instance = self.game.instance
        scale = yardstick(instance.values[seat], instance.entitlements[seat], self.aps(seat))
        paid, self._paid[seat] = self._paid[seat], min(self._cap, float(self._won[seat] / scale))
        return self._paid[seat] - paid

    def check_running(self) -> None:
        if self.game.over:
            raise IllegalMoveError("the game is over; call reset() before the next step")

    def read_bid(self, seat: int, action: Any) -> Fraction:
        budget, name = self.game.budgets[seat], self.game.instance.agent_names[seat]
        if isinstance(action, Move):
            return self.game.check_bid(seat, action.bid)  # type: ignore[arg-type]
        if self.discrete:
            level = read_index(action, self._bid_mask, name)
            return Fraction(budget.numerator * level, budget.denominator * (LEVELS - 1))
        entry = read_box(action, self._box_size, name)[0]
        if self._mode == "compact":
            from bidding_env import _compact

            return _compact.Outlook(view_for(None, self.game, seat)).bid(entry)
        return part_of(budget, (entry + 1) / 2)

    def read_items(self, seat: int, price: Fraction, action: Any) -> Sequence[int]:
        """The whole selection that a Move or a point of the box stands for."""
        if isinstance(action, Move):
            best = view_for(None, self.game, seat).best[:1]
            return self.game.check_items(seat, price, best if action.items is None else action.items)
        entries = read_box(action, self._box_size, self.game.instance.agent_names[seat])
        if self._mode == "compact":
            from bidding_env import _compact

            view = view_for(None, self.game, seat)
            return view.best[: _compact.Outlook(view).count(entries[1], price, self.game.affordable(seat, price))]
        return preferred(self.game, seat, price, entries)

    def read_both(self, seat: int, action: Any) -> tuple[Fraction, Any]:
        """Her bid, and the action for her selection, or None where that takes steps of its own."""
        bid = self.read_bid(seat, action)
        if isinstance(action, Move) and action.items is not None:
            return bid, Move(bid, self.read_items(seat, bid, action))
        return bid, None if self.discrete else action

    def auction(self, bids: Sequence[Fraction]) -> int:
        self.game = self.game.auction(bids, tie_rule(self._ties, self.rng))
        assert self.game.pending is not None
        self._board.announce(self.game.pending)
        return self.game.pending.winner

    def select(self, action: Any) -> None:
        """Play the winner's action. A discrete one adds an item, and ends her turn if she can afford no more."""
        assert self.game.pending is not None
        seat, price = self.game.pending.winner, self.game.pending.price
        if isinstance(action, Move) or not self.discrete:
            return self.settle(self.game.select(self.read_items(seat, price, action)))
        item = read_index(action, self.mask(seat), self.game.instance.agent_names[seat]) - LEVELS
        self._picked += [item] * (item < self.m)
        if item == self.m or len(self._picked) == self.game.affordable(seat, price):
            self.settle(self.game.select(self._picked))
        return None

    def settle(self, game: Game) -> None:
        _, winner, items = game.history[-1]
        self.game, self._picked = game, []
        self._won[winner] += game.instance.value(winner, items)
        self._board.settle(game)

    def ask(self, player: Agent, seat: int, ahead: bool) -> Move:
        """An agent's move. `ahead` also asks now what she would select if her bid won."""
        game = self.game
        if game.pending:
            selects = game.pending.winner == seat
            return Move(items=player.select(view_for(player, game, seat, self.seed)) if selects else None)
        bid = game.check_bid(seat, player.bid(view_for(player, game, seat, self.seed)))
        if not ahead:
            return Move(bid)
        game = replace(game, pending=Round(tuple(bid * (other == seat) for other in range(self.n)), seat))
        return Move(bid, player.select(view_for(player, game, seat, self.seed)))


def drawing(instance: Any, n_agents: Any, n_items: Any, distribution: Any, entitlements: Any) -> tuple[Any, ...]:
    """The arguments of `generate`, with their defaults, or none for a fixed instance."""
    if instance is not None:
        if any(option is not None for option in (n_agents, n_items, distribution, entitlements)):
            raise ValueError("give either instance=, or n_agents=, n_items=, distribution= and entitlements=")
        return ()
    entitlements = "equal" if entitlements is None else entitlements
    if n_agents is None:
        n_agents = 3 if isinstance(entitlements, str) else len(entitlements)
    return n_agents, 12 if n_items is None else n_items, distribution or "dirichlet", entitlements
