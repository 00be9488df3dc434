"""The AnyPrice share of an additive valuation, for goods, chores and mixed manna (def:APSmixed)."""

from fractions import Fraction
from functools import lru_cache
from typing import overload

from bidding_env._exact import Exact, Number, Values, entitlement, exact, integers, plain, show, valuation
from bidding_env.shares._bounds import Bounds, Clock, TooHardError
from bidding_env.shares._certificate import Certificate


@overload
def aps(values: Values, b: Number) -> Exact: ...
@overload
def aps(values: Values, b: Number, *, tolerance: Number | None = ..., time_limit: float | None = ...) -> Bounds: ...
def aps(
    values: Values, b: Number, *, tolerance: Number | None = None, time_limit: float | None = None
) -> Exact | Bounds:
    """The value that she can afford with budget b, however the items are priced with a total of 1.

    With `tolerance` or `time_limit` the result is certified `Bounds`; see `aps_certificate`.
    """
    if tolerance is None and time_limit is None:
        return _remembered(valuation(values, goods=False), entitlement(b))
    cert = aps_certificate(values, b, tolerance=tolerance, time_limit=time_limit)
    return Bounds(cert.value, cert.upper)


@lru_cache(maxsize=4096)
def _remembered(values: tuple[Exact, ...], b: Fraction) -> Exact:
    return aps_certificate(values, b).value


def aps_certificate(
    values: Values, b: Number, *, tolerance: Number | None = None, time_limit: float | None = None
) -> Certificate:
    """The APS with its proof from both sides.

    By default it is exact, or raises `TooHardError` within a minute. `tolerance=0.01` accepts bounds that differ
    by 1% of the larger in size. `time_limit`, in seconds, accepts the best bounds found by then.
    """
    from bidding_env.shares._search import Search  # Here, so that importing the package loads no compiler.

    row, part, clock = valuation(values, goods=False), entitlement(b), Clock(time_limit)
    allowed = Fraction(0 if tolerance is None else exact(tolerance, "tolerance"))
    if not 0 <= allowed < 1:
        raise ValueError(f"tolerance is a part of the share, from 0 to below 1, not {show(allowed)}")
    items = [item for item, value in enumerate(row) if value]
    if part == 1 or not items:
        return _trivial(row, part)

    # Being spared a chore is a good, of which she is entitled to 1 - b.
    sizes, unit = integers([max(row[item], -row[item]) for item in items])
    spared, burden = 1 - part, sum(value for value in row if value < 0)
    search = Search(sizes, [part if row[item] > 0 else spared for item in items])

    def bounds() -> Bounds:
        return Bounds(plain(burden + search.lower * unit), plain(burden + search.upper * unit))

    gap = Fraction(1, 8) if time_limit is not None else allowed
    try:
        while bounds().upper - bounds().lower > allowed * max(bounds().upper, -bounds().lower):
            search.narrow(gap, clock)
            gap /= 4
    except TooHardError as error:
        if time_limit is None:
            remedy = "a larger tolerance=" if allowed else "tolerance=0.01 (--tolerance 0.01)"
            raise TooHardError(
                f"the APS lies in {bounds()}, and narrowing that would take too long: {error}; "
                f"pass {remedy} for a certified interval"
            ) from None

    total, prices = sum(search.prices), [Fraction(0)] * len(row)
    for item, price in zip(items, search.prices):
        prices[item] = Fraction(price if row[item] > 0 else -price, total)
    bundles = [(tuple(items[k] for k in bundle), weight) for bundle, weight in search.packing.items()]
    if burden:
        bundles = _with_chores(row, part, bundles)
    return Certificate(bounds().lower, tuple(bundles), tuple(prices), bounds().upper, plain(search.unit * unit))


def _trivial(values: tuple[Exact, ...], b: Fraction) -> Certificate:
    """She owns everything, or values nothing."""
    everything, total = tuple(range(len(values))), plain(sum(values))
    chores = sum(value < 0 for value in values)
    prices = tuple(Fraction(-(value < 0), chores) if chores else Fraction(1, len(values)) for value in values)
    return Certificate(total, ((everything if b == 1 else (), Fraction(1)),), prices, total)


def _with_chores(
    values: tuple[Exact, ...], b: Fraction, packing: list[tuple[tuple[int, ...], Fraction]]
) -> list[tuple[tuple[int, ...], Fraction]]:
    """Top every item up to exactly its weight, and turn each "spared this chore" back into its absence."""
    parts = [(set(bundle), weight) for bundle, weight in packing]
    for item, value in enumerate(values):
        short = (1 - b if value < 0 else b) - sum(weight for bundle, weight in parts if item in bundle)
        for k, (bundle, weight) in enumerate(parts[:]):
            if short and item not in bundle:
                if weight > short:
                    parts.append((bundle, weight - short))
                parts[k] = (bundle | {item}, min(weight, short))
                short -= min(weight, short)
    chores = {item for item, value in enumerate(values) if value < 0}
    return [(tuple(sorted(bundle ^ chores)), weight) for bundle, weight in parts]
