"""The strategies' own rules, compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numba.extending import overload, register_jitable

from agents.strategies import aps, aps_8_15, max_value, naive, ranked_item, tps
from agents.strategies._rule import Situation, at_least
from bidding_env._kernel import kernel
from bidding_env.batch import CLOSE, Batch

RULES = [tps.rule, aps.rule, aps_8_15.rule, max_value.rule, naive.rule, ranked_item.rule]
for function in (*RULES, aps.price):
    register_jitable(error_model="numpy")(function)  # type: ignore[type-var]


@overload(at_least, strict=False)
def _at_least(a: Any, b: Any) -> Callable[..., bool]:
    return lambda a, b: a >= b * (1 - CLOSE)


def _compile() -> Callable[..., int]:
    # Numba's cache watches this file alone, but is keyed on closures too: so an edited rule is compiled afresh.
    sources = sorted(Path(tps.__file__).parent.glob("*.py"))
    edition = int(hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12], 16)

    @kernel
    def follow(
        batch: Batch, games: np.ndarray, seats: np.ndarray, counts: np.ndarray, rules: np.ndarray, shares: np.ndarray
    ) -> int:
        """Write the moves, or return 0 at the first seat whose share is not yet known."""
        ranked, budgets, prizes = batch.ranked, batch.budgets, batch.prizes
        for game, seat in zip(games, seats):
            k, n_left, left, money = batch.dealt[game], batch.left[game], 0.0, 0.0
            if np.isnan(shares[k, seat]):
                return 0
            for rank in range(n_left):
                left += ranked[game, seat, rank]
            for other in range(budgets.shape[1]):
                money += budgets[game, other]
            s = Situation(
                ranked[game, seat, 0],
                ranked[game, seat, 1] if n_left > 1 else 0.0,
                left,
                batch.won[game, seat],
                prizes[game, seat, 0],
                prizes[game, seat, 1],
                budgets[game, seat],
                money,
                batch.deck.entitlements[k, seat],
                shares[k, seat],
            )
            if rules[k, seat] == 0:
                decision = tps.rule(s)
            elif rules[k, seat] == 1:
                decision = aps.rule(s)
            elif rules[k, seat] == 2:
                decision = aps_8_15.rule(s)
            elif rules[k, seat] == 3:
                decision = max_value.rule(s)
            elif rules[k, seat] == 4:
                decision = naive.rule(s)
            else:
                decision = ranked_item.rule(s)
            batch.bids[game, seat], counts[game, seat] = decision.bid, decision.takes
        return edition

    return follow


follow = _compile()
