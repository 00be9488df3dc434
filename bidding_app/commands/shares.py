"""`bidding shares`"""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer

from bidding_app.commands import _options as option
from bidding_app.commands import _results as results
from bidding_app.console import Table, say, say_json, say_table
from bidding_env import Instance, storage
from bidding_env.allocation import LABELS, SeatShares, ShareFinder
from bidding_env.exact import dump, list_entry, show
from bidding_env.shares import Bounds

_TIME_LIMIT = "Seconds for each hard share, which is then an interval. [default: a minute in all]"
_OUT = "Also write the result to this .json or .csv file."


@option.reads_files
def shares(
    file: option.File,
    names: results.Shares = None,
    tolerance: option.Tolerance = None,
    time_limit: Annotated[float | None, typer.Option(help=_TIME_LIMIT)] = None,
    unit_demand: results.UnitDemand = False,
    out: Annotated[Path | None, typer.Option(help=_OUT)] = None,
    as_json: option.Json = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Show each agent's fair shares."""
    option.check_output(out, results.ENDINGS, [file])
    instance = option.load(file, reading)
    names = names or _quick_shares(instance)
    found = results.find_shares(ShareFinder(instance, names, tolerance, unit_demand), time_limit)

    shown = [name for name in dict.fromkeys(names) if any(name in own.bounds for own in found)]
    if not shown:
        raise ValueError(
            f"{', '.join(names)} is not defined here: the MMS needs equal entitlements, "
            "and only the APS covers chores and unit demand"
        )

    if out:
        _write(out, instance, found, shown)
    if as_json:
        say_json(_as_data(instance, found))
    else:
        _print(instance, found, shown)


def _quick_shares(instance: Instance) -> list[str]:
    if instance.n_agents <= 200 and instance.n_items <= 100:
        return list(LABELS)
    return ["proportional", "tps", "aps"]


def _header(shown: Sequence[str]) -> list[str]:
    return [*results.FIRST_COLUMNS, *(LABELS[name] for name in shown)]


def _as_data(instance: Instance, found: Sequence[SeatShares]) -> dict[str, Any]:
    agents = []
    for name, b, own in zip(instance.agent_names, instance.entitlements, found):
        agents.append({"name": name, "entitlement": dump(b), "shares": results.shares_as_data(own.bounds)})
    return {"agents": agents, "items": list(instance.item_names)}


def _write(path: Path, instance: Instance, found: Sequence[SeatShares], shown: Sequence[str]) -> None:
    if path.suffix.lower() == ".json":
        storage.write_json(path, _as_data(instance, found))
        return
    rows = []
    for name, b, own in zip(instance.agent_names, instance.entitlements, found):
        rows.append([name, b, *map(own.bounds.get, shown)])
    results.write_csv(path, _header(shown), rows)


def _print(instance: Instance, found: Sequence[SeatShares], shown: Sequence[str]) -> None:
    items = ", ".join(map(list_entry, instance.item_names))
    say(f"The items ({instance.n_items:,}): {items}", "")

    rows = []
    sentences = []
    for name, b, own in zip(instance.agent_names, instance.entitlements, found):
        cells = [str(own.bounds.get(share, "–")) for share in shown]
        rows.append([name, show(b), *cells])
        if "aps" in own.bounds:
            sentences.append(_explain_aps(name, b, own.bounds["aps"]))

    caption = ""
    if not all(bounds.exact for own in found for bounds in own.bounds.values()):
        caption = "An interval holds certified bounds; --time-limit gives more time."
    say_table(Table(_header(shown), rows, caption))
    say(*sentences)


def _explain_aps(name: str, b: Fraction, aps: Bounds) -> str:
    if aps.lower < 0:
        return f"With a duty of {show(b)}, {name} need bear no more than {show(-aps.lower)} at any prices."
    start = f"With a budget of {show(b)}, {name}"
    if aps.upper == 0:
        return f"{start} can be priced out of any gain, so her APS is 0."
    return f"{start} can afford a bundle worth {show(aps.lower)} at any prices that sum to 1."
