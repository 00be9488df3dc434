"""Opening a page in the browser, using it by keyboard, and what must hold of every screen."""

import os
from contextlib import contextmanager
from pathlib import Path

PHONE = {"width": 360, "height": 740}
DESKTOP = {"width": 1280, "height": 720}

_UNNAMED_CONTROLS = """
[...document.querySelectorAll("input, select, button, a")]
  .filter((control) => !(control.labels?.length || control.ariaLabel || control.textContent.trim()))
  .map((control) => control.outerHTML)
"""


@contextmanager
def device(browser, address, viewport, **options):
    """A page with storage of its own. At the end, no script has failed, and nothing was asked of another server."""
    context = browser.new_context(viewport=viewport, **options)
    context.set_default_timeout(60_000)
    faults = []
    context.on("weberror", lambda fault: faults.append(fault.error))
    context.on("request", lambda sent: sent.url.removeprefix("blob:").startswith(address) or faults.append(sent.url))
    try:
        yield context.new_page()
    finally:
        context.close()
    assert not faults


def look(page, name):
    """Check a screen. With SCREENSHOTS set to a folder, also save its picture there."""
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}-{page.viewport_size['width']}.png"), full_page=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    assert page.evaluate(_UNNAMED_CONTROLS) == []
    text = page.locator("body").inner_text()
    assert not [word for word in ("agent_0", "undefined", "NaN", "[object") if word in text]


def settle(page):
    page.wait_for_selector("body:not([aria-busy]) main > *")


def press(page, name):
    """Work a button by keyboard."""
    page.get_by_role("button", name=name, exact=True).and_(page.locator(":enabled")).press("Enter")
    settle(page)


def type_in(page, text):
    """Type wherever the page has put the focus, and press Enter."""
    page.keyboard.type(text)
    page.keyboard.press("Enter")
    settle(page)
