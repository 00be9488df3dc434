from pathlib import Path

import openpyxl
import pytest

from bidding_env import Instance


@pytest.mark.filterwarnings("error")
def test_a_filled_in_template_reads_as_it_was_meant(bidding):
    bidding("template", "t.xlsx", "--people", "Ann, =Ben", "--items", 'Piano,"Rug, red",Total,Name')
    assert "cell C2 is blank" in bidding("shares", "t.xlsx", fails=True)

    book = openpyxl.load_workbook("t.xlsx")
    for row, numbers in zip(book.active.iter_rows(min_row=2, min_col=2), [[2, 5, 3, 40, 70], [1, 1, 6, 50, 30]]):
        for cell, number in zip(row, numbers, strict=True):
            cell.value = number
    book.save("t.xlsx")
    items = ["Piano", "Rug, red", "Total", "Name"]
    wanted = Instance([[5, 3, 40, 70], [1, 6, 50, 30]], [2, 1], agent_names=["Ann", "=Ben"], item_names=items)
    assert Instance.load("t.xlsx") == wanted


def test_a_file_is_never_replaced(bidding):
    Path("table.xlsx").write_text("mine")
    assert "exists" in bidding("template", fails=True)
    assert Path("table.xlsx").read_text() == "mine"


@pytest.mark.filterwarnings("error")
def test_a_plain_copy_needs_no_options(bidding):
    Path("a.csv").write_text("Chore,Ann,Ben\nDishes,5,n/a\n")
    bidding("template", "plain.csv", "--from", "a.csv", "--chores", "positive", "--blank", "zero")
    assert Instance.load("plain.csv") == Instance({"Ann": {"Dishes": -5}, "Ben": {"Dishes": 0}})
