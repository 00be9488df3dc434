"""The tables of tournaments and audits, for the terminal and the reports alike."""

from collections.abc import Sequence
from typing import Any

from bidding_app._console import Table, figure
from bidding_env import Record
from bidding_env._exact import show
from training import Tournament
from training._audits import Finding


def standings(played: Tournament) -> Table:
    found = list(map(played.standing, played.agents))
    rows = [
        [s.agent, *map(figure, (s.minimum, s.percentile_5, s.median)), *(str(e or "–") for e in (s.mean, s.lead))]
        + [str(s.broken)]
        for s in found
    ]
    left_out = f" In {found[0].zero_aps} of them the APS is 0; those have no fraction." * bool(found[0].zero_aps)
    caption = f"Fractions of the APS with 95% intervals, and broken guarantees, in {found[0].games:,} games each."
    header = ["agent", "minimum", "5th pct", "median", "mean", f"lead over {played.baseline}", "broken"]
    return Table(header, rows, caption + left_out)


def means(played: Tournament) -> list[list[float | None]]:
    rows = ([played.fractions(agent, other) for other in played.opponents] for agent in played.agents)
    return [[float(each.mean()) if len(each) else None for each in row] for row in rows]


def head_to_head(played: Tournament) -> Table:
    rows = [[agent, *map(figure, row)] for agent, row in zip(played.agents, means(played))]
    return Table(["against", *played.opponents], rows, "Each row's mean fraction of the APS against each column.")


def findings(names: Sequence[str], found: Sequence[Finding]) -> Table:
    rows = [
        [
            name,
            show(each.worst),
            str(each.aps),
            figure(each.of_aps),
            "–" if each.promise is None else show(each.promise) + " (broken)" * (each.worst < each.promise),
            "at least " * (not each.game_value.exact) + show(each.game_value.lower),
            "yes" if each.exact else "no",
        ]
        for name, each in zip(names, found)
    ]
    header = ["seat", "worst found", "APS", "of the APS", "promise", "game's value", "exact"]
    return Table(header, rows, min(found, key=lambda each: each.exact).searched)


def rounds(record: Record) -> Table:
    instance, rows = record.game.instance, []
    for number, (bids, winner, items) in enumerate(record.game.history, 1):
        taken = ", ".join(f"{instance.item_names[item]} ({show(instance.values[winner][item])})" for item in items)
        rows.append([str(number), *map(show, bids), instance.agent_names[winner], taken])
    header = ["round", *(f"{name} bids" for name in instance.agent_names), "winner", "takes"]
    return Table(header, rows, words=(len(header) - 2, len(header) - 1))


def robustness(found: Sequence[dict[str, Any]]) -> Table:
    columns = ("reference", "adversary", "worst_case", "game_value", "lowest")
    rows = [[row["agent"] + " (not exact)" * (not row["exact"]), *(figure(row[c]) for c in columns)] for row in found]
    header = ["agent", "vs reference", "vs adversary", "worst case", "game's value", "lowest"]
    caption = (
        "Mean fractions of the APS: against the reference agents, against the learned adversary, in the audit's "
        "worst case, and the most that any strategy secures. The last column is the lowest of any seat under audit."
    )
    return Table(header, rows, caption)
