"""The file of rooms: it outlives the server, keeps opening, and forgets a deleted room."""

import csv
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import httpx
import psutil
import pytest
from lecture import PATIENCE, TABLE, Lecture, accepted, bearer, eventually, refused, served
from support import FIXTURES

from bidding_app.classroom._serving import open_store
from bidding_app.classroom.rooms import InUseError, Store

FILE = Path("rooms.sqlite")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_every_acknowledged_move_survives_kill_9(tmp_path, client_for):
    names = ["Ada", "Bo", "Cy", "Di"]
    with served(tmp_path, "--port=0", "--data", FILE) as server:
        with httpx.Client(base_url=server.address, timeout=PATIENCE) as client:
            lecture = Lecture.open(client, server.key, names, table=TABLE, group_size=2)
            lecture.order("start", game=1)
            for name, move in [("Ada", "1/7"), ("Bo", "0"), ("Ada", [0]), ("Cy", "half"), ("Di", "0.1")]:
                accepted(lecture.move(name, move))
            before = [lecture.view(name) for name in names[2:]]
            helpers = psutil.Process(server.process.pid).children()
            accepted(lecture.move("Bo", "1/11", round=2))
            server.process.kill()
        server.process.wait()
    assert helpers
    eventually(lambda: all(map(has_ended, helpers)))

    with client_for(Store(FILE)) as client:
        lecture = Lecture(client, server.key, lecture.code)
        assert [lecture.view(name) for name in names[2:]] == before
        accepted(lecture.move("Ada", "0", round=2))
        rounds = lecture.game("Ada")["rounds"]
        assert [[bid["bid"] for bid in played["bids"]] for played in rounds] == [["1/7", "0"], ["0", "1/11"]]
        lecture.finish(dict.fromkeys(names, "half"))


def test_version_1_keeps_opening(client_for):
    """Game 1 is finished. In game 2, one group has a sealed bid, and in the other a winner is choosing."""
    store = Store(Path(shutil.copy(FIXTURES / "classroom" / "version-1.sqlite", FILE)))
    [listed] = store.listing()
    with client_for(store) as client:
        lecture = Lecture(client, store.teacher_key, listed.code)
        results = csv.DictReader(lecture.export("results.csv").decode("utf-8-sig").splitlines())
        finished = [(row["name"], row["value"], row["timeouts"]) for row in results if row["finished"] == "1"]
        assert finished == [("Ada", "100", "0"), ("Bo", "0", "1"), ("Cy", "70", "0"), ("Bot 1", "50", "0")]
        refused(lecture.move("Ada", "0", game=2), 400, "already bid 1/7")
        assert lecture.game("Cy")["choose"] == {"price": "0.25", "most": 2}
        lecture.finish({"Ada": "third", "Bo": "all", "Cy": "0"})


def test_a_move_that_cannot_be_stored_does_not_count(open_room, store):
    lecture = open_room(["Ada", "Bo"], group_size=2)
    lecture.order("start", game=1)
    store._database.execute("PRAGMA query_only = ON")
    refused(lecture.move("Ada", "0.1"), 503, "does not count")
    store._database.execute("PRAGMA query_only = OFF")
    accepted(lecture.move("Ada", "0.2"))


def test_a_deleted_room_leaves_no_trace(client_for):
    def on_disk():
        return b"".join(path.read_bytes() for path in Path().glob("rooms.sqlite*"))

    store = Store(FILE)
    with client_for(store) as client:
        kept = Lecture.open(client, store.teacher_key, ["Barnaby"])
        lecture = Lecture.open(client, store.teacher_key, ["Wilhelmina"], table=TABLE)
        lecture.order("start", game=1)
        assert b"Wilhelmina" in on_disk()
        accepted(client.delete(f"/api/teacher/rooms/{lecture.code}", headers=bearer(store.teacher_key)))
        assert b"Wilhelmina" not in on_disk() and b"Piano" not in on_disk()
        refused(lecture.move("Wilhelmina", "0"), 404, "no room")
        assert kept.view("Barnaby")["phase"] == "lobby"


@pytest.mark.parametrize(
    ("statement", "cause"), [("PRAGMA user_version = 2", "upgrade"), ("PRAGMA application_id = 0", "another program")]
)
def test_a_file_that_is_not_understood_is_left_alone(statement, cause):
    Store(FILE).close()
    with closing(sqlite3.connect(FILE)) as database:
        database.execute(statement)
    content = FILE.read_bytes()
    with pytest.raises(ValueError, match=cause):
        Store(FILE)
    assert FILE.read_bytes() == content


def test_a_second_server_gets_a_file_of_its_own(capsys):
    with closing(open_store(None)) as first, closing(open_store(None)) as second:
        assert second.path == Path("runs", "classroom-2.sqlite")
        with pytest.raises(InUseError):
            open_store(first.path)
    assert "another bidding serve" in capsys.readouterr().err


def test_the_server_starts_where_it_cannot_write(capsys):
    Path("runs").touch()
    assert open_store(None).path is None
    assert "Rooms will be lost" in capsys.readouterr().err
