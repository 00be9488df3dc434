import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores Ctrl-C, and so would its children.
os.environ.update(MPLBACKEND="agg", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def real_data():
    """Real valuations and their known answers. They state no licence, so they are not in the repository."""
    folder = Path(os.environ.get("BIDDING_DATA") or Path(__file__).parents[2] / "shared")
    if not (folder / "data").is_dir():
        pytest.skip("no real valuations: set BIDDING_DATA to a folder with data/ and cases/")
    return folder


@pytest.fixture
def bidding(capsys):
    """Run the command in this process, and return what it printed. `fails` expects one line of error."""
    from bidding_app.cli import main

    def run(*words, fails=False):
        status = main(list(map(str, words)))
        out, err = capsys.readouterr()
        assert bool(status) == fails, err
        if fails:
            # A table's reading comes first: a line "Read FILE:", and indented ones.
            err = "".join(line for line in err.splitlines(True) if not line.startswith(("Read ", "  ")))
            assert err.startswith("error: ") and err.count("\n") == 1, err
        return err if fails else out

    return run
