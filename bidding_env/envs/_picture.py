"""A position as an image: a row for each agent, with her budget as a bar and then a tile for each item."""

from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from bidding_env.exact import show
from bidding_env.game import Game

COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b07c00", "#56a0d3", "#6f4e9c", "#555555"]
"""A colour for each seat."""

_MAX_AGENTS = 12
_MAX_ITEMS = 24
_GREY = "#555555"

# The layout, in pixels. Both sides of the image are multiples of 16, as video codecs want them.
_MARGIN = 16
_MIN_WIDTH = 640
_LABELS_MIDDLE = 64
_ROWS_TOP = 80
_ROW_STEP = 48
_BAR_LEFT = 116
_BAR_WIDTH = 140
_TILES_LEFT = 272
_TILE_STEP = 64
_TILE_WIDTH = 60
_TILE_HEIGHT = 40


def as_image(game: Game, title: str) -> np.ndarray:
    """uint8 of shape (height, width, 3), which depends only on the numbers of agents and items."""
    from PIL import Image, ImageDraw

    instance = game.instance
    n_agents = min(instance.n_agents, _MAX_AGENTS)
    n_items = min(instance.n_items, _MAX_ITEMS)
    if n_agents < instance.n_agents or n_items < instance.n_items:
        title += f" (first {n_agents} agents, {n_items} items)"
    width = max(_MIN_WIDTH, _TILES_LEFT + _TILE_STEP * n_items + _MARGIN)
    height = _ROWS_TOP + _ROW_STEP * n_agents + _MARGIN
    image = Image.new("RGB", (width, height), "white")
    pen = ImageDraw.Draw(image)

    pen.text((_MARGIN, 14), title, "black", _font(18))
    pen.text((_BAR_LEFT, _LABELS_MIDDLE), "budget", _GREY, _font(12), anchor="lm")
    for item in range(n_items):
        centre = _TILES_LEFT + _TILE_STEP * item + _TILE_WIDTH // 2
        label = instance.item_names[item][:9]
        pen.text((centre, _LABELS_MIDDLE), label, _GREY, _font(12), anchor="mm")
    for seat in range(n_agents):
        _draw_budget(pen, game, seat)
        for item in range(n_items):
            _draw_tile(pen, game, seat, item)
    return np.array(image)


def _draw_budget(pen: Any, game: Game, seat: int) -> None:
    """Her name, and her budget in her colour over her entitlement in grey."""
    instance = game.instance
    top = _ROWS_TOP + _ROW_STEP * seat

    def bar(money: Fraction, colour: str) -> None:
        if money:
            length = float(_BAR_WIDTH * money / max(instance.entitlements))
            pen.rectangle((_BAR_LEFT, top + 6, _BAR_LEFT + length, top + 22), colour)

    name = instance.agent_names[seat][:12]
    middle = top + _TILE_HEIGHT // 2
    pen.text((_MARGIN, middle), name, _colour(seat), _font(12), anchor="lm")
    bar(instance.entitlements[seat], "#e4e4e4")
    bar(game.budgets[seat], _colour(seat))
    amount = show(game.budgets[seat])[:12]
    pen.text((_BAR_LEFT, top + 32), amount, "black", _font(12), anchor="lm")


def _draw_tile(pen: Any, game: Game, seat: int, item: int) -> None:
    """Her value for an item: in her colour if she has won it, and faint if another has."""
    if item in game.bundles[seat]:
        fill = _colour(seat)
        ink = "white"
    elif item in game.remaining:
        fill = "#eef1f4"
        ink = "black"
    else:
        fill = "white"
        ink = "#bbbbbb"
    left = _TILES_LEFT + _TILE_STEP * item
    top = _ROWS_TOP + _ROW_STEP * seat
    pen.rounded_rectangle((left, top, left + _TILE_WIDTH, top + _TILE_HEIGHT), radius=6, fill=fill)
    value = float(game.instance.values[seat][item])
    centre = (left + _TILE_WIDTH // 2, top + _TILE_HEIGHT // 2)
    pen.text(centre, f"{value:.4g}", ink, _font(12), anchor="mm")


def _colour(seat: int) -> str:
    return COLOURS[seat % len(COLOURS)]


@cache
def _font(size: int) -> Any:
    """Matplotlib's own font, which has the sign ≈ and is the same on every machine."""
    import matplotlib
    from PIL import ImageFont

    return ImageFont.truetype(f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSans.ttf", size)
