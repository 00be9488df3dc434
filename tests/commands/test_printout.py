"""The page and the workbook, read back as their readers would, and their certificates checked by hand."""

import html
import random
import re
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from openpyxl import load_workbook

from bidding_env import Instance, example


@pytest.fixture
def printed(bidding):
    """Divide an instance, and return the page's text and the workbook's rows by sheet."""

    def run(instance, *options):
        instance.save("table.json")
        bidding("allocate", Path("table.json").absolute(), "--share=aps", "--out=a.html", "--out=a.xlsx", *options)
        sheets = {sheet.title: list(sheet.values) for sheet in load_workbook("a.xlsx")}
        return text_of(Path("a.html")), sheets

    return run


def text_of(page):
    markup = re.sub(r"<style>.*?</style>", "", page.read_text("utf-8"), flags=re.DOTALL)
    words = html.unescape(re.sub(r"<[^>]*>", " ", markup)).split()
    return " ".join(words)


def all_text(sheets):
    return " ".join(str(cell) for rows in sheets.values() for row in rows for cell in row if cell is not None)


def test_both_say_who_gets_what_and_why(printed):
    estate = example("estate")
    worth = estate.value(1, [estate.item_names.index("Car"), estate.item_names.index("Desk")])
    percentage = f"{100 * worth // 270}%"
    why = (
        f"By Ben's own numbers this part is worth {worth}, more than the 270 "
        "that an entitlement of 30% can be sure to buy."
    )

    page, sheets = printed(estate, "--method=best")
    assert f"Ben Car, Desk 30% {worth} 270 {percentage} {why}" in page
    assert ("Ben", "Car, Desk", "30%", worth, 270, percentage, why) in sheets["Division"]
    for text in (page, all_text(sheets)):
        assert "Everyone gets a full fair share: at least 124%" in text
        assert "EF1 (envy-free up to one item) asks" in text and "EFX (envy-free up to any item) asks" in text
        assert "What was read from table.json" in text and str(Path.cwd()) not in text


def test_whoever_is_short_is_named(printed):
    page, _ = printed(example("estate"))
    assert "Ben and Cleo get less than a full fair share." in page
    assert "worth 260, which is less than the 270" in page and "--method best" in page


def test_with_chores_whoever_is_short_bears_more(printed):
    Path("mine.json").write_text("[[0, 1], []]")
    page, sheets = printed(Instance({"Ann": [-1, -1], "Ben": [-1, -1]}), "--check=mine.json")
    for text in (page, all_text(sheets)):
        assert "Ann bears more than a fair share." in text and "gets less" not in text
        assert "if their own worst chore were set aside" in text


def test_percentages_are_rounded_against_the_person(printed):
    Path("mine.json").write_text("[[0], [1]]")
    page, _ = printed(Instance({"Ann": [999, 1000, 1], "Ben": [1, 1, 0]}), "--check=mine.json")
    assert "999 1,000 99%" in page and "Ann gets less than a full fair share." in page
    assert "Not given to anyone" in page


def test_a_full_share_that_is_little_beside_a_house_is_pointed_out(printed):
    values = {"House": 900, "Clock": 20, "Lamp": 10}
    page, _ = printed(Instance({"Ann": values, "Ben": values}), "--method=best")
    assert "Everyone gets a full fair share" in page and "paying compensation" in page

    page, _ = printed(Instance([[1, 1], [1, 1]]), "--method=best")
    assert "paying compensation" not in page


@pytest.mark.parametrize(
    ("values", "options", "sentence"),
    [
        ([[-2, -1, -1]] * 2, [], "is a burden of 2, exactly the 2 that an entitlement of 50% can be made to bear"),
        ([[5, 4]] * 3, ["--method=best"], "every fair share is 0"),
        ([[5, 4, 3]] * 2, ["--unit-demand"], "only a person's best item counts"),
        ([["1.5", "1.5"]] * 2, [], "worth 1.50, exactly the 1.50"),
        ([[1] * 101] * 3, [], "too many to print"),
    ],
)
def test_other_kinds_of_table(printed, values, options, sentence):
    page, _ = printed(Instance(values), *options)
    assert sentence in page


@pytest.mark.parametrize(("low", "high"), [(0, 30), (10**6, 9 * 10**6), (-30, -1), (-20, 20)])
def test_the_printed_certificates_prove_the_printed_shares(printed, low, high):
    rng = random.Random(low)
    for _ in range(4):
        values = [[rng.randint(low, high) for _ in range(6)] for _ in range(2)]
        instance = Instance(values, [rng.randint(1, 5), rng.randint(1, 5)])
        page, sheets = printed(instance)
        for seat, name in enumerate(instance.agent_names):
            [share] = [row[4] for row in sheets["Division"] if row[0] == name]
            assert_nothing_better_is_affordable(instance, seat, share, sheets["Certificate prices"], page)
            assert_some_bundle_is_always_affordable(instance, seat, share, sheets["Certificate bundles"])


def assert_nothing_better_is_affordable(instance, seat, share, rows, page):
    _, *prices, _, budget, _ = [row[1 + seat] for row in rows]
    assert budget == instance.entitlements[seat] * sum(prices) // 1
    coins = f"has {budget:,} of {sum(prices):,} coins".replace("-", "−")
    assert f"{instance.agent_names[seat]} {coins}" in page
    for is_taken in product([False, True], repeat=instance.n_items):
        bundle = [item for item in range(instance.n_items) if is_taken[item]]
        if sum(prices[item] for item in bundle) <= budget:
            assert instance.value(seat, bundle) <= share


def assert_some_bundle_is_always_affordable(instance, seat, share, rows):
    total_weight = 0
    item_weights = [0] * instance.n_items
    for name, items, worth, _, weight in rows:
        if name != instance.agent_names[seat]:
            continue
        bundle = [instance.item_names.index(item) for item in items.split(", ") if item != "nothing"]
        assert worth == instance.value(seat, bundle) >= share
        total_weight += Fraction(weight)
        for item in bundle:
            item_weights[item] += Fraction(weight)

    assert total_weight == 1
    assert max(item_weights) <= instance.entitlements[seat]
    if min(instance.values[seat]) < 0:
        assert min(item_weights) == instance.entitlements[seat]


def test_names_stay_text(printed):
    values = {"<img src=x>": 3, "=SUM(A1)": 2, "&amp;": 2}
    page, sheets = printed(Instance({"=1+1": values, "<script>x</script>": values}))
    for name in (*values, "=1+1", "<script>x</script>"):
        assert name in page and name in all_text(sheets)

    assert not re.search(r"<script|<img|https?://", Path("a.html").read_text("utf-8"))
    cells = [cell for sheet in load_workbook("a.xlsx") for row in sheet.rows for cell in row]
    assert "f" not in {cell.data_type for cell in cells}


def test_a_name_with_a_comma_reads_as_one(printed, bidding):
    values = {"Ann": {"Ring, gold": 5, "Car": 5, "Desk": 0}, "Li, Ben": {"Ring, gold": 0, "Car": 0, "Desk": 5}}
    page, sheets = printed(Instance(values), "--method=best")
    assert 'Ann "Ring, gold", Car 50%' in page
    assert ("Ann", '"Ring, gold", Car') in [row[:2] for row in sheets["Division"]]
    assert 'Ann, "Li, Ben". 3 items: "Ring, gold", Car, Desk.' in page

    assert 'Ann gets "Ring, gold" and Car,' in bidding("allocate", "table.json", "--method=best")
    assert 'The items (3): "Ring, gold", Car, Desk' in bidding("shares", "table.json")


def test_the_workbook_never_replaces_the_table(bidding):
    example("estate").save("estate.xlsx")
    assert "replace an input" in bidding("allocate", "estate.xlsx", "--out=estate.xlsx", fails=True)
    assert Instance.load("estate.xlsx") == example("estate")
