"""What went wrong in a submission, on which line, and in which position."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from bidding_env import View
from bidding_env.exact import Exact, dump

# The kinds of fault.
UNREADABLE = "unreadable file"
SYNTAX = "syntax error"
NO_AGENT = "no agent"
EXCEPTION = "exception"
EXIT = "exit"
CRASH = "crash"
TIME = "time limit"
CLOCK = "out of time"
MEMORY = "memory limit"
ILLEGAL = "illegal move"

REMEDIES = {
    UNREADABLE: "Hand in a plain Python file of at most 1 MB.",
    SYNTAX: "Python could not read the file, so the agent made no move at all. Mend that line, or the one before it.",
    NO_AGENT: "Keep the class Agent of the starter file, with its methods bid and select.",
    EXCEPTION: "Think of the last rounds, when a budget, all the money or the value of all items left can be 0.",
    EXIT: "Take out exit() and quit(). Return a move, and the game goes on by itself.",
    CRASH: "Python itself crashed, as it can in a very deep recursion or in a library written in C.",
    TIME: "Look for a loop that may never end, or for a search that grows too fast with the number of items.",
    CLOCK: "Its moves together took too long. Mend any move that ran past its limit, and compute less in the others.",
    MEMORY: "Look for a list or a table that grows without end.",
    ILLEGAL: "A bid is a number from 0 to view.budget. A selection is a list of 1 to view.affordable remaining items.",
}
"""What to tell the student about each kind."""


class SubmissionError(Exception):
    """A submission's fault, as it is first seen: by her process, or by the grader who watches it."""

    def __init__(self, kind: str, message: str, line: int | None = None) -> None:
        super().__init__(kind, message, line)
        self.kind = kind
        self.message = message
        self.line = line


class Position(NamedTuple):
    """What she saw when she was asked to move."""

    game: str
    """Which game it was, such as "instance 3, seat 0, against tps"."""
    round: int
    budget: Fraction
    budgets: tuple[Fraction, ...]
    values_left: tuple[tuple[int, Exact], ...]
    """The remaining items, each with her value for it."""
    price: Fraction | None
    """Her winning bid if she was to select, or None if she was to bid."""

    @classmethod
    def of(cls, game: str, view: View) -> "Position":
        values_left = tuple((item, view.values[item]) for item in view.remaining)
        return cls(game, len(view.history) + 1, view.budget, view.budgets, values_left, view.price)

    def to_data(self) -> dict[str, Any]:
        data = {
            "game": self.game,
            "round": self.round,
            "budget": dump(self.budget),
            "budgets": [dump(budget) for budget in self.budgets],
            "values_left": {str(item): dump(value) for item, value in self.values_left},
            "price": None,
        }
        if self.price is not None:
            data["price"] = dump(self.price)
        return data


@dataclass
class Fault:
    """All of one student's faults of one kind on one line. The message and the position are those of the first.

    Attributes:
        owner: The student's name.
        line: The line of her file, where one is to blame and could be found.
        source: The text of that line.
        position: None if her file did not load.
        count: The number of games and audits that it spoiled.
    """

    owner: str
    kind: str
    message: str
    line: int | None
    source: str
    position: Position | None
    count: int = 1

    @property
    def summary(self) -> str:
        """Its kind, line, position and message."""
        what = self.kind
        if self.line is not None:
            what += f" on line {self.line}"
        if self.position is not None:
            what += f", in round {self.position.round} of {self.position.game}"
        return f"{what}: {self.message}"

    def __str__(self) -> str:
        return f"{self.owner}: {self.summary}"

    def to_data(self) -> dict[str, Any]:
        data = dict(vars(self))
        if self.position is not None:
            data["position"] = self.position.to_data()
        return data
