"""`bidding shares`"""

from typing import Any

from bidding_app._commands import _options as option
from bidding_app._commands import _results as results
from bidding_app._console import Table, progress, say, say_json, say_table
from bidding_env._exact import dump, show
from bidding_env.allocation._fairness import LABELS, shares_of
from bidding_env.shares import Bounds


@option.reads_files
def shares(
    file: option.File,
    names: results.Shares = None,
    tolerance: option.Tolerance = None,
    time_limit: results.TimeLimit = None,
    unit_demand: results.UnitDemand = False,
    out: results.Out = None,
    as_json: option.Json = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Show each agent's fair shares."""
    option.check_output(out, results.ENDINGS, [file])
    instance = option.load(file, reading)
    names = names or list(LABELS)[: 6 if instance.n_agents <= 200 and instance.n_items <= 100 else 3]
    seconds, found = results.seconds_each(instance, names, time_limit), []
    with progress("Finding shares") as bar:
        for seat in range(instance.n_agents):
            found.append(shares_of(instance, seat, names, seconds, tolerance, unit_demand))
            bar(seat + 1, instance.n_agents)
    if not (shown := [name for name in dict.fromkeys(names) if any(name in own for own in found)]):
        raise ValueError(
            f"{', '.join(names)} is not defined here: the MMS needs equal entitlements, "
            "and only the APS covers chores and unit demand"
        )
    agents = list(zip(instance.agent_names, instance.entitlements, found))
    listed = [
        {"name": name, "entitlement": dump(b), "shares": {k: results.as_data(share) for k, share in own.items()}}
        for name, b, own in agents
    ]
    header = ["agent", "entitlement", *(LABELS[name] for name in shown)]
    if out:
        results.write(out, {"agents": listed}, [header, *([name, b, *map(own.get, shown)] for name, b, own in agents)])
    if as_json:
        return say_json({"agents": listed})
    rows = [[name, show(b), *(str(own.get(share, "–")) for share in shown)] for name, b, own in agents]
    inexact = not all(share.exact for own in found for share in own.values())
    say_table(Table(header, rows, "An interval holds certified bounds; --time-limit gives more time." * inexact))
    return say(*(_explained(name, show(b), own["aps"]) for name, b, own in agents if "aps" in own))


def _explained(name: str, budget: str, aps: Bounds) -> str:
    if aps.lower < 0:
        return f"With a duty of {budget}, {name} need bear no more than {show(-aps.lower)} at any prices."
    if not aps.upper:
        return f"With a budget of {budget}, {name} can be priced out of any gain, so her APS is 0."
    return f"With a budget of {budget}, {name} can afford a bundle worth {show(aps.lower)} at any prices that sum to 1."
