"""The run folder: reading it, deciding whether it may be written, and keeping a second trainer out."""

import platform
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bidding_env import storage
from training.learning._log import Row, read_log
from training.learning._settings import Settings

if TYPE_CHECKING:
    from filelock import BaseFileLock

VERSION = 2
"""Version 1 lacks the settings `values`, `features` and `preset`, which then have their defaults."""

_LIBRARIES = ("bidding-game", "stable-baselines3", "torch", "numpy", "numba")


class Run:
    """A run folder. `agents.make(run)` plays its policy.

    Args:
        path: A folder that `train` wrote.

    Attributes:
        path: The folder.
        settings: The `Settings` in its run.json.

    Raises:
        ValueError: If the folder holds no run, or a damaged one.
    """

    def __init__(self, path: storage.PathLike) -> None:
        self.path = Path(path)
        try:
            text = storage.read(self.path / "run.json").decode()
            data = storage.parse_json(text, parse_float=float)
            storage.check_stamp(data, "run", VERSION)
            self.settings = Settings.of(data["settings"])
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{path} is damaged or is not a run folder: {error}") from error

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return f"Run({str(self.path)!r})"

    @property
    def log(self) -> list[Row]:
        """The rows of log.csv, each a dict of floats. Where no game ended, `mean` and `median` are None."""
        return read_log(self.path)


def is_vacant(folder: Path) -> bool:
    """Whether nothing would be lost by writing there."""
    if not folder.exists():
        return True
    return folder.is_dir() and not any(folder.iterdir())


def settings_for(folder: Path, given: dict[str, Any], resume: bool, overwrite: bool) -> Settings:
    """Decide what to train, or refuse, before anything is written."""
    if resume and overwrite:
        raise ValueError("choose one of resume and overwrite")
    if is_vacant(folder):
        return Settings.of(given)
    if not (folder / "run.json").exists():
        raise ValueError(f"{folder} exists and is not a run folder; choose another")
    if overwrite:
        return Settings.of(given)
    if not resume:
        raise ValueError(f"{folder} already holds a run; go on with --resume, or replace it with --overwrite")
    return _resumed_settings(folder, given)


def _resumed_settings(folder: Path, given: dict[str, Any]) -> Settings:
    saved = Run(folder).settings.to_data()
    settings = Settings.of(saved | given)
    for name, value in settings.to_data().items():
        if value == saved[name] or name == "tensorboard":
            continue
        # A league shares its steps out among the generations, so more of them would change those that are finished.
        if name == "steps" and value > saved[name] and settings.role != "league":
            continue
        raise ValueError(f"{folder} was started with {name} = {saved[name]}, so it cannot resume with {value}")
    return settings


@contextmanager
def opened(folder: Path, settings: Settings, overwrite: bool = False) -> Iterator[None]:
    """Hold a run folder for training. It appears whole, with its run.json, or not at all."""
    folder = folder.resolve()
    description = _description(settings)
    replaced = _hidden_sibling(folder)
    try:
        if overwrite and not is_vacant(folder):
            _move_aside(folder, replaced)
        if not folder.exists():
            _create(folder, description)
        lock = _lock(folder)
    except OSError as error:
        raise ValueError(f"cannot write {folder}: {error.strerror}") from error
    try:
        shutil.rmtree(replaced, ignore_errors=True)
        storage.write_json(folder / "run.json", description)
        yield
    finally:
        lock.release()


def _description(settings: Settings) -> dict[str, Any]:
    """The content of run.json."""
    versions = {"python": platform.python_version()}
    versions |= {library: version(library) for library in _LIBRARIES}
    return {**storage.stamp("run", VERSION), "settings": settings.to_data(), "versions": versions}


def _hidden_sibling(folder: Path) -> Path:
    """A free name on the same disk, so that renaming to it or from it is one step."""
    return folder.with_name(f".{uuid.uuid4().hex}.tmp")


def _move_aside(folder: Path, destination: Path) -> None:
    if Path.cwd().is_relative_to(folder):
        raise ValueError(f"cannot replace {folder} from inside it")
    _lock(folder).release()  # A run that is being trained is not replaced.
    folder.rename(destination)


def _create(folder: Path, description: dict[str, Any]) -> None:
    draft = _hidden_sibling(folder)
    try:
        draft.mkdir(parents=True)
        storage.write_json(draft / "run.json", description)
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _lock(folder: Path) -> "BaseFileLock":
    from filelock import FileLock, Timeout

    lock = FileLock(folder / ".lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise ValueError(f"another process is training in {folder}") from None
    return lock
