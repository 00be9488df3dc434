"""From a grid of cells to an instance: who the people are, what the items are, and what is neither."""

from bidding_env.files.layout._steps import check_preview, interpret

__all__ = ["check_preview", "interpret"]
