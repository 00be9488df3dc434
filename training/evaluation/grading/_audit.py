"""A submission's worst case, in a few seats of the library's examples."""

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import agents
from bidding_env import Game, Record, View, example, shares
from bidding_env.exact import Exact, dump, undump
from training.evaluation.grading._child import Move
from training.evaluation.grading._faults import Position, SubmissionError
from training.evaluation.grading._submission import Submission
from training.evaluation.grading._views import PlainView

SEATS = (("estate", "Ann"), ("estate", "Ben"), ("estate", "Cleo"), ("heirloom", "Ann"))
"""Examples by name, so that a student can repeat an audit with `bidding audit`."""
MAX_POSITIONS = 1000
"""For each seat. These games are so small that most agents are searched whole in far fewer."""


class SeatAudit(NamedTuple):
    """The least that one opponent, who has all other money and wins ties, was found to leave her."""

    example: str
    seat: str
    worst: Exact
    aps: Exact
    game_value: Exact
    """The most that any agent can secure there."""
    exact: bool
    """False if the search was cut short, or she is randomised, or made a fault. A worse line may then exist."""
    record: Record
    """The worst line of play, with her in seat 0."""

    @property
    def of_aps(self) -> float:
        return float(Fraction(self.worst) / self.aps)

    def to_data(self) -> dict[str, Any]:
        amounts = {"worst": dump(self.worst), "aps": dump(self.aps), "game_value": dump(self.game_value)}
        return {"example": self.example, "seat": self.seat, **amounts, "exact": self.exact}


def audit(submission: Submission) -> list[SeatAudit]:
    """Audit her in each seat, for as long as her clock lasts. Running out of time here is no fault."""
    audits = []
    for example_name, seat_name in SEATS:
        found = _audit_seat(submission, example_name, seat_name)
        if found is None:
            break
        audits.append(found)
    return audits


def _audit_seat(submission: Submission, example_name: str, seat_name: str) -> SeatAudit | None:
    instance = example(example_name)
    seat = instance.agent_names.index(seat_name)
    values = instance.values[seat]
    entitlement = instance.entitlements[seat]
    subject = _Subject(submission)
    try:
        found = agents.worst_case(
            subject, values, entitlement, max_positions=MAX_POSITIONS, item_names=instance.item_names
        )
        game = found.game
        exact = found.exact and not subject.randomised
    except agents.AgentError as error:
        assert subject.fault is not None
        if subject.fault is submission.stopped:
            return None
        position = Position.of(f"the audit as {seat_name} in {example_name}", View(error.game, 0))
        submission.blame(subject.fault, position)
        game = _without_further_bids(error.game)
        exact = False
    aps, game_value = _yardsticks(values, entitlement)
    record = Record(game, (submission.name, "audit"))
    return SeatAudit(example_name, seat_name, game.value(0), aps, game_value, exact, record)


@cache
def _yardsticks(values: tuple[Exact, ...], entitlement: Fraction) -> tuple[Exact, Exact]:
    return shares.aps(values, entitlement), agents.game_value(values, entitlement)


def _without_further_bids(game: Game) -> Game:
    """The end of a line in which she made a fault: she bids 0, and the opponent takes all the rest for nothing."""
    if game.pending is not None:
        game = game.select(View(game, 0).best[:1])
    if game.over:
        return game
    return game.auction([0, 0], "last").select(game.remaining)


class _Subject:
    """A submission as the search sees her.

    Her process builds a new agent for each position, and takes her through the rounds that led there. So lines of play
    share no memory, and to the search her move depends on the view alone.
    """

    stateless = True

    def __init__(self, submission: Submission) -> None:
        self.name = submission.name
        self.randomised = False
        self.fault: SubmissionError | None = None
        self._submission = submission

    def bid(self, view: View) -> Fraction:
        return undump(self._move(view)["bid"])

    def select(self, view: View) -> list[int]:
        return self._move(view)["items"]

    def _move(self, view: View) -> dict[str, Any]:
        request = Move(PlainView.of(view), seed=0, new_agent=True, watch_randomness=True)
        try:
            answer = self._submission.move(request)
        except SubmissionError as error:
            self.fault = error
            raise
        self.randomised |= answer["randomised"]
        return answer
