"""The options that several commands share, and the reading of their arguments."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable
from dataclasses import fields
from itertools import count
from pathlib import Path
from typing import Annotated, Any, TypeAlias, get_args

import typer

from bidding_env import EXAMPLES, Instance, example
from bidding_env._exact import brief
from training import Settings

_EXAMPLES = f"A table or JSON file, or an example: {', '.join(EXAMPLES)}."
File: TypeAlias = Annotated[str, typer.Argument(metavar="FILE", help=_EXAMPLES)]
Json: TypeAlias = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Seed: TypeAlias = Annotated[int, typer.Option(help="The same seed gives the same result.")]
Ties: TypeAlias = Annotated[str, typer.Option(help="Who wins a tie: random, or the first or last seat.")]
Workers: TypeAlias = Annotated[int, typer.Option(help="Local processes. The result does not depend on it.")]
Ray: TypeAlias = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Ray cluster.")]
Report: TypeAlias = Annotated[Path | None, typer.Option(help="The HTML report. [default: a new file in runs/]")]
Tolerance: TypeAlias = Annotated[str | None, typer.Option(help="Accept an APS known to within this part of it.")]

_READING = {
    "decimal": "The file's decimal mark: point or comma.",
    "blank": "zero reads a blank cell as 0.",
    "first_column": "The first column holds names, or an item.",
    "first_row": "The first row is a header, or an agent.",
    "repeats": "number tells repeated names apart.",
    "totals": "drop or keep a row or column called Total.",
    "rows": "The table's rows are agents, or items.",
    "encoding": "The file's encoding, such as cp1251.",
    "sheet": "The workbook's sheet.",
}


def _group(name: str, options: dict[str, Any]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command many options in place of one parameter, which gets a dict of those that were used."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**given: Any) -> None:
            used = {option: value for option in options if (value := given.pop(option)) not in (None, [])}
            command(**given, **{name: used})

        own = [each for each in inspect.signature(command).parameters.values() if each.name != name]
        kind = inspect.Parameter.KEYWORD_ONLY
        own += [inspect.Parameter(option, kind, default=None, annotation=form) for option, form in options.items()]
        run.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in own}
        return run

    return decorate


SETTING_TYPES: dict[str, Any] = {each.name: (*get_args(each.type), each.type)[0] for each in fields(Settings)}
SETTING_TYPES["opponents"] = str


def _settings(without: str = "") -> dict[str, Any]:
    options = {}
    for each in fields(Settings):
        kind: Any = list[str] if each.name == "opponents" else SETTING_TYPES[each.name]
        default = each.default[0] if isinstance(each.default, tuple) else each.default
        text = each.metadata["help"] + ("" if default is None or kind is bool else f"  [default: {default}]")
        options[each.name] = Annotated[kind | None, typer.Option(f"--{each.name.replace('_', '-')}", help=text)]
    return {name: option for name, option in options.items() if name != without}


reads_files = _group(
    "reading", {name: Annotated[str | None, typer.Option(help=text)] for name, text in _READING.items()}
)
takes_settings = _group("settings", _settings())
takes_settings_but_seed = _group("settings", _settings(without="seed"))


def load(name: str, reading: dict[str, Any]) -> Instance:
    """A file, or else an example."""
    if os.path.exists(name):
        return Instance.load(name, **reading)
    if name.partition(":")[0] not in EXAMPLES:
        raise ValueError(f"there is no file {name}, and the examples are {', '.join(EXAMPLES)}")
    return example(name)


def seat_of(instance: Instance, given: str) -> int:
    """An agent's name, or her seat counted from 0."""
    if given in instance.agent_names:
        return instance.agent_names.index(given)
    if given.isdecimal() and int(given) < instance.n_agents:
        return int(given)
    raise ValueError(
        f"there is no seat {brief(given)}; give 0 to {instance.n_agents - 1}, "
        f"or a name such as {instance.agent_names[0]}"
    )


def new_path(stem: str, *endings: str) -> Path:
    """The first runs/STEM-N that is free with every ending."""
    paths = (Path("runs", f"{stem}-{number}") for number in count(1))
    return next(path for path in paths if not any(path.with_suffix(end).exists() for end in ("", *endings)))


def check_output(path: Path | None, endings: Iterable[str], inputs: Iterable[Any] = ()) -> None:
    """Refuse a bad place to write before the work is done, and above all a file that the command reads."""
    if path is None:
        return
    if any(path.exists() and os.path.exists(given) and path.samefile(given) for given in inputs if given):
        raise ValueError(f"writing {path} would replace an input; choose another name")
    if path.suffix.lower() not in (allowed := list(endings)) or path.is_dir():
        raise ValueError(f"{path} must be a file that ends in {' or '.join(allowed)}")
    nearest = next(folder for folder in path.absolute().parents if folder.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise ValueError(f"cannot write {path}, since {nearest} is not a writable folder")
