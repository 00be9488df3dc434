"""What a hard computation does when it runs out of time."""

import time
from typing import NamedTuple

from bidding_env._exact import Exact, exact, show

TIME_LIMIT = 60.0


class TooHardError(ValueError):
    """An exact answer would take too long, and the caller did not ask for bounds."""


class Bounds(NamedTuple):
    """A certified interval around a share."""

    lower: Exact
    upper: Exact

    @property
    def exact(self) -> bool:
        return self.lower == self.upper

    def __str__(self) -> str:
        return show(self.lower) if self.exact else f"{show(self.lower)} to {show(self.upper)}"


class Clock:
    def __init__(self, seconds: float | None) -> None:
        self.seconds = TIME_LIMIT if seconds is None else float(exact(seconds, "time_limit"))
        if self.seconds <= 0:
            raise ValueError(f"time_limit must be a positive number of seconds, not {seconds}")
        self._end = time.monotonic() + self.seconds

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    def check(self) -> None:
        if time.monotonic() > self._end:
            raise TooHardError(f"it takes more than {self.seconds:g} seconds")
