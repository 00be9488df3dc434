"""Plain arrays and a JSON description in one .npz file. Reading one unpickles nothing."""

import io
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from bidding_env import storage


def write_arrays(path: storage.PathLike, about: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
    """Write the arrays by name. `about` must hold the format's stamp."""
    description = np.frombuffer(json.dumps(about).encode(), np.uint8)
    content = io.BytesIO()
    np.savez(content, about=description, **arrays)  # type: ignore[arg-type]
    storage.write(path, content.getvalue())


def read_arrays(
    path: storage.PathLike, kind: str, newest: int, limit: int = storage.MAX_BYTES
) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """The description and the arrays of a file of this kind, up to version `newest` and to `limit` bytes."""
    content = storage.read(path, limit)
    try:
        if storage.unpacked_size(content) > limit:
            raise ValueError("it unpacks to more than the size limit")
        arrays = dict(np.load(io.BytesIO(content), allow_pickle=False))
        about = json.loads(arrays.pop("about").tobytes())
        storage.check_stamp(about, kind, newest)
    except Exception as error:  # Damage shows in zip, NumPy or JSON code, each in its own way.
        raise ValueError(f"{path} is damaged or is not a {kind} file: {error}") from error
    return about, arrays
