"""The web application: the routes of both halves, the pages, and the wording of a refusal."""

from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Response
from fastapi.exceptions import RequestValidationError

from bidding_app.classroom import limits
from bidding_app.classroom._guard import Guard, refusal
from bidding_app.classroom.rooms import Rooms, Store, class_routes, teacher_routes
from bidding_app.classroom.solo import solo_routes
from bidding_app.classroom.solver import Solver

# Python would ask the system for these, and Windows may answer text/plain for .js, which stops the page's modules.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


def classroom(
    opponents: Mapping[str, Any],
    listening_on: str = "127.0.0.1",
    *,
    store: Store | None = None,
    solver: Solver | None = None,
    addresses: Sequence[str] = (),
) -> FastAPI:
    """Build the application. When it shuts down, it closes the store and the solver.

    Args:
        opponents: The agents of the one-player pages, or their built-in names, by the name that a page shows.
            A request can only name one of these, so it can never make the server open or import anything.
        listening_on: The host that the server listens on, which decides the host names that it answers to.
        store: Where rooms are kept. By default that is in memory.
        solver: What runs the slow work. By default that is a new process.
        addresses: The URLs at which other devices reach the server, the likeliest first.
    """
    solver = solver or Solver()
    rooms = Rooms(store or Store(None), solver)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        yield
        rooms.close()
        solver.close()

    app = FastAPI(openapi_url=None, lifespan=lifespan)
    app.add_middleware(Guard, listening_on=listening_on)
    app.add_exception_handler(ValueError, _refuse)
    app.add_exception_handler(RequestValidationError, _refuse)
    app.include_router(class_routes(rooms, addresses))
    app.include_router(teacher_routes(rooms, solver, addresses))
    app.include_router(solo_routes(opponents, solver))
    _add_pages(app)
    return app


async def _refuse(request: object, error: Exception) -> Response:
    return refusal(error)


def _add_pages(app: FastAPI) -> None:
    """Serve each file of static/ by its name, and a page also without its ending: /join is join.html."""
    files = {}
    for path in Path(__file__).with_name("static").iterdir():
        if path.suffix in _MEDIA_TYPES:
            files[path.name] = (path.read_bytes(), _MEDIA_TYPES[path.suffix])

    @app.api_route("/{name:path}", methods=["GET", "HEAD"], include_in_schema=False)
    async def page(name: str) -> Response:
        # A phone's keyboard may capitalise what a student types.
        found = files.get(name) or files.get(f"{name.lower() or 'index'}.html")
        if found is None:
            raise limits.Refused(404, "there is no such page; students join at /join")
        content, media_type = found
        return Response(content, media_type=media_type)
