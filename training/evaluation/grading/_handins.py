"""Finding the submissions in a folder."""

import warnings
from pathlib import Path

from bidding_env.instance import numbered
from training.evaluation.grading._submission import Handin

MAX_STUDENTS = 1000
_SHOWN_NAMES = 10


def find_handins(path: Path) -> list[Handin]:
    """Each NAME.py in a folder, in the order of the names; or the one file that `path` is."""
    if not path.exists():
        raise ValueError(f"there is no folder or file {path}")
    if path.is_dir():
        files = _python_files(path)
    elif path.suffix.lower() == ".py":
        files = [path]
    else:
        raise ValueError(f"{path} is no Python file; give a folder of files NAME.py, or one such file")

    handins: dict[str, Handin] = {}
    for file in files:
        name = file.stem.encode(errors="replace").decode()  # A file's name need not be valid Unicode.
        name = numbered(name, handins)
        handins[name] = Handin(name, file)
    return list(handins.values())


def _python_files(folder: Path) -> list[Path]:
    try:
        entries = sorted(folder.iterdir(), key=lambda entry: entry.name)
    except OSError as error:
        raise ValueError(f"cannot read {folder}: {error.strerror}") from error
    # Systems and editors leave such entries behind: ._ann.py, __MACOSX, __pycache__, __init__.py.
    visible = [entry for entry in entries if not entry.name.startswith((".", "__"))]
    files = [entry for entry in visible if entry.suffix.lower() == ".py" and not entry.is_dir()]
    if not files:
        raise ValueError(f"{folder} holds no file NAME.py; put one there for each student, not in folders or archives")
    if len(files) > MAX_STUDENTS:
        raise ValueError(f"{folder} holds {len(files):,} submissions, past the limit of {MAX_STUDENTS:,}")

    # A student who handed in ann.ipynb or ann.py.txt must not vanish unnoticed.
    others = [entry.name for entry in visible if entry not in files]
    if others:
        listed = ", ".join(others[:_SHOWN_NAMES])
        if len(others) > _SHOWN_NAMES:
            listed += f" and {len(others) - _SHOWN_NAMES} more"
        warnings.warn(f"only files NAME.py are graded, so these are not: {listed}", stacklevel=1)
    return files
