"""The reports. Each is one HTML file with its pictures inside, and with no script."""

import base64
import json
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import NamedTuple

import agents
from bidding_app import _tables
from bidding_app._console import Table
from bidding_app._reports import figures
from bidding_env import _storage, example
from training import Run, Tournament
from training._audits import Finding

_STYLE = """
body { font: 17px/1.5 system-ui, sans-serif; color: #1c2530; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
h1 { overflow-wrap: anywhere } img { width: 100%; margin: 1rem 0 } div { overflow-x: auto; margin-top: 1.5rem }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .35rem .6rem; text-align: right; border-bottom: 1px solid #dde3e9; white-space: nowrap }
th { border-color: #1c2530 } .words { text-align: left; white-space: normal } p { color: #4c5967 }
"""


class Picture(NamedTuple):
    png: bytes
    alt: str


def write_tournament(path: Path, played: Tournament, picture: Path | None = None) -> None:
    fractions = {agent: played.fractions(agent).tolist() for agent in played.agents}
    promises = {
        agent: min((float(g.promise / g.aps) for g in played.results if g.agent == agent and g.aps), default=0)
        for agent in played.agents
    }
    against = played.opponents[0] if len(played.opponents) == 1 else f"{len(played.opponents)} opponents"
    spread = figures.spread(fractions, promises, f"Each game against {against}")
    if picture:
        _storage.write(picture, spread)
    parts: list[Table | Picture | str] = [
        _tables.standings(played),
        Picture(spread, "Each agent's fractions of the APS"),
    ]
    if len(played.opponents) > 1:
        title = "Head to head: mean fraction of the APS"
        parts.append(Picture(figures.matrix(played.agents, played.opponents, _tables.means(played), title), title))
    _write(path, "Tournament", parts)


def write_audit(path: Path, agent: str, names: Sequence[str], found: Sequence[Finding], worst: Finding) -> None:
    rated = [(name, each) for name, each in zip(names, found) if each.of_aps is not None]
    fractions = {name: [float(each.of_aps or 0)] for name, each in rated}
    promises = {name: float((each.promise or 0) / each.aps.upper) for name, each in rated}
    parts: list[Table | Picture | str] = [_tables.findings(names, found)]
    if rated:
        parts.append(Picture(figures.spread(fractions, promises, "The worst found in each seat"), "Worst cases"))
    parts += [
        _tables.rounds(worst.record)._replace(caption=f"The worst play ({names[found.index(worst)]})."),
        Picture(figures.budgets(worst.record.game), "Both budgets after each round of the worst play"),
    ]
    _write(path, f"Audit of {agent}", parts)


def write_run(run: Run) -> None:
    """Write curve.png and report.html into the run folder."""
    settings, learner = run.settings, agents.make(run)
    _storage.write(run.path / "curve.png", curve := figures.curve(run.log, settings.role))
    parts: list[Table | Picture | str] = [f"Made by: {settings.command()}", Picture(curve, "The learning curve")]
    if settings.role == "league":
        table = json.loads(_storage.read(run.path / "payoffs.json"))
        grid = figures.matrix(table["bidders"], table["opponents"], table["payoffs"], "Duels: mean fraction of the APS")
        parts.append(Picture(grid, "The league's payoff matrix"))
    record = agents.record(example("estate"), ["tps", learner, "tps"])
    parts += [
        _tables.rounds(record)._replace(
            caption="A sample game on the estate, with this policy as Ben and tps as the others."
        ),
        Picture(figures.budgets(record.game), "The budgets after each round of the sample game"),
    ]
    _write(run.path / "report.html", f"Training run: {settings.role}", parts)


def _write(path: Path, title: str, parts: Sequence[Table | Picture | str]) -> None:
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style><h1>{escape(title)}</h1>"
    )
    _storage.write(path, "\n".join([head, *map(_html, parts), "</html>\n"]))


def _html(part: Table | Picture | str) -> str:
    if isinstance(part, str):
        return f"<p>{escape(part)}</p>"
    if isinstance(part, Picture):
        return f'<img alt="{escape(part.alt)}" src="data:image/png;base64,{base64.b64encode(part.png).decode()}">'

    def row(tag: str, cells: Sequence[str]) -> str:
        kinds = (' class="words"' * (column in part.words) for column in range(len(cells)))
        return "<tr>" + "".join(f"<{tag}{kind}>{escape(cell)}</{tag}>" for kind, cell in zip(kinds, cells)) + "</tr>"

    rows = row("th", part.header) + "".join(row("td", cells) for cells in part.rows)
    return f"<div><table>{rows}</table></div>{_html(part.caption)}"
