"""What the page shows, with every number already worded: the page does no arithmetic on the game."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import agents
from agents._play import bare_reason, reason
from bidding_app._classroom import limits
from bidding_app._match import GUARANTEE, Match
from bidding_env import Instance, Record, View, shares
from bidding_env._exact import Exact, exact, integers, show
from bidding_env.game import Round
from bidding_env.instance._cells import numeral
from bidding_env.shares._knapsack import shop

Data = dict[str, Any]


def table(instance: Instance) -> Data:
    """The form that the page edits and sends back."""
    return {
        "agents": instance.agent_names,
        "items": instance.item_names,
        "entitlements": list(map(str, integers(instance.entitlements)[0])),
        "values": [list(map(numeral, row)) for row in instance.values],
    }


def position(match: Match, duel: bool) -> Data:
    """In a duel the person is the adversary, and the values and goal shown are those of his target."""
    game, her = match.game, View(match.game, 0 if duel else match.seat)
    instance, aps = game.instance, match.aps(her.seat)
    owners = {item: seat for seat, bundle in enumerate(game.bundles) for item in bundle}
    played = [*game.history, *filter(None, [game.pending])]
    scene: Data = {
        "seat": match.seat,
        "round": len(game.history) + 1,
        "agents": [
            {"name": name, "player": player, "budget": show(budget), "part": float(budget / max(instance.entitlements))}
            for name, player, budget in zip(instance.agent_names, match.names, game.budgets)
        ],
        "items": [
            {"id": k, "name": instance.item_names[k], "value": show(her.values[k]), "owner": owners.get(k)}
            for k in instance.rankings[her.seat]
        ],
        "goal": _standing(her.won, aps, GUARANTEE * aps),
        "rounds": [_round(instance, each, why) for each, why in zip(played, match.reasons)],
        "choose": game.pending and {"price": show(game.pending.price), "most": match.view.affordable},
    }
    if duel and not game.over and not game.pending:
        bid = match.players[0].bid(her)
        why = reason(match.players[0], game, 0, match.seed, {0: bid})
        scene["her_bid"] = {"text": show(bid), "why": why, "can_match": bid <= match.view.budget}
    if game.over:
        seats = [her.seat] if duel else range(instance.n_agents)
        scene["results"] = [{"seat": k, **_standing(game.value(k), match.aps(k), match.guarantee(k))} for k in seats]
        scene["verdict"] = _outcome(her.won, aps) if duel else match.verdict()
    return scene


def hints(match: Match) -> Data:
    advice = [] if match.game.pending else match.hints()
    return {"safe": match.safe_range(), "advice": [{"name": n, "bid": show(bid), "why": why} for n, bid, why in advice]}


def solution(match: Match) -> Data:
    """The audit's best line against the target of a duel."""
    her, aps = View(match.game, 0), match.aps(0)
    audit = agents.worst_case(
        match.players[0], her.values, her.entitlement, budget=limits.AUDIT_BUDGET, item_names=her.item_names
    )
    record: Record = audit.record
    limit = "No line that matches her bids does better." if audit.exact else "The search was cut short."
    return {
        "verdict": f"{_outcome(audit.value, aps)} {limit}",
        "rounds": [_round(record.game.instance, each, why) for each, why in zip(record.game.history, record.reasons)],
    }


def shopping(instance: Instance, seat: int, tags: Sequence[str]) -> Data:
    """Her best affordable bundle, once the price tags are scaled to sum to 1."""
    values, b, names = instance.values[seat], instance.entitlements[seat], instance.item_names
    if len(tags) != len(values):
        raise ValueError(f"there are {len(tags)} prices for {len(values)} items")
    weights = [exact(tag, f"the price of {name}") for tag, name in zip(tags, names)]
    if min(weights) < 0 or not (total := sum(weights)):
        raise ValueError("prices must be 0 or more, and not all 0")
    prices = [Fraction(weight, total) for weight in weights]
    (sizes, _), ((*costs, budget), _) = integers(values), integers([*prices, b])
    best = shop(sizes, costs, budget, sum(sizes) + 1)[0]
    bundle = [item for item in shop(sizes, costs, budget, best)[1][0] if values[item]] if best else []
    value = instance.value(seat, bundle)
    held = value == limits.solve(instance, [seat])[0].value
    return {
        "budget": show(b),
        "items": [
            {"name": name, "value": show(values[k]), "price": show(prices[k]), "chosen": k in bundle}
            for k, name in enumerate(names)
        ],
        "value": show(value),
        "cost": show(sum(prices[item] for item in bundle)),
        "verdict": "No prices hold her lower: this is her APS." if held else "Some prices hold her lower.",
    }


def proof(instance: Instance, seat: int) -> Data:
    [cert] = limits.solve(instance, [seat])
    values, b = instance.values[seat], instance.entitlements[seat]
    loads = (sum(weight for bundle, weight in cert.bundles if item in bundle) for item in range(instance.n_items))
    return {
        "aps": show(cert.value),
        "tags": list(map(str, integers(_rounded(values, b, cert))[0])),
        "bundles": [
            {"items": bundle, "weight": show(weight), "value": show(instance.value(seat, bundle))}
            for bundle, weight in cert.bundles
        ],
        "loads": list(map(show, loads)),
    }


def _rounded(values: Sequence[Exact], b: Fraction, cert: shares.Certificate) -> Sequence[Exact]:
    """Small whole prices that hold her to the APS as well, if rounding finds any."""
    (sizes, unit), top = integers(values), max(cert.prices)
    for scale in (*range(1, 21), 50, 100, 1000):
        tags = [round(price / top * scale) for price in cert.prices]
        if shop(sizes, tags, int(b * sum(tags)), goal := int(cert.value / unit) + 1)[0] < goal:
            return tags
    return cert.prices


def _standing(value: Exact, aps: Exact, guarantee: Exact | None) -> Data:
    end = max(value, Fraction(5, 4) * aps) or 1
    return {
        "value": show(value),
        "aps": show(aps),
        "guarantee": None if guarantee is None else show(guarantee),
        "percent": f"{100 * value // aps}%" if aps else "–",
        "marks": [float(Fraction(mark or 0) / end) for mark in (value, guarantee, aps)],
    }


def _round(instance: Instance, played: Round, reasons: Sequence[str]) -> Data:
    bids = [{"bid": show(bid), "why": why * (why != bare_reason(bid))} for bid, why in zip(played.bids, reasons)]
    taken, tie = [instance.item_names[item] for item in played.items], played.bids.count(played.price) > 1
    return {"bids": bids, "winner": played.winner, "items": taken, "tie": tie}


def _outcome(value: Exact, aps: Exact) -> str:
    side = "below" if value < GUARANTEE * aps else "not below"
    return f"She ends with {show(value)}, which is {side} 3/5 of her APS of {show(aps)}."
