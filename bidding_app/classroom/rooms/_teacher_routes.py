"""The teacher's routes. The router itself asks for her key, so none of them can forget to."""

import secrets
from collections.abc import Sequence
from dataclasses import replace

from fastapi import APIRouter, Depends, Request, Response
from pydantic import Field

from bidding_app.classroom import limits, opponents, tables
from bidding_app.classroom.board import Data
from bidding_app.classroom.rooms import _jobs as jobs
from bidding_app.classroom.rooms._class_routes import Body, Nickname, token_of
from bidding_app.classroom.rooms._exports import EXPORTS
from bidding_app.classroom.rooms._rooms import Rooms
from bidding_app.classroom.rooms._settings import Settings
from bidding_app.classroom.solver import Queue, Solver
from bidding_app.classroom.tables import Table
from bidding_app.classroom.uploads import read_upload
from bidding_env.exact import one_of, whole


class _NewRoom(Body):
    """The fields of `Settings`, which explains and checks them."""

    table: Table | None = None
    n_items: int = Settings.n_items
    group_size: int = Settings.group_size
    entitlements: str = Field(default=Settings.entitlements, max_length=200)
    n_games: int = Settings.n_games
    move_seconds: int = Settings.move_seconds
    bots: str = Settings.bots
    stand_in: str = Settings.stand_in

    def read(self) -> Settings:
        one_of(self.bots, "the bots' strategy", opponents.BOTS)
        one_of(self.stand_in, "the stand-in's strategy", opponents.BOTS)
        table = None
        if self.table is not None:
            table = self.table.read(limits.MAX_PEOPLE)
        return Settings(table=table, seed=secrets.randbits(52), **self.model_dump(exclude={"table"}))


class _Game(Body):
    game: int


class _Group(Body):
    group: int


class _Turn(Body):
    group: int
    round: int
    choosing: bool


class _Seconds(Body):
    seconds: int


class _Switches(Body):
    paused: bool | None = None
    locked: bool | None = None
    names_hidden: bool | None = None


def teacher_routes(rooms: Rooms, solver: Solver, addresses: Sequence[str]) -> APIRouter:
    async def check_key(request: Request) -> None:
        rooms.check_teacher(token_of(request))

    router = APIRouter(prefix="/api/teacher", dependencies=[Depends(check_key)])

    @router.get("/menu")
    async def menu() -> Data:
        return {
            "rooms": [listed._asdict() for listed in rooms.listing()],
            "defaults": _NewRoom().model_dump(),
            "examples": tables.examples(),
            "about": opponents.about(opponents.BOTS),
            "featured": opponents.FEATURED,
            "most": {
                "group_size": limits.MAX_AGENTS,
                "n_items": limits.MAX_ITEMS,
                "n_games": limits.MAX_GAMES,
                "move_seconds": limits.MAX_MOVE_SECONDS,
            },
            "local_only": not addresses,
        }

    @router.post("/upload")
    async def upload(request: Request) -> Data:
        content = await request.body()
        query = request.query_params.multi_items()
        return await solver.run(Queue.TEACHER, read_upload, content, query, limits.MAX_PEOPLE)

    @router.post("/rooms")
    async def open_room(body: _NewRoom) -> Data:
        settings = body.read()
        # A table that is too hard is refused now, and not in front of the class.
        await solver.run(Queue.DEALS, jobs.deal, settings, 1, range(1, 2))
        return {"code": rooms.open(settings).room.code}

    @router.delete("/rooms/{code}")
    async def delete_room(code: str) -> None:
        rooms.delete(code)

    router.include_router(_room_routes(rooms, solver), prefix="/rooms/{code}")
    return router


def _room_routes(rooms: Rooms, solver: Solver) -> APIRouter:
    router = APIRouter()

    @router.post("/start")
    async def start(code: str, body: _Game) -> None:
        live = rooms.get(code)
        await live.start_game(body.game)

    @router.post("/switches")
    async def switch(code: str, body: _Switches) -> None:
        live = rooms.get(code)
        live.change(replace(live.room, **body.model_dump(exclude_none=True)))

    @router.post("/add-time")
    async def add_time(code: str, body: _Seconds) -> None:
        live = rooms.get(code)
        live.add_time(whole(body.seconds, "the seconds to add", 1, limits.MAX_MOVE_SECONDS))

    @router.post("/call-time")
    async def call_time(code: str, body: _Turn) -> None:
        live = rooms.get(code)
        live.call_time(body.group, (body.round, body.choosing))

    @router.post("/stop")
    async def stop(code: str) -> None:
        live = rooms.get(code)
        live.change(live.room.stop())

    @router.post("/end")
    async def end(code: str) -> None:
        live = rooms.get(code)
        live.change(live.room.end())

    @router.post("/regroup")
    async def regroup(code: str) -> None:
        live = rooms.get(code)
        live.change(live.room.regroup())

    @router.post("/students/{student}/rename")
    async def rename(code: str, student: int, body: Nickname) -> None:
        live = rooms.get(code)
        live.change(live.room.rename(student, body.nickname))

    @router.post("/students/{student}/group")
    async def put_in_group(code: str, student: int, body: _Group) -> None:
        live = rooms.get(code)
        live.change(live.room.put_in_group(student, body.group))

    @router.post("/students/{student}/free")
    async def free_nickname(code: str, student: int) -> None:
        live = rooms.get(code)
        live.change(live.room.free_nickname(student))

    @router.post("/students/{student}/remove")
    async def remove(code: str, student: int) -> None:
        live = rooms.get(code)
        live.change(live.room.remove(student))

    @router.get("/exports/{name}")
    async def export(code: str, name: str) -> Response:
        live = rooms.get(code)
        one_of(name, "the export", EXPORTS)
        await live.reviewed()
        content = await solver.run(Queue.TEACHER, EXPORTS[name].write, live.room, dict(live.reviews))
        return Response(content, media_type=EXPORTS[name].media_type)

    return router
