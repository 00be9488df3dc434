import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import BIDDING, needs_torch

from bidding_env import EXAMPLES, Instance, Record

HOSTILE = Instance({"=1+1": {"[bold]x": 3, "$a^$": 2}, "<script>_x</script>": {"[bold]x": 1, "$a^$": 2}})


def test_help_and_imports_load_nothing_heavy():
    code = (
        "import sys, bidding_env, agents, training; from bidding_app.cli import main; main(['--help']);"
        "from bidding_app import commands; [commands.load(name) for name in commands.names()];"
        "assert not {'torch', 'numba', 'scipy', 'matplotlib', 'fastapi', 'ray'} & sys.modules.keys()"
    )
    assert "tournament" in subprocess.check_output([sys.executable, "-c", code], text=True)


def test_shares(bidding):
    assert re.search(r"Ben +0.3 +300 +300 +270 +230 +294", bidding("shares", "estate", "--out=a.json"))
    data = json.loads(bidding("shares", "estate", "--json"))
    assert data == json.loads(Path("a.json").read_text())
    assert data["agents"][1]["shares"]["aps"] == {"lower": 270, "upper": 270, "exact": True}


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_accepted(bidding, name):
    assert "guarantees each agent" in bidding("allocate", name, "--time-limit=0.05")
    assert "TPS" in bidding("shares", name, "--share=tps")


def test_allocate_explains_and_its_output_can_be_checked(bidding):
    said = bidding("allocate", "estate", "--out=a.json")
    assert "Divided by bidding" in said and "Ben gets Car, worth 260 to her: 96% of her APS of 270." in said
    checked = json.loads(bidding("allocate", "estate", "--check=a.json", "--json"))
    assert checked["agents"] == json.loads(Path("a.json").read_text())["agents"]
    Path("b.json").write_text('{"bundles": [[0], [1, 2]], "prices": [0.4, 0.3, 0.3]}')
    assert "equilibrium: yes" in bidding("allocate", "equilibrium", "--check=b.json")


def test_chores_and_unit_demand(bidding):
    Instance([[-2, -1, -1, -1]] * 3, [2, 2, 1]).save("chores.csv")
    assert "burden" in bidding("allocate", "chores.csv") and "no more than 2" in bidding("shares", "chores.csv")
    assert "Divided by picking" in bidding("allocate", "estate", "--unit-demand")


def test_an_ambiguous_file_is_settled_by_the_flag_that_the_error_names(bidding):
    Path("a.csv").write_text('name,a\nAnn,"1,200"\n')
    assert "--decimal comma" in bidding("shares", "a.csv", fails=True)
    assert "1200" in bidding("shares", "a.csv", "--decimal", "point")


def test_names_stay_text(bidding):
    HOSTILE.save("a.json")
    for command in ("shares", "allocate"):
        assert "<script>_x</script>" in bidding(command, "a.json", "--out=out.csv")
        assert list(csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines()))[1][0] == "'=1+1"
    assert "[bold]x" in bidding("audit", "tps", "a.json", "--report=a.html")
    assert "&lt;script&gt;" in (page := Path("a.html").read_text()) and "<script" not in page


def test_a_record_cannot_send_control_codes(bidding):
    bidding("audit", "tps", "estate", "--record=a.json")
    Path("a.json").write_text(Path("a.json").read_text().replace("I match", "\\u001b[2J"))
    assert "[2J" in (said := bidding("replay", "a.json")) and "\x1b" not in said


def test_tournament(bidding):
    words = "tournament", "tps", "naive", "spoiler", "--instances", "estate", "naive-trap"
    data = json.loads(bidding(*words, "--json"))
    assert [(row["agent"], row["games"], row["broken"]) for row in data["standings"]] == [
        ("tps", 15, 0),
        ("naive", 15, 0),
    ]
    assert f"{data['standings'][1]['mean']['mean']:.3f} ±" in bidding(*words)
    pages = [path.read_text() for path in Path("runs").glob("tournament-*.html")]
    assert len(pages) == 2 and pages[0].count('src="data:image/png') == 2 and not re.search(r"https?://", pages[0])


def test_audit_saves_the_play_and_replay_tells_it(bidding):
    data = json.loads(bidding("audit", "naive", "heirloom", "--seat=Ann", "--json"))
    [seat] = data["seats"]
    assert (seat["worst"], seat["aps"]["lower"], seat["game_value"]["lower"], seat["exact"]) == (70, 190, 190, True)
    assert Record.load(data["record"]).game.value(0) == 70
    assert "opponent wins the tie and takes Violin for 1/3." in bidding("replay", data["record"])


def test_an_agent_in_the_working_folder():
    Path("mine.py").write_text("class Mine:\n def bid(self, view): return 1 / len(view.history)\n select = bid")
    done = subprocess.run([*BIDDING, "audit", "mine:Mine", "estate"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "error: in round 1, Mine raised ZeroDivisionError: division by zero\n")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("shares missing.csv", "no file missing.csv"),
        ("shares estate --share mms", "equal entitlements"),
        ("shares estate --out a.txt", ".json or .csv"),
        ("shares a.json --out a.json", "replace an input"),
        ("audit tps a.json --record a.json", "replace an input"),
        ("allocate estate --method chores", "bidding applies"),
        ("allocate estate --check a.json", "the allocation"),
        ("audit tps", "--search"),
        ("audit tps estate --seat Zed", "no seat"),
        ("tournament tsp", "did you mean tps"),
        ("tournament tps --n-items 5000", "limit"),
        ("tournament tps --workers 0", "workers"),
        ("train", "--out"),
        ("train --out run --steps 0", "steps"),
        ("train --out run --role king", "role"),
        ("sweep --out run --grid width", "width=32,64"),
        ("sweep --out run --grid width=a", "type int"),
        ("play --opponents nobody", "no agent"),
        ("replay a.json", "not a readable game record"),
        ("serve --run nowhere", "nowhere"),
        ("demo --out .", "in use"),
        ("frob", "No such command"),
    ],
)
def test_an_error_is_one_line_and_writes_nothing(bidding, words, cause):
    HOSTILE.save("a.json")
    assert cause in bidding(*words.split(), fails=True)
    assert [path.name for path in Path().iterdir()] == ["a.json"] and Instance.load("a.json") == HOSTILE


@needs_torch
def test_demo(bidding):
    said = bidding("demo", "--steps=16000", "--n-instances=2")
    assert re.search(r"\nminimax( +\S+){2} +(\S+) +\2 ", said)  # Her worst case is the game's value.
    assert re.search(r"\nlearner on identical: .*\nlearner on private: .*\nlearner .* the tuned rule .*\n$", said)
    assert Path("runs/demo-1/tournament.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("program", "not_loaded"),
    [
        ("from bidding_app.cli import main; main(['--help'])", "numpy"),
        ("from bidding_app.cli import main; main(['shares', '--help'])", "training"),
        ("import bidding_env", "bidding_env.files"),
    ],
)
def test_a_start_loads_only_what_it_needs(program, not_loaded):
    check = f"import sys; assert {not_loaded!r} not in sys.modules"
    subprocess.run([sys.executable, "-c", f"{program}; {check}"], check=True)


def test_the_table_reader_is_there_on_first_use():
    subprocess.run([sys.executable, "-c", "import bidding_env; bidding_env.files.read"], check=True)
