"""The frame of every report: one HTML file with its pictures and its style inside, and with no script.

A page is a title, its conclusion in a sentence, and a list of parts. All their text is escaped here.
"""

import base64
import re
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple, TypeAlias

from bidding_app.console import Table
from bidding_env import storage

APS_MEANING = (
    "APS stands for AnyPrice share, a measure of what is fair: the value that a player can be sure to buy with her "
    "entitlement as her budget, however the items are priced, if the prices add up to all the budgets together."
)


class Heading(NamedTuple):
    text: str


class Code(NamedTuple):
    """Preformatted text, such as a command or a traceback."""

    text: str


class Picture(NamedTuple):
    png: bytes
    alt: str
    """What it shows, for a reader who cannot see it."""


class Html(NamedTuple):
    """Markup that goes in as it is. Its maker must escape any user's text."""

    markup: str


Part: TypeAlias = str | Heading | Code | Picture | Table | Html
"""A plain string is a paragraph."""


def write_page(path: storage.PathLike, title: str, conclusion: str, parts: Sequence[Part]) -> None:
    """Write the `page` to a file."""
    storage.write(path, page(title, conclusion, parts))


def page(title: str, conclusion: str, parts: Sequence[Part]) -> str:
    """A whole report. The APS is explained where it first appears, unless the page spells out its name itself."""
    style = (files(__package__) / "page.css").read_text("utf-8")
    head = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>",
        f"<style>\n{style}</style>",
        f"<h1>{escape(title)}</h1>",
    ]
    body = [f'<p class="conclusion">{escape(conclusion)}</p>', *map(_markup, parts)]
    return "\n".join([*head, *_with_aps_explained(body), "</html>\n"])


def _with_aps_explained(body: list[str]) -> list[str]:
    if any("AnyPrice share" in block for block in body):
        return body
    for place, block in enumerate(body):
        text = re.sub(r"<[^>]*>", " ", block)
        if re.search(r"\bAPS\b", text):
            place = max(place, 1)  # Nothing comes before the conclusion.
            return [*body[:place], f'<p class="term">{APS_MEANING}</p>', *body[place:]]
    return body


def _markup(part: Part) -> str:
    if isinstance(part, str):
        return f"<p>{escape(part)}</p>"
    if isinstance(part, Heading):
        return f"<h2>{escape(part.text)}</h2>"
    if isinstance(part, Code):
        return f"<pre>{escape(part.text)}</pre>"
    if isinstance(part, Picture):
        content = base64.b64encode(part.png).decode()
        return f'<img alt="{escape(part.alt)}" src="data:image/png;base64,{content}">'
    if isinstance(part, Html):
        return part.markup
    return _table(part)


def _table(table: Table) -> str:
    rows = [_row("th", table.header, table.words)]
    rows += [_row("td", cells, table.words) for cells in table.rows]
    markup = f'<div class="table"><table>{"".join(rows)}</table></div>'
    if table.caption:
        markup += f'<p class="caption">{escape(table.caption)}</p>'
    return markup


def _row(tag: str, cells: Sequence[str], word_columns: Sequence[int]) -> str:
    markup = ""
    for column, cell in enumerate(cells):
        kind = ' class="words"' if column in word_columns else ""
        markup += f"<{tag}{kind}>{escape(cell)}</{tag}>"
    return f"<tr>{markup}</tr>"
