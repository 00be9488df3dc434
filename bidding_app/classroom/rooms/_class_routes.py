"""The routes for students and for the projector.

Handlers are coroutines, so they run on the event loop, one at a time. A student is known by her phone's secret alone:
no request names a seat.
"""

from collections.abc import Sequence

import segno
from fastapi import APIRouter, Request, WebSocket
from pydantic import BaseModel, ConfigDict, Field, StrictInt

from bidding_app.classroom.board import Data
from bidding_app.classroom.rooms import _debrief as debrief
from bidding_app.classroom.rooms._live import LiveRoom
from bidding_app.classroom.rooms._rooms import Rooms, check_projector, hash_of, student_with
from bidding_app.classroom.rooms._sockets import Sockets
from bidding_app.classroom.tables import Numeral


class Body(BaseModel):
    """A request with a field that nothing reads is refused."""

    model_config = ConfigDict(extra="forbid")


class Nickname(Body):
    nickname: str = Field(max_length=1000)


class _Move(Body):
    """It names its game and round, so that a stale tab cannot move in a later one."""

    game: int
    round: int
    move: Numeral | list[StrictInt]
    """A bid as it was typed, or the items that she takes."""


def token_of(request: Request) -> str:
    """Secrets travel in a header, since a URL ends up in histories and logs."""
    return request.headers.get("authorization", "").removeprefix("Bearer ")


def class_routes(rooms: Rooms, addresses: Sequence[str]) -> APIRouter:
    router = APIRouter(prefix="/api/rooms/{code}")
    sockets = Sockets(rooms)

    def projected(code: str, request: Request) -> LiveRoom:
        live = rooms.get(code)
        check_projector(live.room, token_of(request))
        return live

    @router.websocket("/watch")
    async def watch(socket: WebSocket, code: str) -> None:
        await sockets.serve(socket, code)

    @router.post("/join")
    async def join(code: str, body: Nickname, request: Request) -> Data:
        live = rooms.get(code)
        token = token_of(request)
        live.change(live.room.join(body.nickname, hash_of(token)))
        student = student_with(live.room, token)
        return {"code": live.room.code, "nickname": student.nickname}

    @router.post("/move")
    async def move(code: str, body: _Move, request: Request) -> Data:
        live = rooms.get(code)
        student = student_with(live.room, token_of(request))
        live.move_rates[student.id].check()
        live.change(live.room.move(student.id, body.game, body.round, body.move))
        return {}

    @router.get("/invitation")
    async def invitation(code: str, request: Request) -> Data:
        """The ways to join: one for each address of this machine."""
        room = projected(code, request).room
        ways = []
        for address in addresses or [str(request.base_url)]:
            picture = segno.make(f"{address}join#{room.code}", micro=False).svg_data_uri(light="white", omitsize=True)
            ways.append({"address": f"{address}join".removeprefix("http://"), "qr": picture})
        return {"ways": ways, "local_only": not addresses}

    @router.get("/debrief")
    async def results(code: str, request: Request, game: int | None = None) -> Data:
        return debrief.debrief(projected(code, request), game)

    @router.get("/replay")
    async def replay(code: str, request: Request, game: int, group: int) -> Data:
        return debrief.replay(projected(code, request), game, group)

    return router
