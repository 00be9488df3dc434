"""The `bidding` command. Results go to standard output; progress, warnings and errors to standard error."""

import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

import typer

from bidding_app._commands import allocate, audit, demo, play, replay, serve, shares, sweep, tournament, train
from bidding_app._console import note

__all__ = ["main"]

_VARIADIC = ("--instances", "--seeds")
_app = typer.Typer(
    help="The bidding game: train bidders, test strategies, and divide things fairly.",
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for _command in (
    *(demo.demo, train.train, sweep.sweep, tournament.tournament, audit.audit),
    *(shares.shares, allocate.allocate, play.play, replay.replay, serve.serve),
):
    _app.command()(_command)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. With BIDDING_TRACEBACK=1 an error keeps its traceback."""
    words = _spread(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    with suppress(AttributeError):
        sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: note(f"warning: {message}")
            return _app(words, "bidding", standalone_mode=False) or 0
    except Exception as error:
        if os.environ.get("BIDDING_TRACEBACK"):
            raise
        if hasattr(error, "format_message"):
            note(f"error: {error.format_message()} See --help.")
            return 2
        note(f"error: {error}" if isinstance(error, ValueError) else f"error: {type(error).__name__}: {error}")
        return 1


def _spread(words: Sequence[str]) -> list[str]:
    """Turn `--instances a b` into `--instances a --instances b`, which is how Typer takes a list."""
    spread: list[str] = []
    for word in words:
        if len(spread) >= 2 and spread[-2] in _VARIADIC and not word.startswith("-"):
            spread.append(spread[-2])
        spread.append(word)
    return spread
