"""A whole class in headless Chromium: a teacher, a projector and four students, against a real server."""

import csv
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
from lecture import Lecture, eventually
from screens import DESKTOP, PHONE, device, look, press, settle, type_in

expect = pytest.importorskip("playwright.sync_api").expect

TABLE = "name,Piano,Car,Rug,Lamp\nA,40,30,20,10\nB,25,25,25,25\n"
MARKUP = "<img src=x>"


@pytest.fixture
def visit(browser, server):
    """Opens a page on a new device."""
    with ExitStack() as stack:

        def open_page(path, viewport=PHONE, **options):
            page = stack.enter_context(device(browser, server.address, viewport, **options))
            page.on("dialog", lambda question: question.accept())
            page.goto(server.address + path)
            settle(page)
            return page

        yield open_page


def shows(page, text):
    expect(page.locator("main")).to_contain_text(text)


def join(visit, code, nickname, **options):
    """As from the QR code."""
    page = visit(f"join#{code}", **options)
    type_in(page, nickname)
    expect(page.get_by_role("heading", level=1)).to_have_text(nickname)
    return page


def take_best_by_keyboard(page):
    shows(page, "You win.")
    page.keyboard.press("Space")
    type_in(page, "")


def finish_by_keyboard(bids):
    """Each page types its bid, or takes its best item, wherever the focus is."""

    def step():
        for page, bid in bids.items():
            if page.locator("input[name=item]:focus").count():
                take_best_by_keyboard(page)
            elif page.locator("input[name=bid]:focus").count():
                type_in(page, bid)
        return all(page.locator(".verdict:not([role])").count() for page in bids)

    eventually(step)


def test_a_whole_class(visit, server):
    teacher = visit(f"teach#{server.key}", DESKTOP)
    assert server.key not in teacher.url
    look(teacher, "teacher-home")
    Path("values.csv").write_text(TABLE)
    teacher.get_by_label("Table", exact=True).select_option("A file of yours")
    teacher.get_by_label("Upload a table").set_input_files("values.csv")
    shows(teacher, "4 items: Piano, Car, Rug, Lamp")
    look(teacher, "teacher-upload")
    press(teacher, "Use this table")
    teacher.get_by_label("Games").fill("2")
    teacher.get_by_label("Seconds for a move").fill("600")
    press(teacher, "Open the room")
    shows(teacher, "0 students in the lobby")
    code = teacher.locator("h1 .code").inner_text()
    projector = visit(teacher.get_by_role("link", name="Open the projector").get_attribute("href"), DESKTOP)

    # The lobby. Ada types the code, and the others scan it.
    ada = visit("join")
    look(ada, "student-join")
    ada.keyboard.type(code.lower())
    ada.keyboard.press("Tab")
    type_in(ada, "Ada")
    shows(ada, "You are in")
    bo = join(visit, code, "Bo")
    cy = join(visit, code, MARKUP)
    expect(projector.locator(".chips li")).to_have_text(["Ada", "Bo", MARKUP])
    look(ada, "student-lobby")
    look(projector, "projector-lobby")
    press(teacher, MARKUP)
    teacher.get_by_label("Nickname").fill("Cy")
    look(teacher, "teacher-student")
    type_in(teacher, "")
    expect(cy.get_by_role("heading", level=1)).to_have_text("Cy")

    # Round 1: a refusal, a pause, a reload and a late student.
    press(teacher, "Start game 1")
    shows(ada, "Game 1, round 1")
    type_in(ada, "0.9")
    expect(ada.get_by_role("alert")).to_contain_text("your budget of 0.5")
    look(ada, "student-bid")
    ada.keyboard.press("Backspace")
    press(teacher, "Pause")
    shows(ada, "paused")
    look(ada, "student-paused")
    press(teacher, "Add 30 seconds")
    press(teacher, "Resume")
    expect(ada.get_by_text("paused")).to_have_count(0)
    type_in(ada, "25")  # After the "0." that she had typed before the pause.
    shows(ada, "Waiting for Bo")
    ada.reload()
    shows(ada, "Waiting for Bo")
    look(ada, "student-waiting")
    di = join(visit, code, "Di")
    shows(di, "You play in the next one")
    expect(teacher.locator(".awaited span")).to_have_text(["Bo", "Cy"])
    look(teacher, "teacher-monitor")
    look(projector, "projector-playing")
    type_in(bo, "0")
    shows(ada, "You win. Take up to 2, at 0.25 each")
    look(ada, "student-choose")
    take_best_by_keyboard(ada)
    shows(bo, "Ada took Piano with a bid of 0.25")

    # Cy dawdles, and the teacher has the stand-in move for her.
    teacher.get_by_role("button", name="Move for them").last.press("Enter")
    shows(cy, "Your time ran out in round 1")
    look(cy, "student-timeout")
    finish_by_keyboard({ada: "half", bo: "0", cy: "half"})
    shows(bo, "lost your guarantee")
    shows(bo, "expert, a trained network")
    look(bo, "student-result")

    shows(projector, "of 3 students reached 3/5 of the APS")
    expect(projector.get_by_role("button", name="Cy")).to_contain_text("1× out of time")
    expect(projector.locator(".lane > p > b")).to_have_text(["The class", "aps", "minimax", "expert", "Game value"])
    expect(projector.locator(".median").last).to_have_text("100%")  # Each seat can make sure of its APS of 50.
    look(projector, "projector-debrief")
    projector.get_by_role("button", name="Bo").press("Enter")
    shows(projector, "Guarantee lost")
    look(projector, "projector-replay")
    projector.keyboard.press("ArrowLeft")
    expect(projector.locator(".replay tr")).to_have_count(4)
    teacher.get_by_label("Hide names").press("Space")
    expect(projector.locator("main")).not_to_contain_text("Ada")
    projector.keyboard.press("Escape")
    shows(ada, "On the projector you are Player")

    # Game 2 has the late student, and loses Bo.
    press(teacher, "Start game 2")
    shows(di, "Game 2, round 1")
    press(teacher, "Bo")
    press(teacher, "Remove from the room")
    shows(bo, "Your teacher has removed you")
    finish_by_keyboard({ada: "half", cy: "third", di: "half"})
    shows(teacher, "The class is over")
    press(projector, "All")
    shows(projector, "of 5 results")
    look(ada, "student-end")
    teacher.set_viewport_size(PHONE)
    look(teacher, "teacher-end")

    with teacher.expect_download() as download:
        press(teacher, "Results (CSV)")
    rows = csv.DictReader(Path(download.value.path()).read_text("utf-8-sig").splitlines())
    timeouts = [(row["name"], int(row["timeouts"]) > 0) for row in rows if row["game"] == "1"]
    assert timeouts == [("Ada", False), ("Bo", False), ("Cy", True), ("Bot 1", False)]
    press(teacher, "Delete the room")
    shows(teacher, "Your rooms")
    shows(ada, "This room has been deleted")


def test_a_touch_screen_that_loses_its_connection(visit, server):
    with httpx.Client(base_url=server.address, timeout=60) as client:
        lecture = Lecture.open(client, server.key, ["Bo"], group_size=2, n_items=20)
        page = join(visit, lecture.code, "W" * 24, has_touch=True, is_mobile=True)

        connections = []
        page.route_web_socket("**/watch", lambda socket: connections.append((socket, socket.connect_to_server())))
        page.reload()
        shows(page, "You are in")
        connections[0][0].close()
        lecture.order("start", game=1)
        shows(page, "Game 1, round 1")
        assert len(connections) == 2

        page.get_by_role("button", name="Half").tap()
        look(page, "student-touch")
        page.get_by_role("button", name="Bid", exact=True).tap()
        shows(page, "Waiting for Bo")
        lecture.move("Bo", "0")
        shows(page, "Take up to 2, at 0.25 each")

        # Next week she types the address, and finds this game unfinished.
        page.goto(server.address + "join")
        shows(page, "Game 1, round 1")
        page.get_by_role("link", name="Join another room").tap()
        expect(page.get_by_label("Room code")).to_have_value("")


def test_a_full_lobby_keeps_its_code_on_the_screen(visit, server):
    with httpx.Client(base_url=server.address, timeout=60) as client:
        lecture = Lecture.open(client, server.key, [f"Student {number}" for number in range(300)])
        token = lecture.view("teacher")["projector_token"]
    projector = visit(f"projector#{lecture.code}/{token}", DESKTOP)
    shows(projector, "300 students here")
    look(projector, "projector-crowd")
    for needed in (
        projector.get_by_role("img"),
        projector.get_by_text(lecture.code),
        projector.get_by_text("Student 299"),
    ):
        expect(needed).to_be_in_viewport(ratio=1)


def test_the_teachers_page_needs_the_key(visit):
    page = visit("teach#wrong")
    shows(page, "needs the teacher's key")
    look(page, "teacher-refused")
