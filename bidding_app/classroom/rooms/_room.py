"""A room's state, and every way in which it can change.

    lobby ──start──▶ playing ──all groups done, or stop──▶ between games ──start──▶ playing ... ──▶ debrief

`end` leads from anywhere to the debrief, and `start` from there to one more game. Nothing here waits, stores or
sends. A change returns the next room or raises, so a refusal leaves the room as it was.
"""

import random
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import count
from typing import NamedTuple

from bidding_app.classroom import limits
from bidding_app.classroom.rooms._group import GroupGame
from bidding_app.classroom.rooms._settings import Settings
from bidding_env import Instance
from bidding_env.exact import Exact, whole

_IDS = range(100, 1000)
_JOINERS = "\u200c\u200d"  # Invisible, but Persian, Indic scripts and emoji need them.


class Phase(StrEnum):
    LOBBY = "lobby"
    PLAYING = "playing"
    BETWEEN = "between"
    DEBRIEF = "debrief"


class Deal(NamedTuple):
    """One group's table, with each seat's APS."""

    table: Instance
    aps: tuple[Exact, ...]


@dataclass(frozen=True)
class Student:
    id: int
    """Drawn at random, since it stands in for her name when names are hidden."""
    nickname: str
    token_hash: str
    """Of the secret that her phone keeps. Empty once the teacher lets another phone take over."""
    group: int
    """Her group in the next game."""
    removed: bool = False


@dataclass(frozen=True)
class Room:
    code: str
    projector_token: str
    opened_at: str
    settings: Settings
    students: Mapping[int, Student] = field(default_factory=dict)
    """By id, in the order in which they joined."""
    games: Mapping[tuple[int, int], GroupGame] = field(default_factory=dict)
    """By the game's number and the group."""
    game_number: int = 0
    """The game that is running or ran last."""
    paused: bool = False
    locked: bool = False
    names_hidden: bool = False
    ended: bool = False

    # What the room is like now.

    @property
    def phase(self) -> Phase:
        if self.ended:
            return Phase.DEBRIEF
        if not self.game_number:
            return Phase.LOBBY
        if any(game.running for game in self.games.values()):
            return Phase.PLAYING
        if self.game_number < self.settings.n_games:
            return Phase.BETWEEN
        return Phase.DEBRIEF

    def current_games(self) -> list[GroupGame]:
        return [game for game in self.games.values() if game.number == self.game_number]

    def present(self) -> list[Student]:
        return [student for student in self.students.values() if not student.removed]

    def groups(self) -> list[list[Student]]:
        """The groups of the next game. Those that have lost all their students are left out."""
        by_number: dict[int, list[Student]] = {}
        for student in self.present():
            by_number.setdefault(student.group, []).append(student)
        return [by_number[number] for number in sorted(by_number)]

    def student_with(self, token_hash: str) -> Student | None:
        for student in self.students.values():
            if student.token_hash == token_hash:
                return student
        return None

    def game_of(self, student_id: int) -> GroupGame | None:
        """Her place in the game that is running or ran last. A late student has none."""
        for group in count(1):
            game = self.games.get((self.game_number, group))
            if game is None or student_id in game.students:
                break
        return game

    def seat_names(self, game: GroupGame, hidden: bool = False) -> list[str]:
        names = []
        bot_numbers = count(1)
        for student_id in game.students:
            if student_id is None:
                names.append(f"Bot {next(bot_numbers)}")
            else:
                names.append(self.name_of(student_id, hidden))
        return names

    def name_of(self, student_id: int, hidden: bool = False) -> str:
        return f"Player {student_id}" if hidden else self.students[student_id].nickname

    # What a student can do.

    def join(self, nickname: str, token_hash: str) -> "Room":
        """Add a student to the first group with a free seat. The same phone again changes nothing."""
        if self.student_with(token_hash):
            return self
        nickname = _tidy_nickname(nickname)
        namesake = self._student_called(nickname)
        if namesake and not namesake.token_hash and not namesake.removed:
            return self._with_student(replace(namesake, token_hash=token_hash))
        if self.locked or self.ended:
            raise limits.Refused(403, "this room takes no new students; ask your teacher")
        if namesake:
            raise ValueError("that nickname is taken. If it is yours from another phone, ask your teacher to free it")
        if len(self.students) >= limits.MAX_STUDENTS:
            raise limits.Refused(429, f"this room is full, with {limits.MAX_STUDENTS} students")

        sizes = Counter(student.group for student in self.present())
        group = next(number for number in count(1) if sizes[number] < self.settings.group_size)
        free_ids = [number for number in _IDS if number not in self.students]
        student_id = random.SystemRandom().choice(free_ids)
        return self._with_student(Student(student_id, nickname, token_hash, group))

    def move(self, student_id: int, game_number: int, in_round: int, move: str | Sequence[int]) -> "Room":
        """Take a bid as it was typed, or a choice of items. The seat is always that of the student herself."""
        game = self.game_of(student_id)
        if game is None:
            raise ValueError("you have no seat yet; you play in the next game")
        if game_number != game.number:
            raise ValueError(f"this is game {game.number}, not game {game_number}")

        seat = game.students.index(student_id)
        if isinstance(move, str):
            after = game.after_student_bid(seat, in_round, move)
        else:
            after = game.after_student_choice(seat, in_round, move)
        if after is game:
            return self
        if self.paused:
            raise ValueError("your teacher has paused the game")
        return self.with_game(after)

    def with_game(self, game: GroupGame) -> "Room":
        return replace(self, games={**self.games, game.key: game})

    # What the teacher can do.

    def check_can_start(self, number: int) -> None:
        """The page names the game that it means, so that a double click cannot start two."""
        if self.phase is Phase.PLAYING:
            raise ValueError(f"game {self.game_number} is still running; wait for it, or stop it")
        if number != self.game_number + 1:
            raise ValueError(f"the next game is game {self.game_number + 1}, not game {number}")
        if number > limits.MAX_GAMES:
            raise limits.Refused(429, f"a room has up to {limits.MAX_GAMES} games; open another room")
        if not self.present():
            raise ValueError("nobody has joined yet")

    def start(self, number: int, deals: Sequence[Deal]) -> "Room":
        """Start a game in every group. There is a deal for each, and bots fill the empty seats."""
        self.check_can_start(number)
        students = dict(self.students)
        games = dict(self.games)
        size = self.settings.group_size
        for group, members in enumerate(self.groups(), 1):
            seats: list[int | None] = [None] * size
            for place, student in enumerate(members):
                # Everyone moves on one seat with each game, and so gets to play each entitlement.
                seats[(place + number - 1) % size] = student.id
                students[student.id] = replace(student, group=group)
            table, aps = deals[group - 1]
            games[number, group] = GroupGame.start(number, group, seats, table, aps, self.settings.seed)

        settings = replace(self.settings, n_games=max(number, self.settings.n_games))
        return replace(
            self, settings=settings, students=students, games=games, game_number=number, paused=False, ended=False
        )

    def stop(self) -> "Room":
        """Stop the games that are running. They keep their rounds, and have no result."""
        games = dict(self.games)
        for game in self.current_games():
            if game.running:
                games[game.key] = replace(game, stopped=True)
        return replace(self, games=games, paused=False)

    def end(self) -> "Room":
        return replace(self.stop(), ended=True)

    def regroup(self) -> "Room":
        """Draw new groups for the next game."""
        order = self.present()
        random.SystemRandom().shuffle(order)
        students = dict(self.students)
        for place, student in enumerate(order):
            students[student.id] = replace(student, group=place // self.settings.group_size + 1)
        return replace(self, students=students)

    def put_in_group(self, student_id: int, group: int) -> "Room":
        student = self._student(student_id)
        whole(group, "the group", 1, limits.MAX_STUDENTS)
        others = [each for each in self.present() if each.group == group and each.id != student_id]
        if len(others) >= self.settings.group_size:
            raise ValueError(f"group {group} is full; move someone out of it first")
        return self._with_student(replace(student, group=group))

    def rename(self, student_id: int, nickname: str) -> "Room":
        student = self._student(student_id)
        nickname = _tidy_nickname(nickname)
        if self._student_called(nickname) not in (None, student):
            raise ValueError("another student has that nickname")
        return self._with_student(replace(student, nickname=nickname))

    def free_nickname(self, student_id: int) -> "Room":
        """Let whoever next joins with her nickname be her, for a student whose phone has died."""
        return self._with_student(replace(self._student(student_id), token_hash=""))

    def remove(self, student_id: int) -> "Room":
        """The stand-in plays her seat to the end. If she never had one, nothing of her is kept."""
        student = self._student(student_id)
        if any(student_id in game.students for game in self.games.values()):
            return self._with_student(replace(student, removed=True))
        students = dict(self.students)
        del students[student_id]
        return replace(self, students=students)

    def _student(self, student_id: int) -> Student:
        if student_id not in self.students:
            raise limits.Refused(404, "this student is no longer in the room")
        return self.students[student_id]

    def _student_called(self, nickname: str) -> Student | None:
        for student in self.students.values():
            if student.nickname.casefold() == nickname.casefold():
                return student
        return None

    def _with_student(self, student: Student) -> "Room":
        return replace(self, students={**self.students, student.id: student})


def _tidy_nickname(typed: str) -> str:
    nickname = " ".join(unicodedata.normalize("NFC", typed).split())
    if not 1 <= len(nickname) <= limits.MAX_NICKNAME or not nickname.strip(_JOINERS + " "):
        raise ValueError(f"a nickname has from 1 to {limits.MAX_NICKNAME} characters")
    for character in nickname:
        # Controls, marks that turn the text around, and what no workbook can hold.
        is_invisible = unicodedata.category(character) in ("Cc", "Cf", "Cs") or character in "\ufffe\uffff"
        if is_invisible and character not in _JOINERS:
            raise ValueError("a nickname cannot hold invisible characters")
    if re.fullmatch(r"(bot|player) \d+", nickname.casefold()):
        raise ValueError("that nickname is kept for bots and hidden names; choose another")
    return nickname
