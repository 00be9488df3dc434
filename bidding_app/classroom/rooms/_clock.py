"""The time that a group has for one turn."""

import asyncio
from collections.abc import Callable


class Clock:
    """A countdown that can be paused and lengthened. With no seconds it has no limit."""

    def __init__(self, seconds: float | None, on_expiry: Callable[[], None]) -> None:
        self.expired = False
        self._seconds_left = seconds  # As of the last time that it was paused.
        self._on_expiry = on_expiry
        self._timer: asyncio.TimerHandle | None = None

    def seconds_left(self) -> float | None:
        if self._timer is None:
            return self._seconds_left
        return max(0.0, self._timer.when() - asyncio.get_running_loop().time())

    def run(self) -> None:
        if self._timer is None and self._seconds_left is not None and not self.expired:
            self._timer = asyncio.get_running_loop().call_later(self._seconds_left, self.expire)

    def pause(self) -> None:
        if self._timer is not None:
            self._seconds_left = self.seconds_left()
            self._timer.cancel()
            self._timer = None

    def add(self, seconds: float) -> None:
        was_running = self._timer is not None
        self.pause()
        if self._seconds_left is not None and not self.expired:
            self._seconds_left += seconds
        if was_running:
            self.run()

    def expire(self) -> None:
        self.pause()
        self._seconds_left = 0.0
        self.expired = True
        self._on_expiry()
