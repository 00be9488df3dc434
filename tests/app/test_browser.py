"""The three parts of the classroom, in headless Chromium against a real server."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import BIDDING, FIXTURES

from bidding_env import Record

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=30_000)
CHROMIUM = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no Chromium on the PATH, and CHROMIUM is not set")


@pytest.fixture(scope="module")
def address():
    words = [*BIDDING, "serve", "--port=0", "--run", FIXTURES / "v1" / "run"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture(params=[1280, 390])
def page(browser, address, request):
    context, faults = browser.new_context(viewport={"width": request.param, "height": 800}), []
    context.on("weberror", faults.append)
    context.on("request", lambda sent: sent.url.removeprefix("blob:").startswith(address) or faults.append(sent.url))
    page = context.new_page()
    page.goto(address)
    yield page
    assert page.evaluate("document.documentElement.scrollWidth") <= request.param and not faults
    context.close()


def settle(page):
    page.wait_for_selector("body:not([aria-busy]) main > *")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)


def type_in(page, text):
    page.keyboard.type(text)
    page.keyboard.press("Enter")
    settle(page)


def test_play_by_keyboard(page):
    page.get_by_label("Who plays Cleo").select_option("run")
    page.get_by_role("button", name="Start the game").focus()
    type_in(page, "")
    type_in(page, "2")
    expect(page.get_by_role("alert")).to_contain_text("your budget of 0.5")
    page.keyboard.press("Backspace")
    type_in(page, "all")
    expect(page.locator(".round")).to_contain_text("takes me from 0 to my goal of 162, so I bid everything")
    while not page.get_by_text("The game is over").count():
        type_in(page, "" if page.get_by_text("You win").count() else "0")
    expect(page.locator(".verdict")).to_contain_text("round 1")
    expect(page.locator(".result").first).to_contain_text("APS 500")
    with page.expect_download() as download:
        press(page, "Save the record")
    assert Record.load(download.value.path()).players == ("person", "aps", "run")


def test_a_reload_keeps_the_game_and_tabs_are_apart(page):
    press(page, "Start the game")
    press(page, "Hint")
    press(page, "aps: 0.25")
    with page.expect_popup() as opened:
        page.evaluate("window.open(location.href)")  # Like a duplicated tab, it starts with the same game.
    press(opened.value, "Undo")
    expect(opened.value.get_by_text("Round 1: you are Ann")).to_be_visible()
    press(opened.value, "New game")
    page.reload()
    expect(page.get_by_text("Round 2: you are Ann")).to_be_visible()


def test_upload_and_edit_with_names_as_text(page):
    Path("a.csv").write_text("name,<img src=x>,b\n<b>Ann</b>,,5\nBen,1,2\n")
    page.get_by_label("Or upload").set_input_files("a.csv")
    expect(page.get_by_role("alert")).to_contain_text("cell B2 is blank")
    page.get_by_label("blank").select_option("zero")
    page.get_by_label("Or upload").set_input_files("a.csv")
    page.get_by_label("<b>Ann</b>'s value for b").fill("77")
    press(page, "Add an item")
    press(page, "Start the game")
    expect(page.locator(".item")).to_have_text(["b77", "<img src=x>0", "Item 30"])
    expect(page.get_by_text("Round 1: you are <b>Ann</b>")).to_be_visible()


def test_price_and_choose(page):
    page.get_by_role("link", name="Price and choose").click()
    expect(page.locator(".big")).to_have_text("430")
    page.get_by_label("Points on Car").fill("100")
    page.keyboard.press("Tab")
    expect(page.locator(".big")).to_have_text("630")
    press(page, "Reveal the worst prices")
    expect(page.locator(".big")).to_have_text("270")
    expect(page.locator("#proof")).to_contain_text("Her APS is 270")


def test_be_the_adversary(page):
    def follow_the_solution():
        press(page, "Show the solution")
        for played in page.locator(".help .round h3").all_inner_texts():
            press(page, "Match her" if "Adversary" in played else "Let her win")
            for item in played.partition("with ")[2].split(", ") if "Adversary" in played else []:
                page.get_by_role("checkbox", name=item).check()
            if "Adversary" in played:
                press(page, "Take")

    page.get_by_role("link", name="Be the adversary").click()
    follow_the_solution()
    expect(page.locator(".verdict")).to_have_text("She ends with 70, which is below 3/5 of her APS of 190.")
    press(page, "Now try aps")
    follow_the_solution()
    expect(page.locator(".verdict")).to_have_text("She ends with 120, which is not below 3/5 of her APS of 190.")
