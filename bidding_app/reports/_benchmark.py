"""The report of a benchmark."""

from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from bidding_app import tables
from bidding_app.console import Table
from bidding_app.reports._drawing import drawing, png, shorten
from bidding_app.reports._page import Code, Heading, Part, Picture, write_page
from bidding_env import storage
from bidding_env.envs import COLOURS
from training import TASKS, Benchmark, Score

_MARKERS = "osD^vPX"  # Seven beside eight colours, so no pair of them comes twice in 56 agents.
_LOWEST_SCORE_DRAWN = -1.5
"""A weak agent is many times the scale's length below the rule, and must not squeeze the scale itself."""
_GREY = "#666666"
_NAMES_IN_A_LEGEND_ROW = 3


def write_benchmark(path: Path, found: Benchmark, picture: Path | None = None) -> None:
    """Write the page, and with `picture` its picture as a file of its own."""
    content = _picture(found)
    if picture:
        storage.write(picture, content)

    parts: list[Part] = [Picture(content, "Each agent's score in each task"), tables.scores(found)]
    if found.exploits:
        parts += [Heading("What a learner gains against her copies"), tables.exploits(found)]
    parts += [Heading("The tasks"), _tasks(found), Heading("Made by"), Code(found.command)]
    write_page(path, "Benchmark", found.conclusion, parts)


def _tasks(found: Benchmark) -> Table:
    rows = []
    for name in found.tasks:
        task = TASKS[name]
        rows.append([name, task.about, str(task.version), f"{task.rule.factor:g}", f"{task.rule.take:g}"])
    caption = (
        "Unless a task says otherwise, 3 agents with entitlements 5:3:2 divide 12 items, and tps fills the other "
        "seats. The tuned rule bids factor times the fair price of her best item, and takes each further item that "
        "costs at most take times its fair price."
    )
    return Table(["task", "what it asks for", "version", "factor", "take"], rows, caption, words=(0, 1))


def _picture(found: Benchmark) -> bytes:
    """A row for each task. Those whose score is a ratio have an axis of their own, below the others."""
    with_ceiling = [task for task in found.tasks if found.score(task).ceiling is not None]
    ratios = [task for task in found.tasks if task not in with_ceiling]
    panels = [tasks for tasks in (with_ceiling, ratios) if tasks]

    row_height = 0.3 + 0.13 * len(found.agents)
    legend_height = 0.3 * np.ceil(len(found.agents) / _NAMES_IN_A_LEGEND_ROW)
    with drawing(height=row_height * len(found.tasks) + 0.9 * len(panels) + legend_height) as figure:
        grid = figure.add_gridspec(len(panels), height_ratios=[len(tasks) for tasks in panels])
        for place, tasks in enumerate(panels):
            axes = figure.add_subplot(grid[place])
            if tasks is with_ceiling:
                _draw_scale(axes, [result for result in found.results if result.task in tasks])
            else:
                _draw_ratio_scale(axes, [result for result in found.results if result.task in tasks])
            _draw_rows(axes, found, tasks)

        keys = [Line2D([], [], linestyle="", **style) for style in _styles(found)]
        names = [shorten(agent) for agent in found.agents]
        figure.legend(keys, names, loc="outside lower center", ncols=_NAMES_IN_A_LEGEND_ROW)
        return png(figure)


def _styles(found: Benchmark) -> list[dict]:
    """Each agent's colour and marker."""
    pairs = zip(found.agents, cycle(COLOURS), cycle(_MARKERS))
    return [{"color": colour, "marker": marker} for _, colour, marker in pairs]


def _draw_scale(axes: Axes, results: Sequence[Score]) -> None:
    lowest = min(0, *(result.low for result in results))
    highest = max(1, *(result.high for result in results))
    axes.set_xlim(max(lowest, _LOWEST_SCORE_DRAWN) - 0.08, highest + 0.08)
    axes.set_xlabel("score, with its 95% interval")
    axes.axvspan(0, 1, color="#eef4f9", zorder=0)
    _mark(axes, 0, "tuned rule")
    _mark(axes, 1, "ceiling")


def _draw_ratio_scale(axes: Axes, results: Sequence[Score]) -> None:
    lowest = min(1, *(result.low for result in results))
    highest = max(1, *(result.high for result in results))
    axes.set_xlim(lowest - 0.05, highest + 0.05)
    axes.set_xlabel("times the tuned rule's mean")
    _mark(axes, 1, "tuned rule")


def _mark(axes: Axes, position: float, label: str) -> None:
    axes.axvline(position, color=_GREY, linewidth=1)
    axes.text(position, 1, label, transform=axes.get_xaxis_transform(), ha="center", va="bottom", color=_GREY)


def _draw_rows(axes: Axes, found: Benchmark, tasks: Sequence[str]) -> None:
    # The agents stand one under another within a task's row, which is 1 high.
    offsets = np.linspace(-0.5, 0.5, len(found.agents) + 2)[1:-1]
    for row, task in enumerate(tasks):
        if row:
            axes.axhline(row - 0.5, color="#dde3e9", linewidth=0.8)
        for agent, offset, style in zip(found.agents, offsets, _styles(found)):
            _draw_score(axes, found.score(task, agent), row + offset, style)
    axes.set_yticks(range(len(tasks)), tasks)
    axes.set_ylim(len(tasks) - 0.5, -0.5)


def _draw_score(axes: Axes, result: Score, height: float, style: dict) -> None:
    left_edge, _ = axes.get_xlim()
    if result.score < left_edge:
        axes.text(left_edge, height, f" ◀ {result.score:.1f}", va="center", fontsize=9, color=style["color"])
        return
    axes.hlines(height, result.low, result.high, color=style["color"], linewidth=1.5)
    axes.plot(result.score, height, markersize=5.5, **style)
