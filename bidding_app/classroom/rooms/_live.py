"""A room while the server runs: its clocks, its bots, its reviews, and the screens that watch it.

Every change goes through `LiveRoom.change`: store it, make it the present state, start what it sets off, and wake
the screens that it concerns. That method never waits, and all of it runs on the event loop, so changes cannot
interleave and nothing needs a lock.
"""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Coroutine, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from bidding_app.classroom import limits
from bidding_app.classroom.rooms import _jobs as jobs
from bidding_app.classroom.rooms._clock import Clock
from bidding_app.classroom.rooms._group import Bid, GroupGame, Mover
from bidding_app.classroom.rooms._room import Deal, Room
from bidding_app.classroom.rooms._store import Store, changed
from bidding_app.classroom.solver import Queue, Solver
from bidding_env import View

Viewer: TypeAlias = int | Literal["teacher", "projector"]
"""Whose screen it is. A number is a student's id."""
GameKey: TypeAlias = tuple[int, int]

_RETRY_SECONDS = 2.0
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Screen:
    """One open page. It is only told that it is out of date, so a slow one never builds up a backlog."""

    viewer: Viewer
    outdated: asyncio.Event = field(default_factory=asyncio.Event)
    dismissed: str = ""
    """Why it may watch no longer."""

    def dismiss(self, why: str) -> None:
        self.dismissed = why
        self.outdated.set()


@dataclass
class _Turn:
    """What is going on in the present turn of one running game."""

    turn: tuple[int, bool]
    clock: Clock
    thinking: set[int] = field(default_factory=set)
    """The seats for which a strategy is working out a move."""


def _new_move_rate() -> limits.RateLimit:
    return limits.RateLimit(limits.MOVES_AT_ONCE, limits.MOVES_PER_SECOND)


class LiveRoom:
    """Clocks are not stored: after a restart, every open turn has its full time again."""

    def __init__(self, room: Room, store: Store, solver: Solver) -> None:
        self.room = room
        self.reviews: dict[GameKey, tuple[jobs.SeatReview, ...]] = {}
        """Each seat's review, for the finished games that have been reviewed so far."""
        self.move_rates: dict[int, limits.RateLimit] = defaultdict(_new_move_rate)
        """By student, so that one phone cannot use up what the lecture's address is allowed."""
        self._store = store
        self._solver = solver
        self._screens: dict[Viewer, list[Screen]] = {}
        self._turns: dict[GameKey, _Turn] = {}
        self._reviewing: dict[GameKey, asyncio.Task[None]] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._closed = False
        for game in reversed(list(room.games.values())):  # The latest games are reviewed first.
            self._drive(game)

    # Changes.

    def change(self, room: Room) -> None:
        """Make this the room's state. Once it returns, the change survives a crash."""
        before = self.room
        if self._closed:
            raise limits.Refused(404, "this room has been deleted")
        if room is before:
            return
        self._store.save(room, before)
        self.room = room

        moved = changed(room.games, before.games)
        students = changed(room.students, before.students)
        for game in moved:
            self._drive(game)
        if room.paused != before.paused or any(student.removed for student in students):
            for game in room.current_games():
                self._drive(game)

        self._dismiss_those_who_left(before)
        self._wake(self._concerned(before, moved, [student.id for student in students]))

    async def start_game(self, number: int) -> None:
        self.room.check_can_start(number)
        deals: list[Deal] = []
        while len(deals) < len(self.room.groups()):  # More students may join while the shares are solved.
            groups = range(len(deals) + 1, len(self.room.groups()) + 1)
            deals += await self._solver.run(Queue.DEALS, jobs.deal, self.room.settings, number, groups)
        self.change(self.room.start(number, deals))

    def add_time(self, seconds: float) -> None:
        for turn in self._turns.values():
            turn.clock.add(seconds)
        self._wake(self._screens)

    def call_time(self, group: int, seen_turn: tuple[int, bool]) -> None:
        """End a group's turn, if it is still the one that the teacher saw. The stand-in moves for whoever has not."""
        if self.room.paused:
            raise ValueError("the game is paused; resume it first")
        turn = self._turns.get((self.room.game_number, group))
        if turn is not None and turn.turn == seen_turn:
            turn.clock.expire()

    def close(self, why: str) -> None:
        self._closed = True
        for task in self._tasks:
            task.cancel()
        for turn in self._turns.values():
            turn.clock.pause()
        for screens in self._screens.values():
            for screen in screens:
                screen.dismiss(why)

    # What the views need besides the room.

    def seconds_left(self, game: GroupGame) -> float | None:
        turn = self._turns.get(game.key)
        return turn.clock.seconds_left() if turn else None

    def is_online(self, student_id: int) -> bool:
        return bool(self._screens.get(student_id))

    async def reviewed(self) -> None:
        """Wait until the games that have finished have their reviews."""
        if self._reviewing and not self._closed:
            await asyncio.wait(list(self._reviewing.values()))

    # Screens.

    def watch(self, viewer: Viewer) -> Screen:
        screen = Screen(viewer)
        screen.outdated.set()
        screens = self._screens.setdefault(viewer, [])
        screens.append(screen)
        if len(screens) > limits.MAX_TABS:
            # The oldest gives way: it may be a connection that a sleeping phone never closed.
            screens.pop(0).dismiss("this page is open in too many tabs; reload it to use this one")
        self._wake(["teacher"])
        return screen

    def unwatch(self, screen: Screen) -> None:
        screens = self._screens.get(screen.viewer, [])
        if screen in screens:
            screens.remove(screen)
        self._wake(["teacher"])

    def _wake(self, viewers: Iterable[Viewer | None]) -> None:
        for viewer in viewers:
            if viewer is not None:
                for screen in self._screens.get(viewer, ()):
                    screen.outdated.set()

    def _concerned(self, before: Room, moved: list[GroupGame], students: list[int]) -> Iterable[Viewer | None]:
        """Whose screens a change shows on. A move or a new student leaves most of a large room alone."""
        room = self.room
        staff: list[Viewer | None] = ["teacher", "projector"]
        is_same_stage = room.game_number == before.game_number and room.phase is before.phase
        if len(moved) == 1 and not students and is_same_stage:
            return [*staff, *moved[0].students]
        if len(room.students) > len(before.students):
            group = room.students[students[0]].group
            return staff + [student.id for student in room.present() if student.group == group]
        return self._screens

    def _dismiss_those_who_left(self, before: Room) -> None:
        if self.room.students is before.students:
            return
        for student_id, was in before.students.items():
            now = self.room.students.get(student_id)
            for screen in self._screens.get(student_id, ()):
                if now is None or now.removed:
                    screen.dismiss("your teacher has removed you from this room")
                elif now.token_hash != was.token_hash:
                    screen.dismiss("your teacher has freed your nickname; join with it again to get your seat back")

    # Clocks, bots and reviews.

    def _drive(self, game: GroupGame) -> None:
        """Start whatever a game now waits for, apart from students. Calling it again starts nothing twice."""
        turn = self._turns.get(game.key)
        if turn and (not game.running or turn.turn != game.turn):
            self._turns.pop(game.key).clock.pause()
        if game.game.over and game.key not in self.reviews and game.key not in self._reviewing:
            self._reviewing[game.key] = self._spawn(self._review(game))
        if not game.running:
            return

        if game.key not in self._turns:
            seconds = self.room.settings.move_seconds or None
            # When time runs out, the game may hold more bids than it does now.
            clock = Clock(seconds, on_expiry=lambda: self._drive(self.room.games[game.key]))
            self._turns[game.key] = _Turn(game.turn, clock)
        turn = self._turns[game.key]
        if self.room.paused:
            turn.clock.pause()
            return
        turn.clock.run()
        for seat in game.waiting_for():
            mover = self._mover(game, seat, turn.clock)
            if mover is not Mover.STUDENT and seat not in turn.thinking:
                turn.thinking.add(seat)
                self._spawn(self._move_for(game, seat, mover, turn))

    def _mover(self, game: GroupGame, seat: int, clock: Clock) -> Mover:
        student_id = game.students[seat]
        if student_id is None:
            return Mover.BOT
        if self.room.students[student_id].removed:
            return Mover.REMOVED
        if not game.game.pending and not game.game.budgets[seat]:
            return Mover.FORCED
        if clock.expired:
            return Mover.TIMEOUT
        return Mover.STUDENT

    async def _move_for(self, asked: GroupGame, seat: int, mover: Mover, turn: _Turn) -> None:
        move = await self._think(asked, seat, mover)
        while True:
            # Meanwhile others may have bid, the student herself may have moved, or the teacher may have paused.
            game = self.room.games[asked.key]
            if game.turn != asked.turn or seat not in game.waiting_for() or self.room.paused:
                turn.thinking.discard(seat)
                return
            if isinstance(move, Bid):
                after = game.with_bid(seat, move)
            else:
                after = game.with_choice(move, mover)
            try:
                self.change(self.room.with_game(after))
                return
            except limits.Refused as error:  # The disk is full, say. Nobody else would make this move.
                _log.warning("%s", error)
                await asyncio.sleep(_RETRY_SECONDS)

    async def _think(self, game: GroupGame, seat: int, mover: Mover) -> Bid | tuple[int, ...]:
        if mover is Mover.FORCED:
            return Bid(Fraction(0), mover)
        settings = self.room.settings
        strategy = settings.bots if mover is Mover.BOT else settings.stand_in
        seed = game.seed + game.number * limits.MAX_STUDENTS + game.group  # Its own, for strategies that draw lots.
        try:
            if game.game.pending:
                return await self._solver.run(Queue.BOTS, jobs.choose, strategy, game.game, seat, seed)
            return await self._solver.run(Queue.BOTS, jobs.bid, strategy, game.game, seat, seed, mover)
        except Exception as error:
            # A class must not hang on a strategy that fails. The record says what was done in its place.
            _log.warning("%s could not move in room %s: %r", strategy, self.room.code, error)
            best = tuple(View(game.game, seat).best[:1])
            if game.game.pending:
                return best
            return Bid(Fraction(0), mover, "The strategy failed, so the bid is 0.", best)

    async def _review(self, game: GroupGame) -> None:
        try:
            self.reviews[game.key] = await self._solver.run(Queue.REVIEWS, jobs.review, game.game, game.aps)
        except Exception as error:
            _log.warning("game %s of group %s in room %s could not be reviewed: %r", *game.key, self.room.code, error)
        finally:
            del self._reviewing[game.key]
        self._wake(["teacher", "projector", *game.students])

    def _spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._tasks.add(task)  # The event loop itself keeps only a weak reference.
        task.add_done_callback(self._tasks.discard)
        return task
