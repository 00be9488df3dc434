"""Reading and writing files without losing any: atomic writes, bounded reads and versioned JSON."""

import io
import json
import os
import re
import uuid
import zipfile
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

from bidding_env.exact import brief

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 32 * 2**20
MAX_DEPTH = 16
# A string is matched whole, so that the brackets within it are not counted.
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]')


class FileInUseError(ValueError):
    """A file that another program holds open cannot be replaced. Its old content is whole, and a later try may work."""


def write(path: PathLike, content: str | bytes) -> None:
    """Replace a file in one step, so that a crash leaves the old content or the new.

    Raises:
        FileInUseError: If the new content was written, but the system would not put it in the old file's place.
        ValueError: If it cannot be written for any other reason.
    """
    path = Path(path)
    if isinstance(content, str):
        content = content.encode()
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _replace(path, draft)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from error
    finally:
        if draft.exists():
            draft.unlink()


def _replace(path: Path, draft: Path) -> None:
    try:
        draft.replace(path)
    except PermissionError as error:
        if not path.is_file():
            raise
        # The folder took the draft, so the file itself is at fault. Windows refuses while a program has it open.
        raise FileInUseError(
            f"cannot replace {path}: it is read-only or open in another program, such as Excel; close it there"
        ) from error


def write_json(path: PathLike, data: object) -> None:
    write(path, json.dumps(data, ensure_ascii=False, allow_nan=False, indent=1) + "\n")


def read(path: PathLike, limit: int = MAX_BYTES) -> bytes:
    """Read a file, refusing one of more than `limit` bytes before it fills the memory."""
    too_large = f"{path} is past the size limit of {limit // 2**20} MB"
    try:
        with Path(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > limit:
                raise ValueError(too_large)
            content = file.read(limit + 1)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from error
    if len(content) > limit:  # A pipe states no size in advance.
        raise ValueError(too_large)
    return content


def unpacked_size(content: bytes) -> int:
    """The size in bytes that a zip archive declares, which is known before anything is unpacked."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    return sum(part.file_size for part in archive.infolist())


def parse_json(text: str, **hooks: Any) -> Any:
    """Parse JSON of bounded depth, with every digit of its decimals. `hooks` go to `json.loads`."""
    _check_depth(text)
    hooks.setdefault("parse_float", Decimal)
    try:
        return json.loads(text, **hooks)
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}") from error


def _check_depth(text: str) -> None:
    """Python's parser recurses, so deep nesting is refused before it starts."""
    depth = 0
    for match in _STRING_OR_BRACKET.finditer(text):
        token = match.group()
        if token in ("[", "{"):
            depth += 1
        elif token in ("]", "}"):
            depth -= 1
        if depth > MAX_DEPTH:
            raise ValueError(f"the JSON is nested past the limit of {MAX_DEPTH} levels")


def stamp(kind: str, version: int) -> dict[str, Any]:
    """The two keys with which every stored format begins."""
    return {"format": f"bidding-game/{kind}", "version": version}


def check_stamp(data: Any, kind: str, newest: int) -> None:
    """Check that stored data is of this kind, in a version from 1 to `newest`."""
    if not isinstance(data, dict) or data.get("format") != f"bidding-game/{kind}":
        raise ValueError(f"it is not in the format bidding-game/{kind}")
    version = data.get("version")
    if type(version) is not int or not 1 <= version <= newest:
        raise ValueError(
            f"its {kind} format has version {brief(version)}, and this release reads up to {newest}; "
            "upgrade bidding-game"
        )
