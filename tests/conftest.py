import gc
import json
import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

import bidgame
from bidgame.runs.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

TESTS = Path(__file__).parent


@pytest.fixture(scope="session", autouse=True)
def share_the_compiling():
    """The first two workers each compile one of the large engines, and find the other one on disk later."""
    ramps = {"gw0": None, "gw1": 10}
    if (worker := os.environ.get("PYTEST_XDIST_WORKER")) in ramps:
        unit = bidgame.Unit(name="A", min_mw=10, max_mw=50, cost_per_mwh=1, ramp_mw_per_h=ramps[worker])
        bidgame.clear(bidgame.Case(units=[unit], demand_mw=[10, 20]), engine="fast")


@pytest.fixture(scope="module", autouse=True)
def small_heap():
    """Free the games and figures of earlier files, and hide what is left from the collector.

    Otherwise each full collection, of which every sweep makes one, searches all that was ever imported or compiled.
    """
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def shared_data():
    """The public test systems, which are not part of the repository."""
    folder = Path(os.environ.get("BIDGAME_DATA", TESTS.parents[1] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("set BIDGAME_DATA to a folder of the public test systems")
    return folder


@pytest.fixture(scope="session")
def greek_results():
    """Exact results for the Greek case, from a separate implementation."""
    return json.loads((TESTS / "expected" / "greece.json").read_text())


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def call(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        document = json.loads(out, parse_constant=pytest.fail) if "--json" in arguments and out else None
        return SimpleNamespace(status=ended.value.code or 0, out=out, err=err, json=document)

    # A command makes garbage collection rare for the rest of its process.
    thresholds, callbacks = gc.get_threshold(), gc.callbacks[:]
    yield call
    gc.callbacks[:] = callbacks
    gc.set_threshold(*thresholds)
