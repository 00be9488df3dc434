"""The SQLite file that holds the rooms.

Each change is committed before anyone hears of it. The file is in write-ahead mode with `synchronous=NORMAL`: a
commit is in the operating system's hands when it returns, so it survives the server being killed at any moment. A
power cut may lose the last moves, and leaves the file whole.

The rows hold what happened, with every bid and winner. Loading a game plays it again under the rules, and needs no
strategy and no random draw, so it does not depend on the release that wrote it.
"""

import json
import secrets
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from bidding_app.classroom.limits import Refused
from bidding_app.classroom.rooms._group import Bid, GroupGame, Mover
from bidding_app.classroom.rooms._room import Room, Student
from bidding_app.classroom.rooms._settings import Settings
from bidding_env import Game
from bidding_env.exact import dump, plain, undump
from bidding_env.files import from_data, to_data
from bidding_env.game import Round

VERSION = 1
_APPLICATION_ID = 0x42696447  # "BidG", in the file's header.
_SCHEMA = f"""
    BEGIN;
    CREATE TABLE teacher (key TEXT NOT NULL);
    CREATE TABLE rooms (code TEXT PRIMARY KEY, opened_at TEXT NOT NULL, data TEXT NOT NULL);
    CREATE TABLE students (
        room TEXT REFERENCES rooms ON DELETE CASCADE, id INTEGER, data TEXT NOT NULL, PRIMARY KEY (room, id));
    CREATE TABLE games (
        room TEXT REFERENCES rooms ON DELETE CASCADE, number INTEGER, group_number INTEGER, data TEXT NOT NULL,
        PRIMARY KEY (room, number, group_number));
    PRAGMA application_id = {_APPLICATION_ID};
    PRAGMA user_version = {VERSION};
    COMMIT;
"""
_ROOM_STATE = ("projector_token", "game_number", "paused", "locked", "names_hidden", "ended")


class InUseError(ValueError):
    """Another server has the file open."""


class Listed(NamedTuple):
    """A room in the teacher's list."""

    code: str
    opened_at: str
    n_students: int
    n_games: int


class Store:
    """One server's hold on the file. With no path, the rooms are kept in memory."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        try:
            if path is not None and not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.touch(0o600)  # For its owner alone, since it holds the teacher's key.
            self._database = sqlite3.connect(path or ":memory:", timeout=0, check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise ValueError(f"cannot keep rooms in {path}: {error}") from error
        try:
            self.teacher_key = self._prepare()
        except (sqlite3.Error, ValueError) as error:
            self.close()
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise InUseError(f"another bidding serve is using {path}; stop it, or choose another --data") from error
            raise ValueError(f"cannot keep rooms in {path}: {error}") from error

    def close(self) -> None:
        self._database.close()

    def listing(self) -> list[Listed]:
        """Every room, the newest first."""
        rows = self._database.execute(
            """SELECT code, opened_at,
                (SELECT count(*) FROM students WHERE room = code),
                (SELECT count(DISTINCT number) FROM games WHERE room = code)
            FROM rooms ORDER BY rowid DESC"""
        )
        return [Listed(*row) for row in rows]

    def load(self, code: str) -> Room | None:
        found = self._database.execute("SELECT opened_at, data FROM rooms WHERE code = ?", [code]).fetchone()
        if found is None:
            return None
        opened_at, text = found
        data = json.loads(text)

        students = {}
        for [text] in self._database.execute("SELECT data FROM students WHERE room = ? ORDER BY rowid", [code]):
            student = Student(**json.loads(text))
            students[student.id] = student
        games = {}
        in_order = "SELECT data FROM games WHERE room = ? ORDER BY number, group_number"
        for [text] in self._database.execute(in_order, [code]):
            game = _game_from(json.loads(text))
            games[game.key] = game

        settings = _settings_from(data.pop("settings"))
        return Room(code=code, opened_at=opened_at, settings=settings, students=students, games=games, **data)

    def save(self, room: Room, before: Room | None = None) -> None:
        """Write what differs from the room as it was before, all of it or none."""
        old_students = before.students if before else {}
        old_games = before.games if before else {}
        with self._transaction() as database:
            if before is None or _state_differs(room, before):
                database.execute(
                    "INSERT INTO rooms VALUES (?, ?, ?) ON CONFLICT (code) DO UPDATE SET data = excluded.data",
                    [room.code, room.opened_at, json.dumps(_room_data(room))],
                )
            for student in changed(room.students, old_students):
                database.execute(
                    "INSERT INTO students VALUES (?, ?, ?) ON CONFLICT (room, id) DO UPDATE SET data = excluded.data",
                    [room.code, student.id, json.dumps(asdict(student))],
                )
            if len(room.students) < len(old_students):
                for gone in old_students.keys() - room.students.keys():
                    database.execute("DELETE FROM students WHERE room = ? AND id = ?", [room.code, gone])
            for game in changed(room.games, old_games):
                database.execute(
                    "REPLACE INTO games VALUES (?, ?, ?, ?)", [room.code, *game.key, json.dumps(_game_data(game))]
                )

    def delete(self, code: str) -> None:
        """Remove a room, and every trace of it from the file and its log."""
        with self._transaction() as database:
            database.execute("DELETE FROM rooms WHERE code = ?", [code])
        self._database.execute("VACUUM")
        self._database.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def _prepare(self) -> str:
        """Check the format, make the tables if the file is new, and return the teacher's key."""
        database = self._database
        database.execute("PRAGMA locking_mode = EXCLUSIVE")  # A second server would not see this one's changes.
        [application] = database.execute("PRAGMA application_id").fetchone()
        [version] = database.execute("PRAGMA user_version").fetchone()
        is_new = database.execute("SELECT 1 FROM sqlite_master").fetchone() is None
        if not is_new and application != _APPLICATION_ID:
            raise ValueError("it is another program's database")
        if version > VERSION:
            raise ValueError(
                f"its classroom format has version {version}, and this release reads up to {VERSION}; "
                "upgrade bidding-game"
            )

        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = NORMAL")
        database.execute("PRAGMA foreign_keys = ON")
        if is_new:
            database.executescript(_SCHEMA)
        with database:
            new_key = secrets.token_urlsafe(18)
            database.execute("INSERT INTO teacher SELECT ? WHERE NOT EXISTS (SELECT 1 FROM teacher)", [new_key])
        [key] = database.execute("SELECT key FROM teacher").fetchone()
        return str(key)

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._database:
                yield self._database
        except sqlite3.Error as error:
            raise Refused(503, f"the server could not store that ({error}), so it does not count") from error


def changed(now: Mapping[Any, Any], before: Mapping[Any, Any]) -> list[Any]:
    """The students or games that are new or were replaced. None is ever changed in place."""
    if now is before:
        return []
    return [value for key, value in now.items() if before.get(key) is not value]


def _state_differs(room: Room, before: Room) -> bool:
    return any(getattr(room, name) is not getattr(before, name) for name in ("settings", *_ROOM_STATE))


def _room_data(room: Room) -> dict[str, Any]:
    settings = {each.name: getattr(room.settings, each.name) for each in fields(Settings)}
    if room.settings.table is not None:
        settings["table"] = to_data(room.settings.table)
    state = {name: getattr(room, name) for name in _ROOM_STATE}
    return {"settings": settings, **state}


def _settings_from(data: dict[str, Any]) -> Settings:
    if data["table"] is not None:
        data["table"] = from_data(data["table"])
    return Settings(**data)


def _game_data(game: GroupGame) -> dict[str, Any]:
    rounds = []
    for played, bids, chosen_by in zip(game.game.history, game.opened, game.chosen_by):
        rounds.append({**_auction_data(played, bids), "items": played.items, "chosen_by": chosen_by})
    choosing = None
    if game.game.pending:
        choosing = _auction_data(game.game.pending, game.opened[-1])
    return {
        "number": game.number,
        "group": game.group,
        "students": game.students,
        "instance": to_data(game.game.instance),
        "aps": [dump(share) for share in game.aps],
        "seed": game.seed,
        "rounds": rounds,
        "choosing": choosing,
        "sealed": [bid and _bid_data(bid) for bid in game.sealed],
        "stopped": game.stopped,
    }


def _game_from(data: dict[str, Any]) -> GroupGame:
    game = Game.start(from_data(data["instance"]))
    opened = []
    for entry in data["rounds"]:
        opened.append(tuple(map(_bid_from, entry["bids"])))
        amounts = tuple(bid.amount for bid in opened[-1])
        game = game.after(Round(amounts, entry["winner"], tuple(entry["items"])))
    if data["choosing"]:
        opened.append(tuple(map(_bid_from, data["choosing"]["bids"])))
        auction = Round(tuple(bid.amount for bid in opened[-1]), data["choosing"]["winner"])
        game = replace(game, pending=auction)
    return GroupGame(
        number=data["number"],
        group=data["group"],
        students=tuple(data["students"]),
        aps=tuple(plain(undump(share)) for share in data["aps"]),
        seed=data["seed"],
        game=game,
        sealed=tuple(bid and _bid_from(bid) for bid in data["sealed"]),
        opened=tuple(opened),
        chosen_by=tuple(Mover(entry["chosen_by"]) for entry in data["rounds"]),
        stopped=data["stopped"],
    )


def _auction_data(auction: Round, bids: tuple[Bid, ...]) -> dict[str, Any]:
    return {"bids": [_bid_data(bid) for bid in bids], "winner": auction.winner}


def _bid_data(bid: Bid) -> dict[str, Any]:
    return {"amount": dump(bid.amount), "by": bid.by, "why": bid.why, "items": bid.items}


def _bid_from(data: dict[str, Any]) -> Bid:
    return Bid(undump(data["amount"]), Mover(data["by"]), data["why"], tuple(data["items"]))
