"""Game records: a game with its players' names and reasons, stored as versioned JSON."""

from dataclasses import dataclass, field
from typing import Any

from bidding_env import _storage
from bidding_env._exact import dump, undump, whole
from bidding_env.game import Game, Round
from bidding_env.instance import _json

VERSION = 1
MAX_BYTES = 2**30  # Exact bids grow with the rounds, so a record may be far larger than its instance.


@dataclass(frozen=True)
class Record:
    """The finished rounds of a game. Loading one plays it again, so a record is always a legal game."""

    game: Game
    players: tuple[str, ...] = ()
    """Who played each seat."""
    reasons: tuple[tuple[str, ...], ...] = ()
    """For each round, each seat's sentence about her bid."""
    notes: dict[str, Any] = field(default_factory=dict)
    """Anything else that JSON can hold, such as an audit's findings."""

    def to_data(self) -> dict[str, Any]:
        return {
            **_storage.stamp("record", VERSION),
            "instance": _json.to_data(self.game.instance),
            "players": list(self.players),
            "rounds": [
                {"bids": [dump(bid) for bid in bids], "winner": winner, "items": list(items)}
                for bids, winner, items in self.game.history
            ],
            "reasons": [list(sentences) for sentences in self.reasons],
            "notes": self.notes,
        }

    def save(self, path: _storage.PathLike) -> None:
        _storage.write_json(path, self.to_data())

    @classmethod
    def load(cls, path: _storage.PathLike) -> "Record":
        content = _storage.read(path, MAX_BYTES)
        try:
            return cls.from_data(_storage.parse_json(content.decode("utf-8-sig"), parse_float=float))
        except (ValueError, KeyError, TypeError) as error:
            cause = f"it lacks the key {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"{path} is not a readable game record: {cause}") from error

    @classmethod
    def from_data(cls, data: Any) -> "Record":
        _storage.check_stamp(data, "record", VERSION)
        game = Game.start(_json.from_data(data["instance"]))
        for number, entry in enumerate(data["rounds"], 1):
            try:
                bids = tuple(map(undump, entry["bids"]))
                game = game.after(Round(bids, whole(entry["winner"], "the winner"), entry["items"]))
            except ValueError as error:
                raise ValueError(f"in round {number}, {error}") from error
        reasons = tuple(tuple(map(str, sentences)) for sentences in data["reasons"])
        return cls(game, tuple(map(str, data["players"])), reasons, dict(data["notes"]))
