"""Files that version 1 of each format wrote. They must open in every later release, so never write them again."""

import shutil

import pytest
from support import FIXTURES, needs_torch

import agents
import training
from bidding_env import Instance, Record, example

V1 = FIXTURES / "v1"


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_instances(ending):
    assert Instance.load(V1 / f"estate.{ending}") == example("estate")


def test_a_record_and_the_policy_that_played_it():
    record = Record.load(V1 / "record.json")
    assert record.players == ("run", "aps", "tps") and len(record.reasons) == len(record.game.history)
    again = agents.play(record.game.instance, [V1 / "run", "aps", "tps"])
    assert again.bundles == record.game.bundles
    for played, stored in zip(again.history, record.game.history):
        assert list(map(float, played.bids)) == pytest.approx(list(map(float, stored.bids)), abs=1e-6)


@needs_torch
def test_a_run_resumes():
    run = training.Run(shutil.copytree(V1 / "run", "run"))
    before = run.log
    assert training.train(run, resume=True, steps=2 * run.settings.steps).log[:-4] == before
