"""A local worker: a process that reads pickled calls from a pipe, and writes back what became of each."""

import os
import pickle
import subprocess
import sys
import threading
import time
from typing import Any


def attempt(call: bytes) -> tuple[bool, Any]:
    """Whether a pickled call worked, and its result or its error."""
    try:
        function, arguments = pickle.loads(call)
        return True, function(*arguments)
    except ValueError as error:
        return False, ValueError(str(error))  # Users' own exception classes may not survive the way back.
    except Exception as error:
        return False, ValueError(f"a task raised {type(error).__name__}: {error}")


class Worker:
    """Unlike `multiprocessing`, this never imports the caller's script, and its death disturbs no other worker."""

    def __init__(self) -> None:
        single = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | single | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C goes to the parent, which then stops its workers.
        )

    def run(self, call: bytes) -> tuple[bool, Any] | None:
        """None if the process died."""
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(call, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return None

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What an agent prints must not get into the pipe.
    threading.Thread(target=_die_with, args=[os.getppid()], daemon=True).start()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        pickle.dump(attempt(pickle.load(sys.stdin.buffer)), answers)
        answers.flush()


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


if __name__ == "__main__":
    _serve()
