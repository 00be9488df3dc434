"""`bidding allocate`"""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

import agents
from agents._allocate import METHODS
from bidding_app._commands import _options as option
from bidding_app._commands import _results as results
from bidding_app._console import Table, figure, progress, say, say_json, say_table
from bidding_env import Instance, _storage, allocation
from bidding_env._exact import dump, one_of, show
from bidding_env.allocation._fairness import LABELS

_METHODS = f"One of {', '.join(METHODS)}. [default: the strongest guarantee that applies]"
_CHECK = 'Judge the allocation in this JSON file: {"Ann": ["Piano"], ...}, or {"bundles": ..., "prices": ...}.'


@option.reads_files
def allocate(
    file: option.File,
    method: Annotated[str | None, typer.Option(help=_METHODS)] = None,
    check: Annotated[Path | None, typer.Option(help=_CHECK)] = None,
    names: results.Shares = None,
    time_limit: results.TimeLimit = None,
    unit_demand: results.UnitDemand = False,
    out: results.Out = None,
    as_json: option.Json = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Divide the items, or check a division."""
    option.check_output(out, results.ENDINGS, [file, check])
    if (check and method) or (unit_demand and method not in (None, "picking")):
        raise ValueError("--method goes with neither --check nor --unit-demand, whose method is picking")
    instance, unit_demand = option.load(file, reading), unit_demand or method == "picking"
    for name in (names := names or _quick_shares(instance, unit_demand)):
        one_of(name, "a share", LABELS)
    with progress("Dividing"):
        about, lines, bundles = (
            _given(instance, check) if check else _made(instance, "picking" if unit_demand else method)
        )
        seconds = results.seconds_each(instance, names, time_limit)
        fair = allocation.check(instance, bundles, shares=names, time_limit=seconds, unit_demand=unit_demand)

    seats, shown = range(instance.n_agents), [name for name in LABELS if any(name in own for own in fair.shares)]
    items = [[instance.item_names[item] for item in bundle] for bundle in fair.bundles]
    data = about | {"bundles": dict(zip(instance.agent_names, items)), "ef1": bool(fair.ef1), "efx": bool(fair.efx)}
    data["agents"] = [_agent_as_data(fair, seat) for seat in seats]
    starts = list(zip(instance.agent_names, instance.entitlements, fair.values))
    if out:
        header = ["agent", "entitlement", "value", "items", *(LABELS[name] for name in shown)]
        cells = ([*starts[k], "; ".join(items[k]), *map(fair.shares[k].get, shown)] for k in seats)
        results.write(out, data, [header, *cells])
    if as_json:
        return say_json(data)
    rows = [[a, show(b), show(v), *(_fraction(fair, k, name) for name in shown)] for k, (a, b, v) in enumerate(starts)]
    header = ["agent", "entitlement", "value", *(f"of {LABELS[name].removesuffix(' share')}" for name in shown)]
    say(*lines, "")
    say_table(Table(header, rows))
    unequal = ["(EF1 and EFX take no account of entitlements.)"] * (len(set(instance.entitlements)) > 1)
    return say(*map(fair.explain, seats), "", f"EF1: {fair.ef1}", f"EFX: {fair.efx}", *unequal)


def _quick_shares(instance: Instance, unit_demand: bool) -> list[str]:
    if instance.n_agents <= 20 and instance.n_items <= 20:
        return list(LABELS)
    small = instance.n_agents * instance.n_items <= 2500
    return ["proportional", "tps", *["aps"] * (small or unit_demand or instance.has_chores)]


def _made(instance: Instance, method: str | None) -> tuple[dict[str, Any], list[str], Any]:
    made = agents.allocate(instance, method)
    why = "" if method else ", the method with the strongest guarantee that applies"
    lines = [f"Divided by {made.method}{why}.", f"It guarantees each agent {made.guarantee}."]
    return {"method": made.method, "guarantee": made.guarantee}, lines, made.bundles


def _given(instance: Instance, path: Path) -> tuple[dict[str, Any], list[str], Any]:
    content, lines = _storage.read(path), [f"The allocation in {path}."]
    try:
        data = _storage.parse_json(content.decode("utf-8-sig"))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    if not isinstance(data, dict) or "bundles" not in data or "bundles" in instance.agent_names:
        return {}, lines, data
    if "prices" not in data:
        return {}, lines, data["bundles"]
    verdict = allocation.check_equilibrium(instance, data["bundles"], data["prices"])
    return {"equilibrium": bool(verdict)}, [*lines, f"A competitive equilibrium: {verdict}"], data["bundles"]


def _fraction(fair: allocation.Fairness, seat: int, share: str) -> str:
    fraction = fair.fraction(seat, share)
    if fraction is None or (bounds := fair.shares[seat][share]).exact:
        return figure(fraction)
    sign, rounded = ("≥", math.floor) if bounds.upper > 0 else ("≤", math.ceil)
    return f"{sign} {figure(rounded(1000 * fraction) / 1000)}"


def _agent_as_data(fair: allocation.Fairness, seat: int) -> dict[str, Any]:
    fractions = {name: fair.fraction(seat, name) for name in fair.shares[seat]}
    return {
        "name": fair.instance.agent_names[seat],
        "entitlement": dump(fair.instance.entitlements[seat]),
        "value": dump(fair.values[seat]),
        "shares": {name: results.as_data(bounds) for name, bounds in fair.shares[seat].items()},
        "fractions": {name: None if part is None else float(part) for name, part in fractions.items()},
        "explanation": fair.explain(seat),
    }
