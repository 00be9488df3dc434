"""Learned agents: our policies, which NumPy runs, and other people's models."""

from agents.learned._arrays import read_arrays, write_arrays
from agents.learned._network import MenuNetwork, Network
from agents.learned._policy import SHIPPED, LearnedAdversary, LearnedBidder, MenuBidder, load_agent
from agents.learned.wrapped import WrappedModel, load_sb3, wrap
from bidding_env.batch import ROLES

__all__ = [
    "ROLES",
    "SHIPPED",
    "LearnedAdversary",
    "LearnedBidder",
    "MenuBidder",
    "MenuNetwork",
    "Network",
    "WrappedModel",
    "load_agent",
    "load_sb3",
    "read_arrays",
    "wrap",
    "write_arrays",
]
