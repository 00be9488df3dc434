from pathlib import Path

import pytest

from bidding_env import storage


def refuse_to_replace(monkeypatch, error):
    def replace(draft, path):
        raise error

    monkeypatch.setattr(Path, "replace", replace)


def test_a_file_that_windows_holds_open_has_its_own_error_and_stays_whole(monkeypatch):
    storage.write("log.csv", "old")
    refuse_to_replace(monkeypatch, PermissionError(13, "Access is denied"))
    with pytest.raises(storage.FileInUseError, match=r"log\.csv.*another program"):
        storage.write("log.csv", "new")
    assert [path.name for path in Path().iterdir()] == ["log.csv"]
    assert storage.read("log.csv") == b"old"


@pytest.mark.parametrize(
    ("name", "error"), [("log.csv", OSError(28, "No space left")), ("folder", PermissionError(13, "Access is denied"))]
)
def test_other_failures_are_not_taken_for_an_open_file(monkeypatch, name, error):
    storage.write("log.csv", "old")
    Path("folder").mkdir()
    refuse_to_replace(monkeypatch, error)
    with pytest.raises(ValueError, match=error.strerror) as caught:
        storage.write(name, "new")
    assert not isinstance(caught.value, storage.FileInUseError)


def test_only_brackets_outside_strings_count_towards_the_depth():
    assert storage.parse_json('["' + '[\\"' * 99 + '"]') == ['["' * 99]
    with pytest.raises(ValueError, match="nested"):
        storage.parse_json("[" * 17 + "]" * 17)
