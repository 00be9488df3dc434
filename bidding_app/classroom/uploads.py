"""Reading an uploaded file for a page, which shows the reading and offers the other ones as buttons."""

import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bidding_app.classroom import limits
from bidding_app.classroom.board import Data
from bidding_app.classroom.tables import form_of
from bidding_app.names import with_names
from bidding_env.exact import one_of
from bidding_env.files import LIST_OPTIONS, Choice, Options, Reading, ReadingError, read_bytes
from bidding_env.storage import unpacked_size

_DEFAULT_NAMES = re.compile(r" \((agent|item)_0\b[^)]*\)")  # As in "2 people (agent_0, agent_1)".


def read_upload(content: bytes, query: Iterable[tuple[str, str]], most_people: int) -> Data:
    """A file's table, with how it was read. The query holds the file's name and the reader's options."""
    with suppress(zipfile.BadZipFile):
        if unpacked_size(content) > limits.MAX_UNPACKED:
            raise limits.Refused(413, f"the workbook unpacks to more than {limits.MAX_UNPACKED // 2**20} MB")
    options = _options_in(query)
    name = options.pop("name", "the file")
    try:
        reading = _with_page_names(read_bytes(content, name, **options))
    except ReadingError as error:
        raise ReadingError(error.cause, _without_default_names(error.choices)) from error

    try:
        limits.check_table(reading.instance, most_people)
    except ValueError as error:
        # A table of the wrong size may be one that was read the wrong way round.
        choices = [choice for note in reading.notes for choice in note.choices]
        raise ReadingError(f"{name}: {error}", choices) from error
    return {"table": form_of(reading.instance), "reading": reading.to_data()}


def _options_in(query: Iterable[tuple[str, str]]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for option, value in query:
        one_of(option, "an option", ["name", *Options.__annotations__])
        if option in LIST_OPTIONS:
            options.setdefault(option, []).append(value)
        else:
            options[option] = value
    return options


def _with_page_names(reading: Reading) -> Reading:
    # Her items are real, so those without a name get a number and not a made-up one.
    instance = with_names(reading.instance, things=())
    notes = tuple(replace(note, choices=_without_default_names(note.choices)) for note in reading.notes)
    return replace(reading, instance=instance, notes=notes)


def _without_default_names(choices: Iterable[Choice]) -> tuple[Choice, ...]:
    """Where a way to read the file gives no names, its outcome only counts the people or items."""
    return tuple(replace(choice, outcome=_DEFAULT_NAMES.sub("", choice.outcome)) for choice in choices)
