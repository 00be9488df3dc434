"""A student's file as an agent whose moves are made in another process."""

from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from bidding_env import View, storage
from bidding_env.exact import undump
from training.evaluation.grading import _faults as faults
from training.evaluation.grading._child import MAX_PRINTED, Load, Move
from training.evaluation.grading._faults import Fault, Position, SubmissionError
from training.evaluation.grading._process import Launcher, Process
from training.evaluation.grading._views import PlainView

_MAX_FILE_BYTES = 2**20
_MAX_SOURCE_SHOWN = 200


class Handin(NamedTuple):
    """A file that was handed in, and the name of its owner."""

    name: str
    path: Path


class Submission:
    """A student's process, her clock and her faults. Use it in a `with` block, which ends the process.

    Attributes:
        faults: One for each kind and line, in the order in which they first occurred.
        printed: The start of what she printed.
        stopped: Why she makes no more moves: her file does not load, or her clock has run out.
    """

    def __init__(self, handin: Handin, launcher: Launcher) -> None:
        self.name = handin.name
        self.faults: list[Fault] = []
        self.printed = ""
        self.stopped: SubmissionError | None = None
        self._path = handin.path.resolve()
        self._launcher = launcher
        self._limits = launcher.limits
        self._seconds_left = launcher.limits.clock_seconds
        self._source = b""
        self._process: Process | None = None
        self._loaded = False
        self._load_seconds = 0.0
        self._n_moves = 0
        self._seconds_in_moves = 0.0

    def __enter__(self) -> "Submission":
        try:
            self._source = storage.read(self._path, _MAX_FILE_BYTES)
        except ValueError as error:
            self.stopped = SubmissionError(faults.UNREADABLE, str(error).replace(str(self._path), "the file"))
            return self
        try:
            self._start()
            self._loaded = True
        except SubmissionError as error:
            self.stopped = error
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        if self._process is not None:
            self._process.close()
            self._process = None

    def move(self, request: Move) -> dict[str, Any]:
        """Her answer, which her process has checked against the rules.

        Raises:
            SubmissionError: If she has none.
        """
        if self._seconds_left <= 0 and self.stopped is None:
            self.close()
            self.stopped = SubmissionError(faults.CLOCK, "its clock ran out, so it was not asked again")
        if self.stopped is not None:
            raise self.stopped.with_traceback(None)
        if self._process is None:
            self._restart()

        allowed_seconds = self._limits.move_seconds
        if request.new_agent:
            # She is taken through the earlier rounds again, and they had their own time.
            allowed_seconds *= 1 + len(request.view.history)
        answer = self._ask(request, allowed_seconds)
        self._n_moves += 1
        self._seconds_left += self._limits.increment_seconds
        self._seconds_in_moves += answer["seconds"]
        return answer

    @property
    def seconds_per_move(self) -> float:
        """The mean over the moves that she has made."""
        return self._seconds_in_moves / max(1, self._n_moves)

    def blame(self, error: SubmissionError, position: Position) -> None:
        """Count a fault that spoiled a game or an audit."""
        for known in self.faults:
            if (known.kind, known.line) == (error.kind, error.line):
                known.count += 1
                return
        fault = Fault(self.name, error.kind, _text(error.message), error.line, self._source_line(error.line), position)
        if not self._loaded:
            fault.position = None
        self.faults.append(fault)

    def _start(self) -> None:
        """Start a process and run her file in it. That has a limit of its own, and is not taken off her clock."""
        self._process = self._launcher.take()
        seconds_left = self._seconds_left
        try:
            self._ask(Load(self._source, str(self._path), self._limits), self._limits.load_seconds)
        except SubmissionError:
            self.close()
            raise
        finally:
            self._load_seconds = seconds_left - self._seconds_left
            self._seconds_left = seconds_left

    def _restart(self) -> None:
        """Running her file again, after a fault that cost her the process, is taken off her clock."""
        try:
            self._start()
        finally:
            self._seconds_left -= self._load_seconds

    def _ask(self, request: Load | Move, allowed_seconds: float) -> dict[str, Any]:
        assert self._process is not None
        try:
            answer = self._process.ask(request, allowed_seconds)
        except SubmissionError:
            self._drop_process(allowed_seconds)
            raise
        self._seconds_left -= answer["seconds"]
        self.printed = (self.printed + _text(answer["printed"]))[:MAX_PRINTED]
        if "fault" not in answer:
            return answer
        error = SubmissionError(**answer["fault"])
        if error.kind == faults.MEMORY:  # What she holds in a global variable would spoil her next games too.
            self._drop_process(allowed_seconds)
        raise error

    def _drop_process(self, seconds: float) -> None:
        """A lost process costs her the whole time of the move, which bounds the number of restarts."""
        self.close()
        self._seconds_left -= seconds

    def _source_line(self, number: int | None) -> str:
        lines = self._source.splitlines()
        if number is None or not 1 <= number <= len(lines):
            return ""
        return lines[number - 1].decode("utf-8-sig", errors="replace").strip()[:_MAX_SOURCE_SHOWN]


class Player:
    """A submission in one seat of one game. After a fault she bids 0, and takes her best item if that wins."""

    def __init__(self, submission: Submission, game: str, seed: int) -> None:
        self.faulted = False
        self._submission = submission
        self._game = game
        self._seed = seed
        self._has_moved = False

    def bid(self, view: View) -> Fraction:
        answer = self._move(view)
        if answer is None:
            return Fraction(0)
        return undump(answer["bid"])

    def select(self, view: View) -> list[int]:
        answer = self._move(view)
        if answer is None:
            return view.best[:1]
        return answer["items"]

    def _move(self, view: View) -> dict[str, Any] | None:
        if self.faulted:
            return None
        request = Move(PlainView.of(view), self._seed, new_agent=not self._has_moved)
        self._has_moved = True
        try:
            return self._submission.move(request)
        except SubmissionError as error:
            self.faulted = True
            self._submission.blame(error, Position.of(self._game, view))
            return None


def _text(text: str) -> str:
    """Her text without the lone surrogates that no file can hold."""
    return text.encode(errors="replace").decode()
