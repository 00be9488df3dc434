"""Ray, wherever we start it, contacts no other machine and leaves the home folder alone."""

import socket
import subprocess
import sys

import pytest
from support import CAN_WATCH_NATIVE_CODE, offline

TWO_CLUSTERS = """
import os, pathlib, time
import ray  # Before the product can set anything.
import training
from bidding_env import example

home = os.environ["HOME"]
with training.local_ray(num_cpus=1, object_store_memory=10**8) as address:
    assert address.startswith("127.0.0.1:")
    log = pathlib.Path(os.environ["OFFLINE_LOG"])
    deadline = time.monotonic() + 120
    while "config dashboard.py" not in log.read_text() and time.monotonic() < deadline:
        time.sleep(0.1)
    time.sleep(1)  # The requests would come right after that file is missed.
training.tournament(["tps"], [example("estate")], ray="local")
assert os.environ["HOME"] == home and not ray.is_initialized()
"""


def test_a_local_ray_calls_no_other_machine(tmp_path):
    pytest.importorskip("ray")
    with offline(tmp_path) as environment:
        subprocess.run([sys.executable, "-c", TWO_CLUSTERS], env=environment, check=True)
    # The process that would make the requests was watched, and got as far as the step that makes them.
    calls = (tmp_path / "calls.log").read_text()
    assert "config dashboard.py" in calls
    if CAN_WATCH_NATIVE_CODE:
        assert "watching gcs_server" in calls and "watching raylet" in calls


def test_the_watch_notices_a_call(tmp_path):
    announce = "import sys; sys.audit('socket.getaddrinfo', 'elsewhere', 80, 0, 0, 0)"  # The event alone, no call.
    with pytest.raises(AssertionError, match="elsewhere"), offline(tmp_path) as environment:
        subprocess.run([sys.executable, "-c", announce], env=environment, capture_output=True)


@pytest.mark.skipif(not CAN_WATCH_NATIVE_CODE, reason="it needs Linux and a C compiler")
def test_the_native_watch_records_a_call_in_place_of_making_it(tmp_path):
    # The watch knows loopback as 127.0.0.1 only, so our own listener on 127.0.0.2 stands for another machine.
    with socket.create_server(("127.0.0.2", 0)) as listener:
        call = f"import socket; socket.socket().connect({listener.getsockname()})"
        with pytest.raises(AssertionError, match="127.0.0.2"), offline(tmp_path) as environment:
            # -S leaves out the watch in Python.
            subprocess.run([sys.executable, "-S", "-c", call], env=environment, capture_output=True)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
