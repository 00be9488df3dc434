"""How the inner loops of the batch engine are compiled."""

from numba import njit

kernel = njit(cache=True, error_model="numpy", _nrt=False)  # type: ignore[call-overload]
"""For functions that allocate nothing. Counting references to their arrays would take longer than their work."""
