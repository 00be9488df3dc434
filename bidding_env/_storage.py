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

from bidding_env._exact import brief

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 32 * 2**20
MAX_DEPTH = 16


def write(path: PathLike, content: str | bytes) -> None:
    """Replace a file in one step, so that a crash leaves the old content or the new."""
    path = Path(path)
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from error
    finally:
        if draft.exists():
            draft.unlink()


def write_json(path: PathLike, data: object) -> None:
    write(path, json.dumps(data, ensure_ascii=False, allow_nan=False, indent=1) + "\n")


def read(path: PathLike, limit: int = MAX_BYTES) -> bytes:
    """Read a file, refusing an oversized one before it fills the memory."""
    try:
        with Path(path).open("rb") as file:
            oversized = os.fstat(file.fileno()).st_size > limit
            content = b"" if oversized else file.read(limit + 1)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from error
    if oversized or len(content) > limit:
        raise ValueError(f"{path} is past the size limit of {limit // 2**20} MB")
    return content


def unpacked_size(content: bytes) -> int:
    """The size that a zip archive declares, which is known before anything is unpacked."""
    return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())


def parse_json(text: str, **hooks: Any) -> Any:
    """Parse JSON of bounded depth, with every digit of its decimals."""
    depth = 0
    for token in re.finditer(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > MAX_DEPTH:
            raise ValueError(f"the JSON is nested past the limit of {MAX_DEPTH} levels")
    try:
        return json.loads(text, **{"parse_float": Decimal, **hooks})
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}") from error


def stamp(kind: str, version: int) -> dict[str, Any]:
    """The two keys with which every stored format begins."""
    return {"format": f"bidding-game/{kind}", "version": version}


def check_stamp(data: Any, kind: str, newest: int) -> None:
    if not isinstance(data, dict) or data.get("format") != f"bidding-game/{kind}":
        raise ValueError(f"it is not in the format bidding-game/{kind}")
    version = data.get("version")
    if type(version) is not int or not 1 <= version <= newest:
        raise ValueError(
            f"its {kind} format has version {brief(version)}, and this release reads up to {newest}; "
            "upgrade bidding-game"
        )
