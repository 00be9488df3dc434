"""The settings of a training run. Each field is also an option of `bidding train`."""

import math
import os
import shlex
from dataclasses import dataclass, field, fields
from typing import Any

from agents._play import listed
from agents._registry import name_of
from agents._shield import read_floor
from bidding_env import Instance
from bidding_env._exact import brief, one_of, whole
from training._draws import MIX, draw, read_draw


def _option(default: Any, text: str) -> Any:
    return field(default=default, metadata={"help": text})


@dataclass(frozen=True)
class Settings:
    steps: int = _option(500_000, "Rounds to learn from, rounded up to whole batches.")
    seed: int = _option(0, "The same seed gives the same run.")
    role: str = _option("bidder", "bidder, adversary or league.")
    opponents: Any = _option(("tps",), "An agent to play against; repeat it to mix several.")
    sees_bid: bool = _option(False, "The adversary sees the target's bid before he makes his own.")
    shield: str | None = _option(None, "Train inside a shield with this floor: a part of the APS, or minimax.")
    generations: int = _option(8, "How many bidders and adversaries a league trains in turn.")
    n_agents: int | None = _option(None, "Train on this many agents, and not on the default mix of instances.")
    n_items: int | None = _option(None, "Train on this many items, and not on the default mix.")
    distribution: str | None = _option(None, "dirichlet, uniform, correlated, identical, or a population file.")
    entitlements: str | None = _option(None, "equal, random, or weights such as 5:3:2.")
    pool_size: int = _option(1024, "How many instances to draw. Each is played from every seat.")
    tolerance: str | None = _option(None, "Accept an APS known to within this part, where the exact one is too hard.")
    n_games: int = _option(512, "Games played at once.")
    width: int = _option(64, "Units in each of the network's two hidden layers.")
    learning_rate: float = _option(2e-3, "Adam's rate at the start. It falls to a tenth by the end.")
    tensorboard: bool = _option(False, "Also log to TensorBoard, inside the run folder.")

    def __post_init__(self) -> None:
        self.__dict__["opponents"] = tuple(listed(self.opponents))
        if isinstance(self.entitlements, list | tuple):
            self.__dict__["entitlements"] = ":".join(map(str, self.entitlements))
        for name in ("shield", "tolerance", "distribution"):
            if (given := getattr(self, name)) is not None:
                self.__dict__[name] = os.fspath(given) if isinstance(given, os.PathLike) else str(given)
        limits = {"steps": 10**12, "generations": 200, "pool_size": 10**6, "n_games": 65_536, "width": 1024}
        for name, most in limits.items():
            self.__dict__[name] = whole(getattr(self, name), name, 1, most)
        self.__dict__["seed"] = whole(self.seed, "seed", 0, 2**32 - 1)
        one_of(self.role, "role", ["bidder", "adversary", "league"])
        if not isinstance(self.learning_rate, int | float) or not 0 < self.learning_rate < math.inf:
            raise ValueError(f"learning_rate must be a number above 0, not {brief(self.learning_rate)}")
        if self.sees_bid and self.role != "adversary":
            raise ValueError("sees_bid (--sees-bid) is for the role adversary")
        if self.shield is not None:
            read_floor(self.shield)
            if self.role != "bidder":
                raise ValueError("shield (--shield) is for the role bidder")

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Settings":
        for name in given:
            one_of(name, "a setting", [setting.name for setting in fields(cls)])
        return cls(**given)

    def to_data(self) -> dict[str, Any]:
        return {**self.__dict__, "opponents": [name_of(agent) for agent in self.opponents]}

    def command(self) -> str:
        """The command that makes the same run."""
        words, defaults = ["bidding", "train", "--out", "DIR"], Settings().to_data()
        for name, value in self.to_data().items():
            for each in listed(value) if value != defaults[name] else []:
                words += [f"--{name.replace('_', '-')}", *([] if each is True else [str(each)])]
        return shlex.join(words)

    def draws(self) -> list[tuple[Any, ...]]:
        given = self.n_agents, self.n_items, self.distribution, self.entitlements
        return MIX if given == (None,) * 4 else [read_draw(*given)]

    def unseen(self, count: int, purpose: str) -> list[Instance]:
        """Instances of the kind that the run trains on, drawn apart from its pool."""
        return draw(self.draws(), count, purpose)
