"""Printing. Users' text goes out as text: never as markup, and never as a terminal's control codes."""

import json
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple


class Table(NamedTuple):
    """What the terminal and the reports both show."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    words: tuple[int, ...] = (0,)
    """The columns that hold text and not numbers."""


def _clean(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def say(*lines: str) -> None:
    print(*map(_clean, lines), sep="\n", flush=True)


def note(line: str) -> None:
    print(_clean(line), file=sys.stderr, flush=True)


def say_json(data: Any) -> None:
    print(json.dumps(data, indent=1, allow_nan=False))


def say_table(table: Table) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text

    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, title in enumerate(table.header):
        grid.add_column(Text(_clean(title)), justify="left" if column in table.words else "right", overflow="fold")
    for row in table.rows:
        grid.add_row(*(Text(_clean(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 1000).print(grid)
    say(*filter(None, [table.caption]), "")


def figure(number: Any) -> str:
    """A fraction for a table, or a dash where there is none."""
    return "–" if number is None else f"{float(number):.3f}"


@contextmanager
def progress(title: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. A log file gets a line for each quarter."""
    if not sys.stderr.isatty():
        quarters = {0}

        def log(done: int, total: int) -> None:
            if (quarter := 4 * done // max(1, total)) not in quarters and total > 20:
                quarters.add(quarter)
                note(f"{title}: {done:,} of {total:,}")

        yield log
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(_clean(title)), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
