"""Files that each version of a format wrote. They must open in every later release, so never write them again."""

import json
import shutil
from pathlib import Path

import pytest
from support import FIXTURES, needs_torch

import agents
import training
from bidding_env import Instance, Record, example

V1 = FIXTURES / "v1"
V2 = FIXTURES / "v2"
RELEASED = FIXTURES / "released"
"""Its league and its sweep are of version 1 too."""


def assert_is_played_again(record, players):
    again = agents.play(record.game.instance, players, ties="first")
    assert again.bundles == record.game.bundles
    for played, stored in zip(again.history, record.game.history, strict=True):
        assert list(map(float, played.bids)) == pytest.approx(list(map(float, stored.bids)), abs=1e-6)


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_instances(ending):
    assert Instance.load(V1 / f"estate.{ending}") == example("estate")


def test_a_record_and_the_policy_that_played_it():
    record = Record.load(V1 / "record.json")
    assert record.players == ("run", "aps", "tps")
    assert len(record.reasons) == len(record.game.history)
    assert_is_played_again(record, [V1 / "run", "aps", "tps"])


def test_policies_with_further_features_and_with_the_menu():
    assert_is_played_again(Record.load(V2 / "record.json"), [V2 / "self-play", V2 / "preset", "tps"])


@needs_torch
@pytest.mark.filterwarnings("ignore:.*goes on with new games")  # The engine may store its games otherwise by now.
@pytest.mark.parametrize("stored", [V1 / "run", V2 / "self-play", V2 / "preset"], ids=lambda path: path.name)
def test_a_run_resumes(stored):
    run = training.Run(shutil.copytree(stored, "run"))
    before = run.log
    after = training.train(run, resume=True, steps=2 * run.settings.steps).log
    assert after[: len(before)] == before
    assert after[-1]["steps"] == 2 * before[-1]["steps"]


@needs_torch
def test_a_league_that_was_stopped_after_its_first_generation_resumes(bidding):
    run = training.Run(shutil.copytree(RELEASED / "league", "run"))
    before = run.log
    [old_payoffs, *_] = json.loads(Path("run/payoffs.json").read_text())["payoffs"]
    bidding("train", "--out=run", "--resume")

    assert run.log[:1] == before
    assert [row["generation"] for row in run.log] == [1, 2]
    table = json.loads(Path("run/payoffs.json").read_text())
    assert (table["format"], table["version"]) == ("bidding-game/payoffs", 1)
    assert table["payoffs"][0][:-1] == pytest.approx(old_payoffs)


def test_a_finished_sweep_keeps_its_scores():
    shutil.copytree(RELEASED / "sweep", "sweep")
    stored = json.loads(Path("sweep/point-0/seed-0/score.json").read_text())
    [cell] = training.sweep("sweep", {"width": [4]}, seeds=[0], steps=512, n_games=8, pool_size=4, n_items=5)
    assert cell.scores == (stored["score"],)
    assert json.loads(Path("sweep/point-0/seed-0/run.json").read_text())["version"] == 1  # Nothing was trained.


def test_a_run_of_a_newer_version_is_refused_with_the_remedy():
    path = Path(shutil.copytree(V2 / "preset", "run"), "run.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"version": 99}))
    with pytest.raises(ValueError, match="upgrade"):
        training.Run("run")
