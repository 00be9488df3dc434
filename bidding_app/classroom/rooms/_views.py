"""What each live screen is sent.

Every field is picked by name here, and nothing is passed on whole. No view holds a sealed bid, the room's seed, or a
strategy's reason, which would name values. A student's view holds her own values, and the other two hold nobody's.
"""

from bidding_app.classroom import board
from bidding_app.classroom.board import Data
from bidding_app.classroom.rooms._group import GroupGame
from bidding_app.classroom.rooms._jobs import SeatReview
from bidding_app.classroom.rooms._live import LiveRoom, Viewer
from bidding_app.classroom.rooms._room import Room
from bidding_app.judging import guarantee_of
from bidding_env.exact import show


def view_for(live: LiveRoom, viewer: Viewer) -> Data:
    if viewer == "teacher":
        return _teacher_view(live)
    if viewer == "projector":
        return _projector_view(live)
    return _student_view(live, viewer)


def _student_view(live: LiveRoom, student_id: int) -> Data:
    room = live.room
    student = room.students[student_id]
    game = room.game_of(student_id)
    view: Data = {
        **_state(room),
        "nickname": student.nickname,
        "alias": room.name_of(student_id, room.names_hidden),
        "game": None,
    }
    if game is not None:
        view["game"] = _own_game(live, game, seat=game.students.index(student_id))
    if game is None or not game.running:
        view["next_group"] = [each.nickname for each in room.present() if each.group == student.group]
        view["results"] = _own_results(room, student_id)
    return view


def _own_game(live: LiveRoom, game: GroupGame, seat: int) -> Data:
    position = game.game
    waiting = game.waiting_for()
    seats = board.budgets(position, live.room.seat_names(game))
    rounds = []
    for played, bids in zip(board.auctions(position), game.opened):
        rounds.append(board.auction(position.instance, played, [{"by": bid.by} for bid in bids]))
    for shown, chooser in zip(rounds, game.chosen_by):
        shown["chosen_by"] = chooser

    aps = game.aps[seat]
    reviews = live.reviews.get(game.key)
    return {
        "number": game.number,
        "group": game.group,
        "round": game.round,
        "seat": seat,
        "over": position.over,
        "stopped": game.stopped,
        "choosing": position.pending is not None,
        "waiting_for": waiting,
        "seconds_left": live.seconds_left(game),
        "agents": seats,
        "items": board.items(position, seat),
        "goal": board.standing(position.value(seat), aps, guarantee_of(aps)),
        "rounds": rounds,
        "choose": board.choice(position, seat),
        "review": reviews and _own_review(reviews[seat]),
    }


def _own_review(review: SeatReview) -> Data:
    secured = show(review.secured)
    if not review.secured_is_exact:
        secured = f"at least {secured}"
    compared = {strategy: show(value) for strategy, value in review.compared.items()}
    return {**board.judged(review.judgement), "secured": secured, "compared": compared}


def _own_results(room: Room, student_id: int) -> list[Data]:
    results = []
    for game in room.games.values():
        if student_id in game.students and game.game.over:
            seat = game.students.index(student_id)
            results.append({"game": game.number, "percent": board.percent(game.game.value(seat), game.aps[seat])})
    return results


def _projector_view(live: LiveRoom) -> Data:
    room = live.room
    finished = {game.number for game in room.games.values() if game.game.over}
    return {
        **_state(room),
        "locked": room.locked,
        "students": [room.name_of(student.id, room.names_hidden) for student in room.present()],
        "groups": [_progress(game) for game in room.current_games()],
        "finished_games": sorted(finished),
        "n_reviewed": len(live.reviews),  # When this changes, so does the debrief.
    }


def _teacher_view(live: LiveRoom) -> Data:
    room = live.room
    students = []
    for student in room.present():
        students.append(
            {
                "id": student.id,
                "nickname": student.nickname,
                "group": student.group,
                "online": live.is_online(student.id),
                "freed": not student.token_hash,
            }
        )
    return {
        **_state(room),
        "locked": room.locked,
        "names_hidden": room.names_hidden,
        "projector_token": room.projector_token,
        "students": students,
        "groups": [_monitored(live, game) for game in room.current_games()],
    }


def _monitored(live: LiveRoom, game: GroupGame) -> Data:
    waiting = game.waiting_for()
    seats = []
    for seat, name in enumerate(live.room.seat_names(game)):
        shown = {"name": name, "student": game.students[seat], "waiting": seat in waiting}
        if game.game.over:
            shown["percent"] = board.percent(game.game.value(seat), game.aps[seat])
        seats.append(shown)
    return {
        **_progress(game),
        "choosing": game.game.pending is not None,
        "seconds_left": live.seconds_left(game),
        "seats": seats,
    }


def _progress(game: GroupGame) -> Data:
    return {
        "group": game.group,
        "round": game.round,
        "items_left": len(game.game.remaining),
        "n_items": game.game.instance.n_items,
        "over": game.game.over,
        "stopped": game.stopped,
    }


def _state(room: Room) -> Data:
    """What everyone in the room may know."""
    settings = room.settings
    return {
        "code": room.code,
        "phase": room.phase,
        "paused": room.paused,
        "game_number": room.game_number,
        "n_games": settings.n_games,
        "group_size": settings.group_size,
        "move_seconds": settings.move_seconds,
        "bots": settings.bots,
        "stand_in": settings.stand_in,
    }
