"""Is there a division that gives each agent the value that she demands? Either answer is exact.

The search is branch and price. HiGHS solves two linear programs in floats, which only suggest weights, prices and
branches. A branch is closed by an inequality in whole numbers, and a division counts once its values are added up.
"""

from bidding_env.allocation.demands._search import meet
from bidding_env.allocation.demands._shopping import prepare

__all__ = ["meet", "prepare"]
