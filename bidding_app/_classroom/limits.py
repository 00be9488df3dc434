"""What one request may cost, and who may send it."""

import ipaddress
import time
from contextlib import suppress
from urllib.parse import urlsplit

from bidding_env import Game, Instance, shares
from bidding_env._exact import integers

MAX_BODY = 256 * 2**10
MAX_UNPACKED = 4 * 2**20
MAX_AGENTS, MAX_ITEMS, MAX_NAME, MAX_DIGITS = 8, 20, 60, 12
MAX_GAMES, IDLE_SECONDS = 500, 2 * 3600
SOLVER_SECONDS = 5.0
AUDIT_BUDGET = 20_000


class Refused(ValueError):
    """A refusal with an HTTP status other than 400."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


def check_sender(host: str, origin: str | None, listening_on: str) -> None:
    """Another site can point its own name at this machine, or post to it from a page. Refuse both."""
    name = None
    with suppress(ValueError):
        name = urlsplit(f"//{host}").hostname if "@" not in host else None
    known = name in ("localhost", "127.0.0.1", "::1", listening_on.lower())
    if name and listening_on in ("0.0.0.0", "::"):
        with suppress(ValueError):
            known = bool(ipaddress.ip_address(name))
    if not known:
        raise Refused(403, "this Host is not allowed; use the address that bidding serve printed")
    if origin not in (None, f"http://{host}", f"https://{host}"):
        raise Refused(403, "requests from other sites are not allowed")


def check_size(instance: Instance) -> Instance:
    if instance.n_agents > MAX_AGENTS or instance.n_items > MAX_ITEMS:
        raise ValueError(
            f"the classroom takes up to {MAX_AGENTS} agents and {MAX_ITEMS} items, "
            f"and this table has {instance.n_agents} and {instance.n_items}"
        )
    if max(map(len, instance.agent_names + instance.item_names)) > MAX_NAME:
        raise ValueError(f"the classroom takes names of up to {MAX_NAME} characters")
    if any(max(integers(row)[0]) >= 10**MAX_DIGITS for row in (*instance.values, instance.entitlements)):
        raise ValueError(f"the classroom takes numbers of up to {MAX_DIGITS} digits; round them")
    return Game.start(instance).instance


def solve(instance: Instance, seats: list[int]) -> list[shares.Certificate]:
    """Those seats' exact shares, within the time that one request has."""
    end, found = time.monotonic() + SOLVER_SECONDS, []
    for seat in seats:
        left = max(1e-6, end - time.monotonic())
        found.append(shares.aps_certificate(instance.values[seat], instance.entitlements[seat], time_limit=left))
        if not found[-1].exact:
            raise ValueError(
                f"the APS of {instance.agent_names[seat]} needs more than the classroom's {SOLVER_SECONDS:g} seconds; "
                "use fewer items or rounder values"
            )
    return found
