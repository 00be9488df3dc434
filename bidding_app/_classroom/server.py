"""The routes. They serve the page alone, and are no public API."""

import threading
import warnings
import zipfile
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from pydantic import BaseModel, Field

from agents._audit.search import pooled
from bidding_app._classroom import limits, scenes
from bidding_app._classroom.games import Games, LiveGame
from bidding_app._classroom.scenes import Data
from bidding_app._match import Match
from bidding_env import EXAMPLES, Instance, example
from bidding_env._exact import one_of, whole
from bidding_env._storage import unpacked_size
from bidding_env.instance._files import parse
from bidding_env.instance._instance import check_size
from bidding_env.instance._options import CHOICES, Options

_TARGETS = ("naive", "aps", "tps", "max-value", "minimax", "bidder", "league")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_reading = threading.Lock()  # Warnings are caught for the whole process, so files are read one at a time.
Numeral = Annotated[str, Field(max_length=60)]


class Table(BaseModel):
    agents: list[str]
    items: list[str]
    entitlements: list[Numeral]
    values: list[list[Numeral]]


class Seat(BaseModel):
    table: Table
    seat: int = 0

    def read(self) -> tuple[Instance, int]:
        table = self.table
        check_size(len(table.agents), len(table.items))
        instance = Instance(table.values, table.entitlements, agent_names=table.agents, item_names=table.items)
        return limits.check_size(instance), whole(self.seat, "the seat", 0, instance.n_agents - 1)


class Setup(Seat):
    opponents: list[str] = Field(max_length=limits.MAX_AGENTS)
    seed: int = 0
    duel: bool = False


class Prices(Seat):
    tags: list[Numeral]


class Moves(BaseModel):
    moves: list[Numeral | list[int]] = Field(max_length=2 * limits.MAX_ITEMS + 1)


def classroom(opponents: Mapping[str, Any], listening_on: str = "127.0.0.1") -> FastAPI:
    """A request can only name one of `opponents`, so it can never make the server open or import anything."""
    app, games = FastAPI(openapi_url=None), Games()
    _guard(app, listening_on)
    examples = {}
    for name, about in EXAMPLES.items():
        with suppress(ValueError):
            examples[name] = {"about": about, "table": scenes.table(limits.check_size(example(name)))}

    @app.get("/api/menu")
    def menu() -> Data:
        most = {"agents": limits.MAX_AGENTS, "items": limits.MAX_ITEMS}
        return {
            "examples": examples,
            "opponents": list(opponents),
            "targets": _TARGETS,
            "reading": CHOICES,
            "most": most,
        }

    @app.post("/api/upload")
    async def upload(request: Request) -> Data:
        return await run_in_threadpool(_read_file, await request.body(), dict(request.query_params))

    @app.post("/api/games")
    def start(setup: Setup) -> Data:
        instance, seat = setup.read()
        for name in setup.opponents:
            one_of(name, "an opponent", _TARGETS if setup.duel else opponents)
        if setup.duel:
            instance, seat = pooled(instance.values[seat], instance.entitlements[seat], instance.item_names), 1
        if instance.n_agents < 2:
            raise ValueError("a game needs at least two agents")
        limits.solve(instance, list(range(instance.n_agents)))
        players, ties = [opponents[name] for name in setup.opponents], "last" if setup.duel else "random"
        return {"id": games.add(LiveGame(Match.start(instance, seat, players, setup.seed, ties), setup.duel))}

    @app.post("/api/games/{key}")
    def play(key: str, line: Moves) -> Data:
        game = games.get(key)
        return scenes.position(game.after(line.moves), game.duel)

    @app.post("/api/games/{key}/help")
    def advise(key: str, line: Moves) -> Data:
        game = games.get(key)
        if game.duel:
            return scenes.solution(game.start)
        if (match := game.after(line.moves)).game.over:
            raise ValueError("the game is over")
        return scenes.hints(match)

    @app.post("/api/games/{key}/record")
    def record(key: str, line: Moves) -> Response:
        return JSONResponse(games.get(key).after(line.moves).record.to_data())

    @app.post("/api/games/{key}/end")
    def end(key: str) -> Data:
        games.drop(key)
        return {}

    @app.post("/api/shop")
    def shop(prices: Prices) -> Data:
        return scenes.shopping(*prices.read(), prices.tags)

    @app.post("/api/proof")
    def prove(seat: Seat) -> Data:
        return scenes.proof(*seat.read())

    app.mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True))
    return app


def warm_up() -> None:
    """Load the compiled code, so that no student's solver time goes on that."""
    match = Match.start(example("estate"), 0, ["bidder", "spoiler"], 0, "first")
    scenes.hints(match)
    scenes.position(match.bid("0"), duel=False)
    scenes.proof(match.game.instance, 0)


def _guard(app: FastAPI, listening_on: str) -> None:
    def refusal(request: Request, error: Exception) -> Response:
        message = str(error)
        if isinstance(error, RequestValidationError):
            first = error.errors()[0]
            message = f"{' '.join(map(str, first['loc'][1:3]))}: {first['msg']}".lstrip(": ")
        return JSONResponse({"error": message.encode(errors="replace").decode()}, getattr(error, "status", 400))

    app.add_exception_handler(ValueError, refusal)
    app.add_exception_handler(RequestValidationError, refusal)

    @app.middleware("http")
    async def check(request: Request, call_next: Callable[[Request], Awaitable[Response]]) -> Response:
        headers = request.headers
        try:
            limits.check_sender(headers.get("host", ""), headers.get("origin"), listening_on)
            if "transfer-encoding" in headers:
                raise limits.Refused(411, "a request must state its length")
            if int(headers.get("content-length", 0)) > limits.MAX_BODY:
                raise limits.Refused(413, f"that is past the classroom's size limit of {limits.MAX_BODY // 2**10} KB")
        except ValueError as error:
            return refusal(request, error)
        response = await call_next(request)
        response.headers.update(_HEADERS)
        return response


def _read_file(content: bytes, options: dict[str, str]) -> Data:
    with suppress(zipfile.BadZipFile):
        if unpacked_size(content) > limits.MAX_UNPACKED:
            raise limits.Refused(413, f"the workbook unpacks to more than {limits.MAX_UNPACKED // 2**20} MB")
    name = options.pop("name", "the file")
    for option in options:
        one_of(option, "an option", Options.__annotations__)
    with _reading, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        instance = limits.check_size(parse(content, name, **options))
    return {"table": scenes.table(instance), "warnings": [str(each.message) for each in caught]}
