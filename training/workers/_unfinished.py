"""The results of a job that is not finished, kept on disk so that a rerun does only what is missing."""

import hashlib
import json
import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from bidding_env import storage


def cache_folder() -> Path:
    """Where the package keeps what it can compute again. It is safe to delete."""
    caches = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(caches, "bidding-game")


class UnfinishedJob:
    """A folder with one JSON file for each finished task.

    Args:
        job: Anything whose `repr` settles the results. Another release never takes up this one's results.
    """

    def __init__(self, job: Any) -> None:
        from importlib.metadata import version

        identity = repr((version("bidding-game"), job))
        digest = hashlib.sha256(identity.encode()).hexdigest()
        self._folder = cache_folder() / "unfinished" / digest[:32]

    def load(self) -> dict[int, Any]:
        """The results so far, by the task's number. A damaged one is left out, and so is done again."""
        results = {}
        for path in self._folder.glob("*.json"):
            with suppress(ValueError, OSError):
                results[int(path.stem)] = json.loads(path.read_bytes())
        return results

    def save(self, number: int, result: Any) -> None:
        with suppress(ValueError):  # With no cache to write to, a rerun merely starts from the beginning.
            storage.write(self._folder / f"{number}.json", json.dumps(result))

    def delete(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
