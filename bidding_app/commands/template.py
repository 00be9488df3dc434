"""`bidding template`: a workbook to fill in."""

import csv
import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from bidding_app.commands import _options as option
from bidding_app.console import say, say_json
from bidding_env import files, storage


@option.reads_files
def template(
    out: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write.")] = Path("table.xlsx"),
    people: Annotated[str, typer.Option(metavar="A,B,...", help="The people's names.")] = "",
    items: Annotated[str, typer.Option(metavar="A,B,...", help="The items' names.")] = "",
    source: Annotated[
        str | None, typer.Option("--from", metavar="FILE", help="Write a plain copy of this table or example.")
    ] = None,
    as_json: option.Json = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Write a workbook to fill in, or a plain copy of a table."""
    if out.exists():
        raise ValueError(f"{out} exists, and may have been filled in; choose another name")

    if source is None:
        if reading:
            raise ValueError(f"{files.as_flags(reading)} is for reading a table; give one with --from")
        option.check_output(out, [".xlsx"])
        storage.write(out, files.template(_names(people), _names(items)))
        advice = f"Fill in the yellow cells, and run: bidding allocate {shlex.quote(str(out))}"
    else:
        if people or items:
            raise ValueError("--from takes the people and items from the table; choose among them with --pick")
        option.check_output(out, [".xlsx", ".csv", ".tsv", ".json"])
        option.load(source, reading).save(out)
        advice = "It reads the same with no options."

    if as_json:
        say_json({"file": str(out)})
    else:
        say(f"Wrote {out}. {advice}")


def _names(text: str) -> list[str]:
    """The names between commas. One that holds a comma is put in double quotes."""
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]
