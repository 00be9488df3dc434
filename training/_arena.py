"""Many games seen from a learner's seat. A step is a round, and a finished game starts afresh."""

from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np

from agents._batch import compact
from agents._batch.lineup import Lineup
from agents._batch.players import Guard
from agents._policy import ROLES
from agents._shield import floor_value, read_floor
from bidding_env import Instance
from bidding_env import batch as engine
from bidding_env._exact import Number, brief, one_of, whole
from bidding_env.envs._rewards import read_cap
from training import _books
from training._pool import MAX_VALUES, Pool

_TIES = {"first": engine.FIRST, "last": engine.LAST, "random": engine.RANDOM}


def _game_values(duels: Sequence[Instance]) -> list[float]:
    return [float(floor_value(duel.values[0], duel.entitlements[0], None)) or np.inf for duel in duels]


class Arena:
    """Each game draws an instance, a seat and one of the opponents, who fills all the other seats.

    A game with an adversary on either side is a duel: he holds all other money and wins ties. As a learner
    he is paid minus her reward. In a `league` every game is one, and a bidder is paid in parts of the game's
    value and no further, so that she gains nothing by fleecing a weak adversary.
    """

    def __init__(
        self,
        pool: Pool,
        opponents: Sequence[Any],
        n_games: int,
        role: str = "bidder",
        *,
        seat: int | None = None,
        ties: str = "random",
        shield: Number | None = None,
        reward: str = "dense",
        reward_cap: Number | None = None,
        league: bool = False,
        weights: np.ndarray | None = None,
    ) -> None:
        one_of(ties, "ties", _TIES)
        whole(n_games, "n_games", 1, MAX_VALUES // max(i.n_agents * i.n_items for i in pool.instances))
        adversaries = np.array([getattr(agent, "sees_values", False) for agent in opponents])
        if not opponents or (role != "bidder" and (adversaries.any() or shield is not None)):
            raise ValueError("give at least one opponent; an adversary's must be bidders, and he takes no shield")
        self._role, self._weights = ROLES.index(role), weights
        self._cap, self._terminal = read_cap(reward, reward_cap), reward == "terminal"
        self._in_duel = (adversaries | league | (role != "bidder")).astype(int)
        parts = [pool] * (not self._in_duel.all()) + ([pool.duels(seat)] if self._in_duel.any() else [])
        instances = [instance for part in parts for instance in part.instances]
        places = pool.seats(seat)
        duels = np.arange(len(instances) - len(places), len(instances))
        # The instance, subject, learner's seat and tie rule, for each place at the full table and then in a duel.
        forms = [(*places.T, places[:, 1], _TIES[ties]), (duels, 0, role != "bidder", engine.LAST)]
        self._deals = np.array([np.column_stack(np.broadcast_arrays(*form)) for form in forms], np.int64)
        aps = np.concatenate([part.aps for part in parts])[:, : max(i.n_agents for i in instances)].copy()
        self.lineup = Lineup(instances, aps, opponents, n_games)
        self.guard = None if shield is None else Guard(read_floor(shield), self.lineup.stage)

        deck = self.lineup.batch.deck
        proportional = deck.values.sum(axis=2) * deck.entitlements
        self._yardsticks = np.where(aps > 0, aps, np.where(proportional > 0, proportional, 1))
        if league and role == "bidder":
            self._yardsticks[:, 0], self._cap = np.where(aps[:, 0] > 0, _game_values(instances), np.inf), 1.0
        self.games, self._books = np.arange(n_games), _books.Books.of(n_games)
        self.endings: tuple[np.ndarray, ...] = ()
        """The bidder's value and APS in each game that the last step ended."""
        self.returns: deque[np.ndarray] = deque(maxlen=256)
        """The bidder's returns in the games that each recent step ended."""

    def reset(self, seed: Any = None) -> np.ndarray:
        if seed is not None:
            self.lineup.seed(seed)
        self.returns.clear()
        self._deal(self.games)
        return self._observe()

    def step(self, actions: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Return observations, rewards, which games ended, and the last observations of those."""
        actions, lineup, batch, books = np.asarray(actions, float), self.lineup, self.lineup.batch, self._books
        if actions.shape != (len(self.games), 2):
            raise ValueError(f"the actions have shape {actions.shape}; give {(len(self.games), 2)}")
        if not np.abs(actions).max() <= 1:
            game = int(np.argmin((np.abs(actions) <= 1).all(axis=1)))
            raise ValueError(f"the action for game {game} is {brief(actions[game].tolist())}; give -1 to 1, not NaN")
        compact.act(batch, self.games, books.seats, lineup.stage.counts, books.subjects, self._role, actions)
        if self.guard:
            self.guard(self.games, books.seats)
        lineup.ask(seeing=True)
        lineup.settle()

        rewards, dones = np.empty(len(actions)), batch.left == 0
        _books.pay(books, batch, self._yardsticks, self._cap, self._terminal, rewards)
        ended = dones.nonzero()[0]
        subjects = books.subjects[ended]
        self.returns.append(books.paid[ended])
        self.endings = batch.won[ended, subjects], lineup.stage.aps[batch.dealt[ended], subjects]
        last = compact.observe(batch, ended, subjects, self._role)
        self._deal(ended)
        return self._observe(), rewards if self._role == compact.BIDDER else -rewards, dones, last

    def _deal(self, games: np.ndarray) -> None:
        rng, batch = self.lineup.stage.rng, self.lineup.batch
        place = rng.integers(self._deals.shape[1], size=len(games))
        kind = rng.choice(len(self._in_duel), len(games), p=self._weights) if len(self._in_duel) > 1 else 0 * place
        deals, kinds = self._deals[self._in_duel[kind], place], np.empty((len(games), batch.bids.shape[1]), np.int64)
        _books.seat(self._books, games, deals, batch.deck.sizes, kind, kinds)
        self.lineup.deal(games, deals[:, 0].copy(), kinds, deals[:, 3])

    def _observe(self) -> np.ndarray:
        self.lineup.ask(seeing=False)
        return compact.observe(self.lineup.batch, self.games, self._books.subjects, self._role)
