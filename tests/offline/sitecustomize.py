"""With this folder on PYTHONPATH, a Python process records a call to another machine in place of making it.

Each line of the file named by OFFLINE_LOG is "refused" or "config", the process's script, and what it asked for.
"""

import os
import sys

THIS_MACHINE = {None, "", "localhost", "127.0.0.1", "::1", "::ffff:127.0.0.1", "0.0.0.0", "::", os.uname().nodename}


def record(kind, what):
    with open(os.environ["OFFLINE_LOG"], "a") as log:
        print(kind, os.path.basename(sys.argv[0]), what, file=log)


def watch(event, arguments):
    if event == "open" and str(arguments[0]).endswith("ray_bootstrap_config.yaml"):
        record("config", arguments[0])
    host = None
    if event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = arguments[0]
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    if host not in THIS_MACHINE:
        record("refused", host)
        raise OSError(f"the tests allow no call to {host}")


sys.addaudithook(watch)
