"""What every request passes before a route sees it: who sent it, how large it is, and how many came before it."""

import ipaddress
from functools import lru_cache
from typing import Any
from urllib.parse import urlsplit

from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bidding_app.classroom import limits
from bidding_app.classroom._addresses import EVERY_ADDRESS
from bidding_env.files import ReadingError

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_REMEMBERED_SENDERS = 4096


class Guard:
    """ASGI middleware. It refuses from the headers alone, before any of the body is read."""

    def __init__(self, app: ASGIApp, listening_on: str) -> None:
        self._app = app
        self._listening_on = listening_on
        self._rate_of = lru_cache(_REMEMBERED_SENDERS)(_new_rate)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return

        headers = Headers(scope=scope)
        try:
            self._check(scope, headers)
        except ValueError as error:
            if scope["type"] == "websocket":
                await send({"type": "websocket.close"})
            else:
                await refusal(error)(scope, receive, send)
            return

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_policy(headers["host"]))
            await send(message)

        await self._app(scope, receive, send_with_policy)

    def _check(self, scope: Scope, headers: Headers) -> None:
        check_sender(headers.get("host", ""), headers.get("origin"), self._listening_on)
        address, _ = scope.get("client") or ("", 0)
        self._rate_of(address).check()
        if "transfer-encoding" in headers:
            raise limits.Refused(411, "a request must state its length")
        if int(headers.get("content-length", 0)) > limits.MAX_BODY:
            raise limits.Refused(413, f"that is past the classroom's size limit of {limits.MAX_BODY // 2**10} KB")


def check_sender(host: str, origin: str | None, listening_on: str) -> None:
    """Another site can point its own name at this machine, or post to it from a page. Refuse both."""
    if not _is_own_name(host, listening_on):
        raise limits.Refused(403, "this Host is not allowed; use the address that bidding serve printed")
    if origin not in (None, f"http://{host}", f"https://{host}"):
        raise limits.Refused(403, "requests from other sites are not allowed")


def refusal(error: Exception) -> JSONResponse:
    """An error as the pages expect it: one sentence, and for a file the other ways to read it."""
    data: dict[str, Any] = {}
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        field = " ".join(map(str, first["loc"][1:3]))
        sentence = f"{field}: {first['msg']}".lstrip(": ")
    elif isinstance(error, ReadingError):
        sentence = error.cause
        data["choices"] = error.to_data()["choices"]
    else:
        sentence = str(error)
    data["error"] = sentence.encode(errors="replace").decode()  # It may quote half of a surrogate pair.
    return JSONResponse(data, getattr(error, "status", 400))


def _is_own_name(host: str, listening_on: str) -> bool:
    if "@" in host:
        return False
    try:
        address = urlsplit(f"//{host}")
        address.port  # noqa: B018  Reading it refuses what is no port.
        if address.netloc != host:
            return False
        if address.hostname in (*_LOOPBACK, listening_on.lower()):
            return True
        ipaddress.ip_address(address.hostname or "")  # No other site can claim a bare address.
    except ValueError:
        return False
    return listening_on in EVERY_ADDRESS


def _new_rate(address: str) -> limits.RateLimit:
    return limits.RateLimit(limits.REQUESTS_AT_ONCE, limits.REQUESTS_PER_SECOND)


def _policy(host: str) -> dict[str, str]:
    """Headers by which the browser loads nothing from elsewhere, and runs nothing that a user wrote."""
    own_sockets = "'self'"
    if not host.startswith("["):  # The policy has no syntax for an IPv6 address.
        own_sockets += f" ws://{host}"  # Safari before 15.4 does not count WebSockets under 'self'.
    return {
        "Content-Security-Policy": (
            f"default-src 'self'; connect-src {own_sockets}; img-src 'self' data:; frame-ancestors 'none'"
        ),
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
    }
