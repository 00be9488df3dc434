"""Allocations, and checks of their fairness. `agents.allocate` makes one by any method."""

from bidding_env.allocation._allocation import Allocation, Optimality
from bidding_env.allocation._allocation import Bundles as Bundles
from bidding_env.allocation._allocation import read_bundles as read_bundles
from bidding_env.allocation._best import best as best
from bidding_env.allocation._best import prepare_best as prepare_best
from bidding_env.allocation._chores import chores as chores
from bidding_env.allocation._envy import Verdict
from bidding_env.allocation._equilibrium import check_equilibrium
from bidding_env.allocation._fairness import Fairness, check
from bidding_env.allocation._fairness import judge as judge
from bidding_env.allocation._greedy_efx import greedy_efx as greedy_efx
from bidding_env.allocation._nash import nash as nash
from bidding_env.allocation._picking import picking as picking
from bidding_env.allocation._seat_shares import LABELS as LABELS
from bidding_env.allocation._seat_shares import SeatShares as SeatShares
from bidding_env.allocation._seat_shares import ShareFinder as ShareFinder
from bidding_env.allocation._two_agents import two_agents as two_agents

__all__ = ["Allocation", "Fairness", "Optimality", "Verdict", "check", "check_equilibrium"]
