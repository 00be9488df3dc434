"""What a teacher chooses for a room, and the table that each group gets from that."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bidding_app.classroom import limits
from bidding_app.names import PEOPLE, THINGS
from bidding_env import Instance, generate
from bidding_env.exact import exact, whole

_MIN_MOVE_SECONDS = 5
_MAX_RANDOM_WEIGHT = 5


@dataclass(frozen=True)
class Settings:
    """A room's settings. Bad ones are refused on the spot."""

    table: Instance | None = None
    """None for random values, which differ from group to group and from game to game."""
    n_items: int = 8
    """With random values."""
    group_size: int = 3
    entitlements: str = "equal"
    """One of "table", "equal" and "random", or a weight for each seat, as in "5 3 2"."""
    n_games: int = 3
    move_seconds: int = 45
    """0 for no limit."""
    bots: str = "aps"
    """The strategy in the empty seats."""
    stand_in: str = "aps"
    """The strategy that moves for a student who is out of time, or was removed."""
    seed: int = 0
    """For values, seats and ties. With it one could work out everyone's values, so it stays on the server."""

    def __post_init__(self) -> None:
        whole(self.n_items, "the number of items", 2, limits.MAX_ITEMS)
        whole(self.group_size, "the group size", 2, limits.MAX_AGENTS)
        whole(self.n_games, "the number of games", 1, limits.MAX_GAMES)
        if self.move_seconds:
            whole(self.move_seconds, "the seconds for a move", _MIN_MOVE_SECONDS, limits.MAX_MOVE_SECONDS)
        if self.entitlements == "table" and self.table is None:
            raise ValueError("random values come with no entitlements; choose equal or random ones, or type them")
        limits.check_table(self.deal(game_number=1, group=1))

    def deal(self, game_number: int, group: int) -> Instance:
        """The values and entitlements of one group in one game. Its seats have no students yet."""
        rng = np.random.default_rng([self.seed, game_number, group])
        table = self.table
        if table is None:
            values = generate(self.group_size, self.n_items, "correlated", seed=rng).values
            table = Instance(values, item_names=THINGS[: self.n_items])

        if table.n_agents > self.group_size:
            rows = rng.choice(table.n_agents, self.group_size, replace=False).tolist()
        else:
            rows = [seat % table.n_agents for seat in range(self.group_size)]

        return Instance(
            [table.values[row] for row in rows],
            self._weights([table.entitlements[row] for row in rows], rng),
            agent_names=PEOPLE[: self.group_size],
            item_names=table.item_names,
        )

    def _weights(self, in_table: list[Fraction], rng: np.random.Generator) -> list[Fraction] | list[int]:
        if self.entitlements == "table":
            return in_table
        if self.entitlements == "equal":
            return [1] * self.group_size
        if self.entitlements == "random":
            return rng.integers(1, _MAX_RANDOM_WEIGHT + 1, self.group_size).tolist()

        words = self.entitlements.replace(":", " ").replace(",", " ").replace(";", " ").split()
        if len(words) != self.group_size:
            raise ValueError(f"a group of {self.group_size} needs {self.group_size} entitlements, not {len(words)}")
        weights = [Fraction(exact(word, "an entitlement")) for word in words]
        if min(weights) <= 0:
            raise ValueError("each entitlement must be above 0")
        return weights
