"""Showing a position: as text, as an image, and in a window."""

import warnings
from typing import Any

from bidding_env.envs._picture import as_image
from bidding_env.exact import one_of, show
from bidding_env.game import Game
from bidding_env.instance import named_items

RENDER_MODES = ["ansi", "rgb_array", "human"]
METADATA: dict[str, Any] = {
    "name": "bidding_v0",
    "render_modes": RENDER_MODES,
    "render_fps": 2,
    "is_parallelizable": False,  # The winner takes a second turn in each round, which `aec_to_parallel` cannot map.
}


def headline(game: Game) -> str:
    number = len(game.history) + 1
    if game.over:
        return "The game is over"
    if game.pending:
        winner = game.instance.agent_names[game.pending.winner]
        return f"Round {number}: {winner} selects at {show(game.pending.price)}"
    return f"Round {number}: everyone bids"


def as_text(game: Game) -> str:
    instance = game.instance
    lines = [headline(game)]
    width = max(map(len, instance.agent_names))
    for seat, name in enumerate(instance.agent_names):
        budget = show(game.budgets[seat])
        value = show(game.value(seat))
        bundle = named_items(instance.item_names, game.bundles[seat])
        lines.append(f"{name:{width}}  budget {budget:>8}  value {value:>6}  holds {bundle}")
    lines.append(f"Remaining: {named_items(instance.item_names, game.remaining)}")
    return "\n".join(lines)


class Screen:
    """Shows positions in one of the `RENDER_MODES`, or in none."""

    def __init__(self, mode: str | None) -> None:
        one_of(mode, "render_mode", [None, *RENDER_MODES])
        self.mode = mode
        self._window: str | None = None  # The title of a figure, which unlike the figure can be pickled.

    def render(self, game: Game) -> Any:
        """What an env's `render` returns."""
        if self.mode == "ansi":
            return as_text(game)
        if self.mode == "rgb_array":
            return as_image(game, headline(game))
        if self.mode is None:
            warnings.warn("render() needs an env made with render_mode=", stacklevel=4)
        self.update(game)
        return None

    def update(self, game: Game) -> None:
        """In human mode, show the position in a window, or as text where there is no display."""
        if self.mode != "human":
            return
        from matplotlib import pyplot

        if self._window is None:
            self._window = f"The bidding game ({id(self):x})"
        figure = pyplot.figure(self._window, clear=True, layout="tight")
        has_display = figure.canvas.required_interactive_framework is not None
        if not has_display:
            print(as_text(game), end="\n\n")
            return
        axes = figure.add_subplot()
        axes.imshow(as_image(game, headline(game)))
        axes.set_axis_off()
        pyplot.pause(1 / METADATA["render_fps"])

    def close(self) -> None:
        if self._window:
            from matplotlib import pyplot

            pyplot.close(self._window)
