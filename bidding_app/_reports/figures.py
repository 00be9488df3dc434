"""The pictures. None of them uses pyplot, so they need no display and leave its state alone."""

import io
import warnings
from collections.abc import Callable, Mapping, Sequence
from itertools import compress
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, MaxNLocator

from bidding_env import Game
from bidding_env.envs._render import COLOURS

_STYLE: Any = {
    "text.parse_math": False,  # A name with dollar signs stays text.
    "text.usetex": False,
    "font.size": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.prop_cycle": f"cycler(color={COLOURS})",
    "legend.frameon": False,
}


def _png(height: float, title: str, draw: Callable[[Axes], None]) -> bytes:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The tables beside a picture show every name.
        figure, content = Figure((8.5, min(height, 40)), layout="constrained"), io.BytesIO()
        draw(figure.add_subplot(title=title))
        figure.savefig(content, format="png", dpi=130)
    return content.getvalue()


def _short(name: str) -> str:
    return name if len(name) <= 24 else "…" + name[-23:]


def spread(fractions: Mapping[str, Sequence[float]], promises: Mapping[str, float], title: str) -> bytes:
    """A dot for each game, the median, and the least part of the APS that the agent promised in any game."""

    def draw(axes: Axes) -> None:
        every = np.concatenate([[1.0], *map(np.asarray, fractions.values())])
        edge, rng = max(1.2, min(every.max(), 1.5 * np.percentile(every, 95))), np.random.default_rng(0)
        for row, (name, values) in enumerate(fractions.items()):
            dots = np.minimum(edge, values)
            heights = row + rng.uniform(-0.22, 0.22, len(dots)) * (len(dots) > 1)
            axes.scatter(
                dots,
                heights,
                14 if len(dots) > 9 else 50,
                COLOURS[0],
                alpha=max(0.3, 1 / max(1, len(dots)) ** 0.3),
                lw=0,
            )
            if len(dots) > 2:
                axes.plot([np.median(dots)] * 2, [row - 0.32, row + 0.32], "black", lw=2)
            if promises.get(name):
                axes.plot(promises[name], row, ">", color=COLOURS[1], markersize=9)
        axes.axvline(0.6, color=COLOURS[1], ls="--", lw=1)
        axes.axvline(1, color="#999999", lw=1)
        axes.set_yticks(range(len(fractions)), list(map(_short, fractions)))
        beyond = f" (those above {edge:.1f} are drawn there)" * bool(every.max() > edge)
        axes.set(
            ylim=(len(fractions) - 0.5, -0.5), xlim=(-0.02 * edge, 1.03 * edge), xlabel=f"fraction of the APS{beyond}"
        )
        keys = [
            Line2D([], [], color=COLOURS[1], ls="--", lw=1, label="3/5 of the APS"),
            Line2D([], [], color=COLOURS[1], marker=">", ls="", label="her lowest guarantee"),
            Line2D([], [], color="black", marker="|", ls="", markersize=12, mew=2, label="median"),
        ]
        used = True, any(promises.values()), any(len(values) > 2 for values in fractions.values())
        axes.figure.legend(handles=list(compress(keys, used)), loc="outside lower center", ncols=3)

    return _png(1.7 + 0.45 * len(fractions), title, draw)


def matrix(rows: Sequence[str], columns: Sequence[str], cells: Sequence[Sequence[float | None]], title: str) -> bytes:
    def draw(axes: Axes) -> None:
        values = np.array(cells, float)
        top = np.nan_to_num(values).max() or 1
        axes.imshow(values, cmap="Blues", aspect="auto", vmin=0, vmax=top)
        for (row, column), value in np.ndenumerate(values) if len(columns) <= 16 else ():
            ink = "white" if value > 0.6 * top else "black"
            axes.text(column, row, "–" if np.isnan(value) else f"{value:.2f}", ha="center", va="center", color=ink)
        axes.set_yticks(range(len(rows)), list(map(_short, rows)))
        axes.set_xticks(range(len(columns)), list(map(_short, columns)), rotation=30, ha="right")
        axes.set_xlabel("opponent")

    return _png(1.9 + 0.45 * len(rows), title, draw)


def curve(log: Sequence[Mapping[str, float]], role: str) -> bytes:
    def column(name: str) -> list[float]:
        return [row[name] for row in log]

    def draw(axes: Axes) -> None:
        axes.grid(axis="y", color="#e4e4e4")
        if role == "league":
            axes.plot(column("generation"), column("worst_case"), "o-", label="the league's bidder")
            axes.plot(column("generation"), column("tps_worst_case"), "_--", label="tps")
            axes.set(xlabel="generation", ylabel="mean part of the game's value")
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
            axes.legend()
            return
        axes.plot(column("steps"), column("median"), marker="." if len(log) < 40 else "")
        whose = "her" if role == "bidder" else "the target's"
        axes.set(xlabel="steps", ylabel=f"{whose} median fraction of the APS")
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))

    return _png(
        4, "Audited worst case by generation" if role == "league" else "Learning curve, in training games", draw
    )


def budgets(game: Game) -> bytes:
    def draw(axes: Axes) -> None:
        lines = axes.plot([list(map(float, each.budgets)) for each in game.positions()], marker="o")
        axes.legend(lines[:8], list(map(_short, game.instance.agent_names[:8])))
        axes.set(xlabel="rounds played", ylabel="budget", ylim=(-0.02, None))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))

    return _png(3.6, "Budgets round by round", draw)
