"""The run folder: settings in run.json, and checkpoint.npz, policy.npz and log.csv, each replaced atomically."""

import csv
import io
import platform
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from bidding_env import _storage
from training._settings import Settings

VERSION = 1
_LIBRARIES = ("bidding-game", "stable-baselines3", "torch", "numpy", "numba")


class Run:
    """A run folder. `agents.make(run)` plays its policy."""

    def __init__(self, path: _storage.PathLike) -> None:
        self.path = Path(path)
        try:
            data = _storage.parse_json(_storage.read(self.path / "run.json").decode(), parse_float=float)
            _storage.check_stamp(data, "run", VERSION)
            self.settings = Settings.of(data["settings"])
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{path} is damaged or is not a run folder: {error}") from error

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return f"Run({str(self.path)!r})"

    @property
    def log(self) -> list[dict[str, float]]:
        """The rows of log.csv."""
        path = self.path / "log.csv"
        try:
            rows = csv.DictReader(io.StringIO(_storage.read(path).decode())) if path.exists() else ()
            return [{name: float(cell) for name, cell in row.items()} for row in rows]
        except (ValueError, TypeError) as error:
            raise ValueError(f"{path} is damaged ({error}); resuming the run writes it again") from error


def write_log(folder: Path, rows: list[dict[str, float]]) -> None:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    _storage.write(folder / "log.csv", text.getvalue())


def settings_for(out: Path, given: dict[str, Any], resume: bool, overwrite: bool) -> Settings:
    """Decide what to train, or refuse, before anything is written."""
    if resume and overwrite:
        raise ValueError("choose one of resume and overwrite")
    if is_vacant(out):
        return Settings.of(given)
    if not (out / "run.json").exists():
        raise ValueError(f"{out} exists and is not a run folder; choose another")
    if overwrite:
        return Settings.of(given)
    if not resume:
        raise ValueError(f"{out} already holds a run; go on with --resume, or replace it with --overwrite")
    saved = Run(out).settings.to_data()
    settings = Settings.of(saved | given)
    for name, value in settings.to_data().items():
        may_grow = name == "steps" and settings.role != "league" and value > saved[name]
        if value != saved[name] and not may_grow and name != "tensorboard":
            raise ValueError(f"{out} was started with {name} = {saved[name]}, so it cannot resume with {value}")
    return settings


def is_vacant(out: Path) -> bool:
    return not out.exists() or (out.is_dir() and not any(out.iterdir()))


@contextmanager
def opened(out: Path, settings: Settings, overwrite: bool = False) -> Iterator[None]:
    """Make the folder appear whole, and keep a second trainer out of it."""
    from filelock import FileLock, Timeout

    versions = {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}
    data = {**_storage.stamp("run", VERSION), "settings": settings.to_data(), "versions": versions}
    out = out.resolve()
    draft, old = (out.with_name(f".{uuid.uuid4().hex}.tmp") for _ in range(2))
    try:
        if overwrite and not is_vacant(out):
            if out in (Path.cwd(), *Path.cwd().parents):
                raise ValueError(f"cannot replace {out} from inside it")
            FileLock(out / ".lock", timeout=0).acquire().lock.release()
            out.rename(old)
        if not out.exists():
            draft.mkdir(parents=True)
            _storage.write_json(draft / "run.json", data)
            draft.rename(out)
        lock = FileLock(out / ".lock", timeout=0).acquire()
    except Timeout:
        raise ValueError(f"another process is training in {out}") from None
    except OSError as error:
        raise ValueError(f"cannot write {out}: {error.strerror}") from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    with lock:
        shutil.rmtree(old, ignore_errors=True)
        _storage.write_json(out / "run.json", data)
        yield
