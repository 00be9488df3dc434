"""Every file in examples/ runs, and each learner improves."""

import os
import re
import subprocess
import sys

import pytest
from support import ROOT, needs_torch

PLAIN = {
    "aec_loop": "The game is over",
    "own_agent": r"Thrifty: \d",
    "audit_to_shield": "Patient: 0 at.*shield: 310 at",
}
LEARNERS = {"stock_ppo": 60_000, "maskable_ppo": 2500, "sac": 3000, "self_play": 15_000, "rllib_ppo": 6000}


def run(name, *words, python=sys.executable):
    return subprocess.check_output([python, ROOT / "examples" / f"{name}.py", *words], text=True)


def test_no_example_is_left_out():
    assert {path.stem for path in (ROOT / "examples").glob("*.py")} == {*PLAIN, *LEARNERS}


@pytest.mark.parametrize("name", PLAIN)
def test_plain(name):
    assert re.search(PLAIN[name], run(name), re.DOTALL)


@needs_torch
@pytest.mark.parametrize("name", LEARNERS)
def test_learner(name):
    python = os.environ.get("RLLIB_PYTHON") if name == "rllib_ppo" else sys.executable
    if not python:
        pytest.skip("RLlib needs an environment of its own: set RLLIB_PYTHON, or run make test-rllib")
    before, after = map(
        float, re.search(r"(\S+) before, (\S+) after", run(name, str(LEARNERS[name]), python=python)).groups()
    )
    assert after > before + 0.1
