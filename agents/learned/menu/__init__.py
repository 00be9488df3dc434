"""The menu encoding, which `expert` plays by: she reads the rivals' past bids, and picks a bid from a short list.

The best bid is often just above a rival's. A Gaussian over prices cannot hit that, and a choice among named prices can.
"""

from agents.learned.menu._choices import BIDS, TAKES, Anchor, Bid
from agents.learned.menu._encoding import MenuEncoding, play
from agents.learned.menu._features import FEATURES
from agents.learned.menu._seat import NO_RIVAL, contrast, fair_price, two_richest_rivals

__all__ = [
    "BIDS",
    "FEATURES",
    "NO_RIVAL",
    "TAKES",
    "Anchor",
    "Bid",
    "MenuEncoding",
    "contrast",
    "fair_price",
    "play",
    "two_richest_rivals",
]
