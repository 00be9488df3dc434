"""How soon a move shows on a group's screens, and the server's memory, with simulated students on loopback.

python benchmarks/classroom.py [STUDENTS ...]

Each class plays one game in groups of three, watched by a teacher and a projector. A student thinks for 0.5 to 2
seconds, which is far faster than a person. Meanwhile a visitor keeps the solver busy with hard tables. A move's delay
runs from sending it until the last screen of her group has it, so it includes this script's own work.
"""

import asyncio
import json
import random
import re
import secrets
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import httpx
import numpy as np
import psutil
from websockets.asyncio.client import connect

MAX_STUDENTS = 500
MAX_SECONDS = 90  # For one class.
THINKING_SECONDS = (0.5, 2.0)
SOLO_PLAYERS = 30


@dataclass
class Server:
    process: psutil.Process
    address: str
    key: str

    def client(self, token: str = "") -> httpx.AsyncClient:
        headers = {"authorization": f"Bearer {token}"} if token else {}
        # There is no TLS here, and loading certificates for each student would take seconds.
        return httpx.AsyncClient(
            base_url=f"{self.address}api/", headers=headers, timeout=MAX_SECONDS, verify=False, trust_env=False
        )

    def megabytes(self) -> float:
        """Resident memory, with that of the solver process. Shared libraries count once for each process."""
        return sum(each.memory_info().rss for each in [self.process, *self.process.children()]) / 2**20


@dataclass
class Move:
    """A move on its way to the screens of its group."""

    sent_at: float
    seat: int
    round: int
    is_choice: bool
    unseen_by: set[str]

    def shows_in(self, game: dict[str, Any]) -> bool:
        if game["round"] != self.round:
            return game["round"] > self.round
        if self.is_choice:
            return False
        return game["choosing"] or self.seat not in game["waiting_for"]


class Lecture:
    """One room, and the delays of its moves in seconds."""

    def __init__(self, server: Server, code: str) -> None:
        self.server = server
        self.code = code
        self.delays: list[float] = []
        self._socket_address = f"ws{server.address.removeprefix('http')}api/rooms/{code}/watch"
        self._moves: dict[int, list[Move]] = defaultdict(list)  # By group.

    async def watch(self, role: str, token: str, views: asyncio.Queue[Any]) -> None:
        async with connect(self._socket_address, proxy=None, open_timeout=MAX_SECONDS) as socket:
            await socket.send(json.dumps({"role": role, "token": token}))
            async for text in socket:
                view = json.loads(text).get("view")
                if view and view.get("game"):
                    self._note_arrivals(view["nickname"], view["game"])
                if view:
                    views.put_nowait(view)

    async def student(self, name: str, seated: asyncio.Barrier) -> None:
        token = secrets.token_hex(24)
        rng = random.Random(name)
        views: asyncio.Queue[Any] = asyncio.Queue()
        async with self.server.client(token) as client:
            await post(client, f"rooms/{self.code}/join", {"nickname": name})
            screen = asyncio.create_task(self.watch("student", token, views))
            await views.get()
            await seated.wait()

            played = set()
            while True:
                view = await views.get()
                game = view["game"]
                if game is None:
                    continue
                if game["over"]:
                    break
                turn = (game["round"], game["choosing"])
                if game["seat"] in game["waiting_for"] and turn not in played:
                    played.add(turn)
                    await asyncio.sleep(rng.uniform(*THINKING_SECONDS))
                    await self._move(client, game, rng)
            screen.cancel()

    async def _move(self, client: httpx.AsyncClient, game: dict[str, Any], rng: random.Random) -> None:
        move: Any = rng.choice(["third", "half"])
        if game["choosing"]:
            move = [next(item["id"] for item in game["items"] if item["owner"] is None)]
        screens = {seat["name"] for seat in game["agents"] if not seat["name"].startswith("Bot ")}
        sent = Move(time.perf_counter(), game["seat"], game["round"], game["choosing"], screens)
        self._moves[game["group"]].append(sent)
        await post(client, f"rooms/{self.code}/move", {"game": 1, "round": game["round"], "move": move})

    def _note_arrivals(self, name: str, game: dict[str, Any]) -> None:
        for move in self._moves[game["group"]]:
            if name in move.unseen_by and move.shows_in(game):
                move.unseen_by.remove(name)
                if not move.unseen_by:
                    self.delays.append(time.perf_counter() - move.sent_at)

    def n_moves(self) -> int:
        return sum(map(len, self._moves.values()))


async def post(client: httpx.AsyncClient, route: str, body: Any) -> Any:
    response = await client.post(route, json=body)
    assert response.status_code == 200, response.text
    return response.json()


async def keep_the_solver_busy(server: Server) -> None:
    """Ask for the exact APS of new tables, each as large as the classroom takes."""
    rng = random.Random(0)
    async with server.client() as client:
        while True:
            values = [[str(rng.randrange(1, 10**6)) for _ in range(20)]] * 2
            items = [f"Item {number}" for number in range(20)]
            table = {"agents": ["A", "B"], "items": items, "entitlements": ["2", "5"], "values": values}
            await client.post("proof", json={"table": table})


async def note_memory(server: Server, samples: list[float]) -> None:
    while True:
        samples.append(server.megabytes())
        await asyncio.sleep(0.5)


async def live_class(server: Server, n_students: int) -> None:
    async with asyncio.timeout(MAX_SECONDS), server.client(server.key) as teacher, asyncio.TaskGroup() as tasks:
        code = (await post(teacher, "teacher/rooms", {"n_games": 1}))["code"]
        lecture = Lecture(server, code)
        memory: list[float] = []
        monitor: asyncio.Queue[Any] = asyncio.Queue()
        projector: asyncio.Queue[Any] = asyncio.Queue()
        background = [tasks.create_task(lecture.watch("teacher", server.key, monitor))]
        token = (await monitor.get())["projector_token"]
        for work in (lecture.watch("projector", token, projector), note_memory(server, memory)):
            background.append(tasks.create_task(work))

        seated = asyncio.Barrier(n_students + 1)
        students = [tasks.create_task(lecture.student(f"Student {number}", seated)) for number in range(n_students)]
        await seated.wait()
        await post(teacher, f"teacher/rooms/{code}/start", {"game": 1})
        background.append(tasks.create_task(keep_the_solver_busy(server)))
        await asyncio.gather(*students)

        ended_at = time.perf_counter()
        view = await projector.get()
        while not view["groups"] or view["n_reviewed"] < len(view["groups"]):
            view = await projector.get()
        debrief_seconds = time.perf_counter() - ended_at
        for task in background:
            task.cancel()

    assert len(lecture.delays) == lecture.n_moves()
    print(
        f"{n_students} students: {summary(lecture.delays)}, peak {max(memory):.0f} MB, "
        f"debrief complete {debrief_seconds:.1f} s after the last move"
    )


async def solo_crowd(server: Server) -> None:
    """Each player has the estate on the page Play, and bids 0 to the end."""
    delays = []

    async def play(seed: int) -> None:
        rng = random.Random(seed)
        async with server.client() as client:
            table = (await client.get("menu")).json()["examples"]["estate"]["table"]
            game = await post(client, "games", {"table": table, "opponents": ["naive", "aps"], "seed": seed})
            scene: dict[str, Any] = {"choose": None}
            moves: list[Any] = []
            while "results" not in scene:
                await asyncio.sleep(rng.uniform(*THINKING_SECONDS))
                if scene["choose"]:
                    moves.append([item["id"] for item in scene["items"] if item["owner"] is None])
                else:
                    moves.append("0")
                sent_at = time.perf_counter()
                scene = await post(client, f"games/{game['id']}", {"moves": moves})
                delays.append(time.perf_counter() - sent_at)

    memory: list[float] = []
    async with asyncio.timeout(MAX_SECONDS), asyncio.TaskGroup() as tasks:
        sampling = tasks.create_task(note_memory(server, memory))
        await asyncio.gather(*map(play, range(SOLO_PLAYERS)))
        sampling.cancel()
    print(f"{SOLO_PLAYERS} solo players: {summary(delays)}, peak {max(memory):.0f} MB")


def summary(delays: list[float]) -> str:
    median, high, longest = 1000 * np.percentile(delays, [50, 95, 100])
    return f"{len(delays)} moves, median {median:.0f} ms, 95th percentile {high:.0f} ms, longest {longest:.0f} ms"


@contextmanager
def new_server() -> Iterator[Server]:
    words = [sys.executable, "-m", "bidding_app", "serve", "--port=0"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process,
    ):
        try:
            link = teachers_link(process.stdout or ())
            yield Server(psutil.Process(process.pid), link["address"], link["key"])
        finally:
            process.terminate()


def teachers_link(printed: Iterable[str]) -> re.Match[str]:
    lines = []
    for line in printed:
        link = re.search(r"(?P<address>http://\S+/)teach#(?P<key>\S+)", line)
        if link:
            return link
        lines.append(line)
    sys.exit("the server did not start:\n" + "".join(lines))


def main() -> None:
    sizes = [int(word) for word in sys.argv[1:]] or [100, 300]
    if not all(1 <= size <= MAX_STUDENTS for size in sizes):
        sys.exit(f"a class has from 1 to {MAX_STUDENTS} students")
    for size in sizes:
        with new_server() as server:
            asyncio.run(live_class(server, size))
    with new_server() as server:
        asyncio.run(solo_crowd(server))


if __name__ == "__main__":
    main()
