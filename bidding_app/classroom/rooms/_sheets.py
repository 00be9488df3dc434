"""A room's bids and results as rows and columns."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from bidding_app.classroom import board
from bidding_app.classroom.rooms._group import GroupGame, Mover
from bidding_app.classroom.rooms._jobs import COMPARED, SeatReview
from bidding_app.classroom.rooms._room import Room
from bidding_app.judging import guarantee_of
from bidding_env.exact import Exact

Reviews: TypeAlias = Mapping[tuple[int, int], tuple[SeatReview, ...]]
Row: TypeAlias = dict[str, Any]
Sheet: TypeAlias = list[list[Any]]
"""A header and its rows. None is an empty cell."""

_SEAT_COLUMNS = ("game", "group", "seat", "name", "student")
_BID_COLUMNS = (
    *_SEAT_COLUMNS,
    *("round", "budget", "bid", "bid_by", "strategy", "won", "items", "chosen_by", "mark", "safe_bids"),
)
_RESULT_COLUMNS = (
    *_SEAT_COLUMNS,
    *("finished", "entitlement", "items", "value", "aps", "fraction_of_aps", "guarantee", "timeouts"),
    *("outcome", "lost_in_round", "unsafe_moves", "perfect_play_secures"),
    *(f"value_of_{strategy}" for strategy in COMPARED),
)


def bids_sheet(room: Room, reviews: Reviews) -> Sheet:
    """A row for each seat in each round whose bids are open."""
    rows = []
    for game in room.games.values():
        seats = _seats(room, game)
        for index, before in zip(range(len(game.opened)), game.game.positions()):
            for seat, who in enumerate(seats):
                row = who | _bid(room, game, index, seat)
                row["budget"] = _number(before.budgets[seat])
                if game.key in reviews:
                    judged = reviews[game.key][seat].judgement.rounds[index]
                    row["mark"] = judged.mark.value
                    row["safe_bids"] = judged.safe_bids
                rows.append(row)
    return _sheet(_BID_COLUMNS, rows)


def _bid(room: Room, game: GroupGame, index: int, seat: int) -> Row:
    played = board.auctions(game.game)[index]
    bid = game.opened[index][seat]
    row = {
        "round": index + 1,
        "bid": _number(bid.amount),
        "bid_by": bid.by.value,
        "strategy": _strategy(room, bid.by),
        "won": int(played.winner == seat),
    }
    if played.winner == seat and played.items:
        row["items"] = _listed(game, played.items)
        row["chosen_by"] = game.chosen_by[index].value
    return row


def results_sheet(room: Room, reviews: Reviews) -> Sheet:
    """A row for each seat in each game, finished or not."""
    rows = []
    for game in room.games.values():
        for seat, who in enumerate(_seats(room, game)):
            row = who | _result(game, seat)
            if game.key in reviews:
                row |= _reviewed(reviews[game.key][seat])
            rows.append(row)
    return _sheet(_RESULT_COLUMNS, rows)


def _result(game: GroupGame, seat: int) -> Row:
    return {
        "finished": int(game.game.over),
        "entitlement": _number(game.game.instance.entitlements[seat]),
        "items": _listed(game, game.game.bundles[seat]),
        "value": _number(game.game.value(seat)),
        "aps": _number(game.aps[seat]),
        "fraction_of_aps": game.fraction(seat) if game.game.over else None,
        "guarantee": _number(guarantee_of(game.aps[seat])),
        "timeouts": game.n_timeouts(seat),
    }


def _reviewed(review: SeatReview) -> Row:
    row = {
        "outcome": review.judgement.outcome.value,
        "lost_in_round": review.judgement.lost_in,
        "unsafe_moves": len(review.judgement.mistakes),
        "perfect_play_secures": _number(review.secured),
    }
    for strategy, value in review.compared.items():
        row[f"value_of_{strategy}"] = _number(value)
    return row


def _seats(room: Room, game: GroupGame) -> list[Row]:
    seats = []
    for seat, name in enumerate(room.seat_names(game)):
        student = game.students[seat]
        seats.append({"game": game.number, "group": game.group, "seat": seat + 1, "name": name, "student": student})
    return seats


def _sheet(columns: tuple[str, ...], rows: list[Row]) -> Sheet:
    sheet: Sheet = [list(columns)]
    for row in rows:
        sheet.append([row.get(column) for column in columns])
    return sheet


def _strategy(room: Room, mover: Mover) -> str | None:
    if mover is Mover.BOT:
        return room.settings.bots
    if mover in (Mover.TIMEOUT, Mover.REMOVED):
        return room.settings.stand_in
    return None


def _listed(game: GroupGame, items: tuple[int, ...]) -> str:
    return "; ".join(game.game.instance.item_names[item] for item in items)


def _number(amount: Exact) -> int | float:
    if Fraction(amount).denominator == 1:
        return int(amount)
    return float(amount)
