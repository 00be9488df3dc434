"""Numbers and formulas in cells, and the formats of workbooks."""

from fractions import Fraction
from pathlib import Path

import pytest
from sheets import FORMATS, content, read

from bidding_env import Instance, files
from bidding_env.files import grid

TABLES = Path(__file__).parents[1] / "fixtures" / "tables"


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_other_workbooks(ending):
    wanted = Instance({"Ann": {"Piano": 500, "Rug": 300.5}, "Zoë": {"Piano": 100, "Rug": 600}}, [2, 1])
    assert files.read(TABLES / f"estate.{ending}").instance == wanted


@pytest.mark.parametrize("name", ["estate.xls", "estate.ods", "empty_result.xlsx"])
def test_a_workbook_that_was_cut_short_is_refused(name):
    whole = (TABLES / name).read_bytes()
    with pytest.raises(ValueError, match="not a readable"):
        files.read_bytes(whole[: len(whole) // 3], name)


def test_a_formula_that_was_never_computed_is_refused():
    with pytest.raises(files.ReadingError, match="cell B2 is a formula that was never computed") as caught:
        files.read(TABLES / "never_computed.xlsx", blank="zero")
    assert not caught.value.choices


def test_a_formula_that_gives_nothing_is_a_blank():
    with pytest.raises(ValueError, match="cell B2 is blank"):
        files.read(TABLES / "empty_result.xlsx")
    assert files.read(TABLES / "empty_result.xlsx", blank="zero").instance.values == ((0, 3), (1, 6))


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("digits", [15, 16, 17])
def test_a_stored_third_is_a_third(ending, digits):
    parts = (Fraction(1, 2), Fraction(1, 3), Fraction(1, 6))
    rows = [[f"P{part.denominator}", float(f"{float(part):.{digits}g}"), 1] for part in parts]
    file = content([["Name", "Entitlement", "Piano"], *rows], ending)
    assert files.read_bytes(file, f"a.{ending}").instance.entitlements == parts


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize(
    ("written", "number"),
    [
        ("-", 0),
        ("n/a", 0),
        ("k.A.", 0),
        (" $-   ", 0),
        ("1.200,-", 1200),
        ("Fr. 1'200.–", 1200),
        ("1 200:-", 1200),
        ("($1,200.50)", Fraction(-2401, 2)),
        ("12 pts", 12),
        ("0.123456789012345", Fraction("0.123456789012345")),
    ],
)
def test_numbers_as_people_write_them(written, number, ending):
    assert read(f"Name;Piano;Rug|Ann;{written};3|Ben;4;5", ending, blank="zero").instance.values[0] == (number, 3)


def test_a_large_workbook_is_refused_from_its_ends(monkeypatch):
    rows = [["Name", *(f"Lot {index}" for index in range(12)), "Notes"]]
    rows += [[f"P{index}", *range(index, index + 12), "none so far"] for index in range(5001)]
    file = content(rows, "xlsx")
    monkeypatch.setattr(grid, "read_file", lambda *_: pytest.fail("the whole workbook was parsed"))
    with pytest.raises(ValueError, match="5,001 agents × 12 items is past the limit"):
        files.read_bytes(file, "a.xlsx")
