"""`bidding serve`"""

import socket
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

import agents
from bidding_app._console import note, say
from bidding_env._exact import whole


def serve(
    port: Annotated[int, typer.Option(help="0 takes any free port.")] = 8000,
    host: Annotated[str, typer.Option(help="0.0.0.0 lets in everyone on your network.")] = "127.0.0.1",
    runs: Annotated[list[Path] | None, typer.Option("--run", help="Offer this run folder as an opponent.")] = None,
) -> None:
    """Serve the classroom page."""
    if not (find_spec("fastapi") and find_spec("uvicorn")):
        raise ValueError("the classroom extra is not installed; run pip install fastapi uvicorn")
    opponents = {name: agents.make(name) for name in agents.NAMES}
    for run in runs or []:
        if (name := run.resolve().name) in opponents:
            name = f"{name} (run {len(opponents) - len(agents.NAMES) + 1})"
        opponents[name] = agents.make(run)
        opponents[name].name = name  # The page is not to learn the server's paths.
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, whole(port, "--port", 0, 65535)), family=family)
    except OSError as error:
        raise ValueError(f"cannot listen on {host}:{port} ({error.strerror}); choose another --port") from error

    import uvicorn

    from bidding_app._classroom.server import classroom, warm_up

    note("Loading the solvers. The first start compiles them, and takes longest.")
    warm_up()
    address = f"[{host}]" if ":" in host else host
    say(f"The classroom is at http://{address}:{listener.getsockname()[1]}/ (Ctrl-C stops it)")
    uvicorn.Server(uvicorn.Config(classroom(opponents, host), log_level="warning")).run([listener])
