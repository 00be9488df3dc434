"""A compiled record of the positions that a search has visited. When it is full, it forgets the oldest."""

from typing import NamedTuple

import numpy as np

from bidding_env.compiler import kernel

_BITS = 16
_CAPACITY = 1 << _BITS
_EMPTY = -1
_SCRAMBLE = 6364136223846793005  # Any large odd number spreads the keys over the slots.


class Seen(NamedTuple):
    """Entries are written one after another, so a short search touches little memory."""

    slots: np.ndarray
    """(capacity,) By a key's hash, the entry that was last written with that hash."""
    keys: np.ndarray
    """(capacity, key length) By entry."""
    scores: np.ndarray
    """(capacity,) By entry, the highest score that came with its key."""
    written: np.ndarray
    """(1,) How many entries have been written."""

    @classmethod
    def empty(cls, key_length: int) -> "Seen":
        return cls(
            slots=np.full(_CAPACITY, _EMPTY, np.int32),
            keys=np.empty((_CAPACITY, key_length), np.int64),
            scores=np.empty(_CAPACITY),
            written=np.zeros(1, np.int64),
        )


@kernel
def is_news(seen: Seen, key: np.ndarray, score: float) -> bool:
    """Record a visit. False if the same key has come with at least this score before."""
    digest = 0
    for number in key:
        digest = (digest + number) * _SCRAMBLE
        digest ^= digest >> 29
    slot = (digest * _SCRAMBLE >> (64 - _BITS)) & (_CAPACITY - 1)

    entry = seen.slots[slot]
    if entry != _EMPTY and _same(seen.keys[entry], key):
        if seen.scores[entry] >= score:
            return False
        seen.scores[entry] = score
        return True

    entry = seen.written[0] % _CAPACITY
    seen.written[0] += 1
    seen.slots[slot] = entry
    seen.scores[entry] = score
    for place in range(len(key)):
        seen.keys[entry, place] = key[place]
    return True


@kernel
def _same(first: np.ndarray, second: np.ndarray) -> bool:
    for place in range(len(first)):  # noqa: SIM110 (numba cannot compile `all` over a generator)
        if first[place] != second[place]:
            return False
    return True
