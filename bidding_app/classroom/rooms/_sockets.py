"""A page's WebSocket. The page says whose it is, and from then on it only listens.

Each message is the whole of what that page shows, so a page that reconnects has missed nothing.
"""

import asyncio
import json
from contextlib import suppress
from typing import Literal

from fastapi import WebSocket, WebSocketDisconnect
from pydantic import BaseModel, ValidationError

from bidding_app.classroom import limits
from bidding_app.classroom.rooms._live import LiveRoom, Screen, Viewer
from bidding_app.classroom.rooms._rooms import Rooms, check_projector, student_with
from bidding_app.classroom.rooms._views import view_for

_HEARTBEAT_SECONDS = 10.0  # A page that hears nothing for longer takes its connection for lost.
_OVERVIEW_SECONDS = 0.25  # The teacher and the projector see the whole room, so their updates are gathered.
_TRY_AGAIN_LATER = 1013  # A WebSocket's closing code.


class _Hello(BaseModel):
    role: Literal["student", "projector", "teacher"]
    token: str


class Sockets:
    """Serves every room's WebSockets, and counts them."""

    def __init__(self, rooms: Rooms) -> None:
        self._rooms = rooms
        self._n_open = 0

    async def serve(self, socket: WebSocket, code: str) -> None:
        if self._n_open >= limits.MAX_SOCKETS:
            await socket.close(_TRY_AGAIN_LATER)
            return
        self._n_open += 1
        try:
            with suppress(WebSocketDisconnect, TimeoutError):
                await socket.accept()
                await self._converse(socket, code)
        finally:
            self._n_open -= 1

    async def _converse(self, socket: WebSocket, code: str) -> None:
        async with asyncio.timeout(limits.HELLO_SECONDS):
            first = await socket.receive()
        if first["type"] == "websocket.disconnect":
            return
        try:
            live, viewer = self._identify(code, first.get("text") or "")
        except ValueError as error:
            await _send_away(socket, str(error))
            return

        screen = live.watch(viewer)
        pushing = asyncio.create_task(_push(socket, live, screen))
        try:
            await socket.receive()  # Either the page has gone, or it has spoken out of turn.
        finally:
            pushing.cancel()
            live.unwatch(screen)

    def _identify(self, code: str, text: str) -> tuple[LiveRoom, Viewer]:
        try:
            hello = _Hello.model_validate_json(text)
        except ValidationError:
            raise ValueError("a page must first send its role and its token") from None
        if hello.role == "teacher":
            self._rooms.check_teacher(hello.token)
            return self._rooms.get(code), "teacher"
        live = self._rooms.get(code)
        if hello.role == "projector":
            check_projector(live.room, hello.token)
            return live, "projector"
        return live, student_with(live.room, hello.token).id


async def _push(socket: WebSocket, live: LiveRoom, screen: Screen) -> None:
    with suppress(WebSocketDisconnect):
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(_HEARTBEAT_SECONDS):
                    await screen.outdated.wait()
            if screen.dismissed:
                await _send_away(socket, screen.dismissed)
                return
            if not screen.outdated.is_set():
                await socket.send_text("{}")
                continue

            screen.outdated.clear()
            await socket.send_text(json.dumps({"view": view_for(live, screen.viewer)}))
            if screen.viewer in ("teacher", "projector"):
                await asyncio.sleep(_OVERVIEW_SECONDS)


async def _send_away(socket: WebSocket, why: str) -> None:
    """Tell a page that it need not reconnect."""
    await socket.send_text(json.dumps({"gone": why}))
    await socket.close()
