"""The debrief and its replays, for the projector. They hold parts of an APS and open bids, and never a value."""

from collections import Counter

from bidding_app.classroom import board, limits
from bidding_app.classroom.board import Data
from bidding_app.classroom.rooms._group import GroupGame
from bidding_app.classroom.rooms._jobs import COMPARED, SeatReview
from bidding_app.classroom.rooms._live import LiveRoom
from bidding_app.judging import Outcome
from bidding_env.exact import Exact, show


def debrief(live: LiveRoom, number: int | None) -> Data:
    """Every student's result in one game, or with no number in all of them."""
    room = live.room
    results = []
    n_pending = 0
    for game in room.games.values():
        if number not in (None, game.number) or not game.game.over:
            continue
        if game.key not in live.reviews:
            n_pending += 1
            continue
        names = room.seat_names(game, room.names_hidden)
        for seat, student_id in enumerate(game.students):
            if student_id is not None and not room.students[student_id].removed:
                results.append({"name": names[seat], **_result(game, seat, live.reviews[game.key][seat])})

    results.sort(key=lambda result: result["fraction"] or 0, reverse=True)
    return {"conclusion": _conclusion(results), "strategies": COMPARED, "results": results, "n_pending": n_pending}


def replay(live: LiveRoom, number: int, group: int) -> Data:
    """A finished game round by round, with a mark on each move."""
    room = live.room
    reviews = live.reviews.get((number, group))
    if reviews is None:
        raise limits.Refused(404, f"group {group} has no finished game {number}")
    game = room.games[number, group]

    rounds = []
    for index, (before, played) in enumerate(zip(game.game.positions(), game.game.history)):
        remarks = []
        for seat, review in enumerate(reviews):
            judged = review.judgement.rounds[index]
            remarks.append(
                {
                    "budget": show(before.budgets[seat]),
                    "by": game.opened[index][seat].by,
                    "mark": judged.mark,
                    "mistake": judged.mark.is_mistake,
                    "safe_bids": judged.safe_bids,
                }
            )
        rounds.append(board.auction(before.instance, played, remarks))

    seats = []
    for seat, name in enumerate(room.seat_names(game, room.names_hidden)):
        seats.append({"name": name, **_result(game, seat, reviews[seat])})
    return {"game": number, "group": group, "seats": seats, "rounds": rounds}


def _result(game: GroupGame, seat: int, review: SeatReview) -> Data:
    aps = game.aps[seat]
    value = game.game.value(seat)
    return {
        "game": game.number,
        "group": game.group,
        "fraction": _part(value, aps),
        "percent": board.percent(value, aps),
        "outcome": review.judgement.outcome,
        "lost_in": review.judgement.lost_in,
        "n_timeouts": game.n_timeouts(seat),
        "secured": _part(review.secured, aps),
        "compared": {strategy: _part(got, aps) for strategy, got in review.compared.items()},
    }


def _part(value: Exact, aps: Exact) -> float | None:
    """Rounded down to thousandths. All the digits would give away the ratio's two terms, which are private values."""
    if not aps:
        return None
    return (1000 * value // aps) / 1000


def _conclusion(results: list[Data]) -> str:
    if not results:
        return "No game has been played to its end yet."
    counts = Counter(result["outcome"] for result in results)
    reached = counts[Outcome.SAFE] + counts[Outcome.LUCKY]
    subject = "students"
    if len({result["game"] for result in results}) > 1:
        subject = "results"
    opening = f"{reached} of {len(results)} {subject} reached 3/5 of the APS"
    if not reached:
        return f"{opening}."
    return f"{opening}: {counts[Outcome.SAFE]} safely, {counts[Outcome.LUCKY]} with luck."
