"""Every set of compact features: its range, its secrets, and its agreement with the exact game."""

import copy

import numpy as np
import pytest
from support import ROOT

import agents
from agents.batch import NOBODY, SeatedGames
from bidding_env import Game, Instance, View, generate
from bidding_env.batch import FEATURE_SETS, CompactEncoding, CompactView, Rows, Ties, feature_names

INSTANCES = [
    *(generate(3, 12, entitlements="random", seed=seed) for seed in range(4)),
    generate(2, 5, "identical", seed=0),
    generate(6, 30, "correlated", "random", seed=0),
    Instance([[3, 1, 2]], [1]),
    Instance([[5], [7]], [1, 2]),
    Instance([[0, 0, 0], [1, 0, 0], [10**9, 1, 1]], [1, 1000, 1]),
]
PLAYERS = ["tps", "naive", "max-value"]

each_set = pytest.mark.parametrize("features", [[], *([name] for name in FEATURE_SETS)], ids=str)
private_and_public = pytest.mark.parametrize("public", [False, True], ids=["private", "public"])


def positions(players, public):
    """The batch before each auction, with everyone's sealed bid in it, and once more when all games are over."""
    n_agents = np.array([instance.n_agents for instance in INSTANCES])
    seats = np.arange(n_agents.max())
    seated = np.where(seats < n_agents[:, None], seats % len(players), NOBODY)
    unknown_aps = np.full(seated.shape, np.nan)
    table = SeatedGames(INSTANCES, unknown_aps, list(map(agents.make, players)), len(INSTANCES), public, history=True)
    table.seed(0)
    every_game = np.arange(len(INSTANCES))
    table.start(every_game, every_game, seated, np.full(len(INSTANCES), Ties.LAST.value))
    while table.games.n_left.any():
        table.ask_sealed_bids()
        yield table.games
        table.settle()
    yield table.games


def rows_of(seat):
    games = np.flatnonzero([seat < instance.n_agents for instance in INSTANCES])
    return Rows(games, np.full_like(games, seat))


def with_other_secrets(games, seat, public):
    """A copy that differs in all that this seat may not know."""
    rng = np.random.default_rng(0)
    games = copy.deepcopy(games)
    games.bids[...] = rng.random(games.bids.shape) * games.budgets
    games.counts[...] += 1
    games.chosen[...] = ~games.chosen
    if public:
        return games

    pool = games.instances
    others = np.arange(games.bids.shape[1]) != seat
    values = (games.ranked_values, games.value_left, games.won, games.first_prize, games.second_prize)
    for secret in (pool.values, pool.value_units, *values):
        secret[:, others] = rng.uniform(1, 500, secret[:, others].shape)
    for ranking in (pool.rankings, games.ranked_items):
        ranking[:, others] = np.roll(ranking[:, others], 1, axis=2)
    return games


def leaks(features, public):
    encoding = CompactEncoding(features)
    for games in positions(PLAYERS, public):
        for seat in range(3):
            seen = encoding.observe(games, rows_of(seat))
            if not np.array_equal(seen, encoding.observe(with_other_secrets(games, seat, public), rows_of(seat))):
                return True
    return False


@each_set
@private_and_public
@pytest.mark.parametrize("players", [PLAYERS, ["random"]], ids=["rules", "random"])
def test_each_feature_lies_between_0_and_1(features, public, players):
    encoding = CompactEncoding(features)
    for games in positions(players, public):
        for seat in range(6):
            observations = encoding.observe(games, rows_of(seat))
            assert observations.min() >= 0 and observations.max() <= 1


@each_set
@private_and_public
def test_no_feature_shows_a_sealed_bid_or_a_private_value(features, public):
    assert not leaks(features, public)


@pytest.mark.parametrize("secret", ["bids", "won", "value_left"])
def test_a_leak_would_be_found(secret, monkeypatch):
    def describe(games, rows, out, first):
        out[:, first] = getattr(games, secret)[rows.game, 1]

    monkeypatch.setitem(FEATURE_SETS, "leaky", FEATURE_SETS["rivals"]._replace(names=("secret",), describe=describe))
    assert leaks(["leaky"], public=False)


@each_set
@private_and_public
def test_a_batch_shows_what_an_exact_view_shows(features, public):
    encoding = CompactEncoding(features)
    played = [agents.play(instance, (PLAYERS * 2)[: instance.n_agents], ties="last") for instance in INSTANCES]
    lines = [list(game.positions()) for game in played]
    for n_rounds, games in enumerate(positions(PLAYERS, public)):
        for seat in range(2):
            rows = rows_of(seat)
            for game, observation in zip(rows.game, encoding.observe(games, rows)):
                if n_rounds < len(lines[game]):
                    view = View(lines[game][n_rounds], seat, public=public)
                    assert observation == pytest.approx(CompactView(view).features(features=features), abs=1e-5)


@pytest.mark.parametrize("name", FEATURE_SETS)
def test_a_set_says_whether_it_needs_the_history(name):
    encoding = CompactEncoding([name])
    reads_history = False
    for games in positions(["random"], public=True):
        observations = encoding.observe(games, rows_of(0))
        forgetful = copy.deepcopy(games)
        for past in forgetful.history:
            past[...] = 0
        reads_history |= not np.array_equal(observations, encoding.observe(forgetful, rows_of(0)))
    assert reads_history == FEATURE_SETS[name].needs_history


def test_features_worked_out_by_hand():
    # Seat 1 pays 1/10 for item 0. That leaves 5/10, 2/10 and 2/10, so he counts as the first of her rivals.
    instance = Instance([[4, 3, 2, 1], [7, 1, 1, 1], [1, 6, 2, 1]], [5, 3, 2])
    game = Game.start(instance).auction(["1/20", "1/10", 0]).select([0])
    sets = ["rivals", "public"]
    seen = dict(zip(feature_names(sets), CompactView(View(game, 0, public=True)).features(features=sets), strict=True))
    wanted = {
        "part_of_money": 5 / 9,
        "rival_1_entitlement": 0.3,
        "rival_1_part_of_budget_kept": 2 / 3,
        "rival_1_part_of_items_taken": 1 / 4,
        "rival_1_part_of_her_value_taken": 4 / 10,
        "rival_1_last_bid_as_part_of_budget": 1 / 3,
        "rival_1_last_bid_against_average_price": 0.1 / (0.1 + 1 / 4),
        "rival_1_last_bid_against_her_fair_price": 0.1 / (0.1 + 4 / 10),
        "rival_1_mean_bid_as_part_of_price": 1,
        "rival_2_mean_bid_as_part_of_price": 0,
        "rival_3_entitlement": 0,
        "item_1_rivals_fair_price_against_hers": 0.2 / (0.2 + 0.45),
        "item_1_money_of_rivals_who_want_it_most": 4 / 9,
        "rival_2_best_as_part_of_value_left": 6 / 9,
        "rival_2_her_value_for_his_best": 1,
    }
    assert {name: seen[name] for name in wanted} == pytest.approx(wanted)


def test_every_feature_has_a_name_of_its_own():
    names = feature_names(list(FEATURE_SETS))
    assert len(set(names)) == len(names)


@pytest.mark.parametrize("name", FEATURE_SETS)
def test_the_manual_lists_the_set(name):
    row = f'| `"{name}"` | {len(FEATURE_SETS[name].names)} |'
    assert row in (ROOT / "docs" / "vector.md").read_text("utf-8"), f"add {row} to the table in docs/vector.md"
