"""`bidding shares` and `bidding allocate` in the terminal, and the reading that every command shows first."""

import json
import sys
from pathlib import Path

import pytest
from support import needs_torch

from bidding_app.cli import main
from bidding_env import Instance, generate

FORM = """\
Timestamp,Your name,Share (%),Worth [Piano],Worth [Ring],Worth [Car],Worth [Clock],Any comments?
2026/11/02 9:14:03 AM,Marta,50,42,25,65,4,I would love the ring
2026/11/02 6:40:51 PM,José,30,15,8,72,9,
2026/11/03 8:02:10 AM,Li,20,50,19,50,3,none
"""
BRIEFLY = "--steps=64 --n-games=4 --pool-size=4 --n-agents=2 --n-items=3"


@pytest.mark.parametrize(
    "command",
    [
        "shares form.csv",
        "allocate form.csv",
        "allocate form.csv --method best --json",
        "audit tps form.csv --seat Li",
        "tournament tps naive --instances form.csv",
        "tournament tps naive --distribution form.csv --n-agents 2 --n-items 3 --n-instances 2",
        "tournament tps naive --instances .",
        "play form.csv",
        "template copy.xlsx --from form.csv",
        pytest.param(f"train --out run --distribution form.csv {BRIEFLY}", marks=needs_torch),
        pytest.param(f"sweep --out runs --distribution form.csv --seeds 0 {BRIEFLY}", marks=needs_torch),
    ],
    ids=lambda command: " ".join(command.split()[:4]),
)
def test_the_reading_comes_first(command, capsys, monkeypatch):
    Path("form.csv").write_text(FORM, "utf-8")
    monkeypatch.setattr("builtins.input", lambda prompt: "quit")
    monkeypatch.setattr(sys, "stderr", sys.stdout)  # As in a terminal, where the two are seen in order.
    assert not main(command.split())

    heading, people, items, *notes = capsys.readouterr().out.splitlines()[:6]
    assert heading == "Read form.csv:"
    assert "Marta 1/2, José 3/10, Li 1/5" in people
    assert items.endswith("Piano, Ring, Car, Clock")
    assert all(label in "".join(notes) for label in ("Timestamp", "Any comments?", "Share (%)"))


def test_an_example_that_options_change_is_shown_too(capsys):
    assert not main(["shares", "estate", "--drop", "Car"])
    assert "7 items" in capsys.readouterr().err


def test_shares_lists_every_item(bidding):
    instance = Instance({"Ann": {f"lot-{number}": number for number in range(40)}})
    instance.save("lots.json")
    assert ", ".join(instance.item_names) in bidding("shares", "lots.json", "--share=tps")


def test_the_default_points_to_best_when_someone_is_short(bidding):
    assert "This leaves Ben and Cleo short of the APS. --method best" in bidding("allocate", "estate")


def test_it_does_not_point_to_best_where_that_cannot_help(bidding):
    Instance([[3, 0], [0, 3]]).save("agreed.json")
    assert "--method best" not in bidding("allocate", "agreed.json")

    # Ann is short, but best is for goods.
    Instance({"Ann": [-1, -1], "Ben": [-1, -1]}).save("chores.json")
    Path("mine.json").write_text("[[0, 1], []]")
    said = bidding("allocate", "chores.json", "--check=mine.json")
    assert "200% of the burden" in said and "--method best" not in said


def test_best_says_what_it_has_shown(bidding):
    said = bidding("allocate", "estate", "--method=best")
    assert "The least fraction of the APS is 1.240, and no division" in said
    assert "It is Pareto-optimal" in said and "trusts" in said

    optimality = json.loads(bidding("allocate", "estate", "--method=best", "--json"))["optimality"]
    assert (optimality["least_fraction"], optimality["gap"], optimality["optimal"]) == (1.24, 0, True)


def test_best_with_no_time_reports_its_gap(bidding):
    generate(6, 30, "uniform", "random", seed=0).save("large.json")
    said = bidding("allocate", "large.json", "--method=best", "--time-limit=1e-6", "--out=a.html")
    assert "a gap of" in said and "--time-limit gives more time" in said
    assert "The search was not finished" in Path("a.html").read_text("utf-8")


def test_the_method_for_chores_points_to_the_option_for_burdens(bidding):
    Path("chores.csv").write_text("name,Dishes,Bins,Floors\nAnn,1,9,9\nBen,9,1,9\nCleo,9,9,1\n")
    assert "--chores positive" in bidding("allocate", "chores.csv", "--method=chores", fails=True)

    data = json.loads(bidding("allocate", "chores.csv", "--method=chores", "--chores=positive", "--json"))
    assert data["bundles"] == {"Ann": ["Dishes"], "Ben": ["Bins"], "Cleo": ["Floors"]}
