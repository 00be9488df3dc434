"""The code, commands, links and test names in the README and the manual."""

import re
import shlex
from importlib.util import find_spec

import pytest
from support import ROOT

import agents

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def shortening(words):
    """Options that make a command end soon."""
    options = []
    if words[0] in ("train", "sweep"):
        options += ["--steps=512", "--n-games=8", "--pool-size=4"]
    if words[0] == "train" and "league" in words:
        options += ["--generations=1", "--n-items=5"]
    return options


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_code_and_commands(page, bidding, monkeypatch):
    code = "".join(blocks(page, "python") + blocks(page, "sh"))
    trains = "bidding train --out" in code or "stable_baselines3" in code
    if trains and not find_spec("torch"):
        pytest.skip("torch is not installed")
    exec("\n".join(blocks(page, "python")), {"__name__": "page"})
    monkeypatch.setattr("builtins.input", lambda prompt: "quit")
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *words = shlex.split(line, comments=True)
        if program == "bidding":
            assert bidding(*words, *shortening(words))


@each_page
def test_links(page):
    for path, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (path or page.name)
        assert target.exists()
        assert not heading or re.search(
            f"# {heading.replace('-', '.')}[?]?\n", target.read_text("utf-8"), re.IGNORECASE
        )


def test_the_papers_table_names_real_tests():
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    named = re.findall(r"`(test_\w+)`", (ROOT / "docs" / "paper.md").read_text("utf-8"))
    assert named and not [name for name in named if f"def {name}(" not in sources]


@pytest.mark.parametrize("name", ["expert", "bidder", "league", "adversary"])
def test_shipped_agents_were_made_by_the_documented_command(name):
    options = agents.make(name).network.about["command"].removeprefix("bidding train --out DIR ")
    assert f"| `{name}` | `{options}` |" in (ROOT / "docs" / "training.md").read_text("utf-8")
