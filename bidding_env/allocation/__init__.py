"""Allocations, and checks of their fairness. `agents.allocate` makes one by any method."""

from bidding_env.allocation._allocation import Allocation
from bidding_env.allocation._envy import Verdict
from bidding_env.allocation._equilibrium import check_equilibrium
from bidding_env.allocation._fairness import Fairness, check

__all__ = ["Allocation", "Fairness", "Verdict", "check", "check_equilibrium"]
