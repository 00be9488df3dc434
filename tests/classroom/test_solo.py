from fractions import Fraction

import brute
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lecture import refused

import agents
from bidding_app.classroom import _guard, limits, tables
from bidding_app.classroom.solo import _jobs
from bidding_app.classroom.solo import _prices as prices
from bidding_app.classroom.solo._games import SoloGames
from bidding_env import Instance, Record, example

ESTATE = tables.form_of(example("estate"))
SETUP = {"table": ESTATE, "opponents": ["tps"]}


@pytest.mark.parametrize("name", agents.NAMES)
def test_following_the_hints_keeps_the_guarantee(client, name):
    game, moves = (
        "/api/games/" + client.post("/api/games", json=SETUP | {"opponents": [name], "seat": 1}).json()["id"],
        [],
    )
    while "results" not in (scene := client.post(game, json={"moves": moves}).json()):
        safe = client.post(game + "/help", json={"moves": moves}).json()["safe"]
        if scene["choose"]:
            free = [item for item in scene["items"] if item["owner"] is None]
            moves.append([item["id"] for item in free if item["name"] in safe] or [free[0]["id"]])
        else:
            moves.append(safe.partition("such as ")[2].partition(",")[0] or "0")
    assert "safe in every round" in scene["verdict"]
    assert Record.from_data(client.post(game + "/record", json={"moves": moves}).json()).game.value(1) >= 162


@given(st.lists(st.integers(0, 9), min_size=8, max_size=8).filter(any))
def test_the_chooser_buys_the_best_that_she_can_afford(tags):
    estate = example("estate")
    affordable = [
        bundle for bundle in brute.subsets(range(8)) if sum(tags[k] for k in bundle) <= Fraction(3, 10) * sum(tags)
    ]
    bought = prices.shopping(estate, 1, list(map(str, tags)))
    assert tuple(k for k, item in enumerate(bought["items"]) if item["chosen"]) in affordable
    assert int(bought["value"]) == max(estate.value(1, bundle) for bundle in affordable)


def test_the_revealed_prices_hold_her_to_the_aps(client):
    for entry in client.get("/api/menu").json()["examples"].values():
        proof = client.post("/api/proof", json=entry).json()
        assert client.post("/api/shop", json=entry | {"tags": proof["tags"]}).json()["value"] == proof["aps"]


@pytest.mark.parametrize("name", ["support:Fixed", "sb3:model.zip", ".", "tps+shield"])
@pytest.mark.parametrize("duel", [False, True])
def test_a_request_names_no_path_or_import(client, name, duel):
    refused(
        client.post("/api/games", json=SETUP | {"opponents": [name], "duel": duel}), 400, "an opponent must be one of"
    )


def test_other_hosts_and_sites_are_refused(client):
    refused(client.get("/", headers={"host": "other.example"}), 403, "Host")
    refused(client.post("/api/games", json=SETUP, headers={"origin": "http://other.example"}), 403, "other sites")
    assert "default-src 'self'" in client.get("/").headers["content-security-policy"]
    _guard.check_sender("192.0.2.7:8000", None, "0.0.0.0")
    with pytest.raises(ValueError, match="Host"):
        _guard.check_sender("other.example:8000", None, "0.0.0.0")


def test_sizes_and_time_are_capped(client, monkeypatch):
    refused(client.post("/api/upload?name=a.csv", content=b"1" * 300_000), 413, "256 KB")
    refused(client.post("/api/upload?name=a.csv", content=iter([b"1"])), 411, "length")
    refused(
        client.post("/api/games", json=SETUP | {"table": tables.form_of(Instance([[1] * 21] * 2))}), 400, "20 items"
    )
    monkeypatch.setattr(limits, "SOLVER_SECONDS", 0)
    refused(client.post("/api/games", json=SETUP), 400, "seconds")


def test_live_games_are_capped_and_expire(client, monkeypatch):
    monkeypatch.setattr(_jobs, "_games", SoloGames())
    monkeypatch.setattr(limits, "MAX_SOLO_GAMES", 1)
    first = client.post("/api/games", json=SETUP).json()["id"]
    refused(client.post("/api/games", json=SETUP), 429, "full")
    monkeypatch.setattr(limits, "IDLE_SECONDS", 0)
    assert client.post("/api/games", json=SETUP).status_code == 200
    refused(client.post(f"/api/games/{first}", json={"moves": []}), 404, "expired")


@pytest.mark.parametrize(
    ("moves", "cause"),
    [(["0.9"], "budget"), (["nan"], "not a number"), ([[0]], "bid first"), (["all", "0"], "items first"), (7, "moves")],
)
def test_bad_moves(client, moves, cause):
    game = client.post("/api/games", json=SETUP).json()["id"]
    refused(client.post(f"/api/games/{game}", json={"moves": moves}), 400, cause)


def test_an_upload_names_no_flag_and_no_agent_0(client):
    content = "name,Piano,Car\nAnn,,5\nBen,1,2\n"
    refusal = client.post("/api/upload?name=a.csv", content=content).json()
    assert "--" not in str(refusal)
    options = refusal["choices"][0]["options"]
    table = client.post("/api/upload", params={"name": "a.csv", **options}, content=content).json()["table"]
    assert table["values"] == [["0", "5"], ["1", "2"]]

    unnamed = client.post("/api/upload?name=a.csv", content="7,5,9\n4,8,2\n")
    assert unnamed.json()["table"]["items"] == ["Item 1", "Item 2", "Item 3"]
    assert "agent_0" not in unnamed.text
