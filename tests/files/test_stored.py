"""Files that we wrote keep their meaning, whatever their names look like."""

from pathlib import Path

import pytest

from bidding_env import Instance, files
from bidding_env.files import words

SAVED = Path(__file__).parents[1] / "fixtures" / "released" / "saved"
ENDINGS = ["csv", "tsv", "xlsx", "json"]
AWKWARD = Instance(
    [[50, 1, 34, 1200, 5, 7], [30, 2, 51, "1/3", 6, 7], [20, 3, 27, 1.234, 7, 7]],
    [3, 2, 1],
    agent_names=["Average", "Total", "Share"],
    item_names=["Percent", "ID", "Age", "Value [Piano]", "n/a", "Notes"],
)

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("ending", ENDINGS)
def test_files_of_the_first_release(ending):
    assert Instance.load(SAVED / f"awkward.{ending}") == AWKWARD


@pytest.mark.parametrize("ending", ENDINGS)
def test_known_words_round_trip_as_names(ending):
    lists = ("id", "percent", "total", "average", "time", "item", "no_value")
    names = sorted({word for name in lists for word in words.listed(name)})
    for instance in (Instance([range(len(names))], item_names=names), Instance([[1]] * len(names), agent_names=names)):
        instance.save(f"a.{ending}")
        assert Instance.load(f"a.{ending}") == instance


@pytest.mark.parametrize("ending", ENDINGS)
def test_options_apply_to_them_and_nothing_is_guessed(ending):
    instance = Instance.load(SAVED / f"awkward.{ending}", pick=["ID", "Age"], drop="Share", chores="positive")
    assert instance == Instance({"Average": {"ID": -1, "Age": -34}, "Total": {"ID": -2, "Age": -51}}, [3, 2])


def test_a_total_that_was_added_later_is_left_out():
    instance = Instance({"Ann": {"Piano": 5}, "Ben": {"Piano": 1}})
    file = files.serialise(instance, ".csv") + b"Total,1,6\r\n"
    assert files.read_bytes(file, "a.csv").instance == instance
