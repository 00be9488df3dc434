"""Drawing a position: as text, as an image, and in a window."""

import warnings
from typing import Any

import numpy as np

from bidding_env._exact import one_of, show
from bidding_env.game import Game

RENDER_MODES = ["ansi", "rgb_array", "human"]
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b07c00", "#56a0d3", "#6f4e9c", "#555555"]
_ROWS, _COLUMNS = 12, 24  # The most agents and items that an image shows.


def headline(game: Game) -> str:
    names = game.instance.agent_names
    if game.pending:
        return f"Round {len(game.history) + 1}: {names[game.pending.winner]} selects at {show(game.pending.price)}"
    return "The game is over" if game.over else f"Round {len(game.history) + 1}: everyone bids"


def as_text(game: Game) -> str:
    instance = game.instance

    def listed(items: tuple[int, ...]) -> str:
        return ", ".join(instance.item_names[item] for item in items) or "nothing"

    width = max(map(len, instance.agent_names))
    rows = (
        f"{name:{width}}  budget {show(game.budgets[seat]):>8}  value {show(game.value(seat)):>6}  "
        f"holds {listed(game.bundles[seat])}"
        for seat, name in enumerate(instance.agent_names)
    )
    return "\n".join([headline(game), *rows, f"Remaining: {listed(game.remaining)}"])


def as_image(game: Game) -> np.ndarray:
    """A row per agent: her budget as a bar, then her values, coloured where she has won the item."""
    import matplotlib
    from PIL import Image, ImageDraw, ImageFont

    instance = game.instance
    n, m = min(instance.n_agents, _ROWS), min(instance.n_items, _COLUMNS)
    image = Image.new("RGB", (max(640, 288 + 64 * m), 96 + 48 * n), "white")
    pen, font = ImageDraw.Draw(image), f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSans.ttf"
    large, small = ImageFont.truetype(font, 18), ImageFont.truetype(font, 12)
    cut = f" (first {n} agents, {m} items)" * ((n, m) != (instance.n_agents, instance.n_items))
    pen.text((16, 14), headline(game) + cut, "black", large)
    pen.text((116, 64), "budget", "#555555", small, "lm")
    for item in range(m):
        pen.text((302 + 64 * item, 64), instance.item_names[item][:9], "#555555", small, "mm")
    for seat in range(n):
        top, colour = 80 + 48 * seat, COLOURS[seat % len(COLOURS)]
        pen.text((16, top + 20), instance.agent_names[seat][:12], colour, small, "lm")
        for amount, fill in ((instance.entitlements[seat], "#e4e4e4"), (game.budgets[seat], colour)):
            if amount:
                pen.rectangle((116, top + 6, 116 + float(140 * amount / max(instance.entitlements)), top + 22), fill)
        pen.text((116, top + 32), show(game.budgets[seat])[:12], "black", small, "lm")
        for item in range(m):
            fill, ink = ("#eef1f4", "black") if item in game.remaining else ("white", "#bbbbbb")
            fill, ink = (colour, "white") if item in game.bundles[seat] else (fill, ink)
            pen.rounded_rectangle((272 + 64 * item, top, 332 + 64 * item, top + 40), 6, fill)
            pen.text((302 + 64 * item, top + 20), f"{float(instance.values[seat][item]):.4g}", ink, small, "mm")
    return np.array(image)


class Screen:
    def __init__(self, mode: str | None) -> None:
        one_of(mode, "render_mode", [None, *RENDER_MODES])
        self.mode = mode
        self._window: str | None = None

    def render(self, game: Game) -> Any:
        if self.mode is None:
            return warnings.warn("render() needs an env made with render_mode=", stacklevel=3)
        if self.mode == "human":
            return self.update(game)
        return as_text(game) if self.mode == "ansi" else as_image(game)

    def update(self, game: Game) -> None:
        """In human mode, show the position in a window, or as text where there is no display."""
        if self.mode != "human":
            return
        from matplotlib import pyplot

        self._window = self._window or f"The bidding game ({id(self):x})"
        figure = pyplot.figure(self._window, clear=True, layout="tight")
        if figure.canvas.required_interactive_framework is None:
            print(as_text(game), end="\n\n")
            return
        axes = figure.add_subplot()
        axes.imshow(as_image(game))
        axes.set_axis_off()
        pyplot.pause(0.5)

    def close(self) -> None:
        if self._window:
            from matplotlib import pyplot

            pyplot.close(self._window)
