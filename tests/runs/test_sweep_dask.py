"""Against a real scheduler and two worker processes on loopback, each in a folder of its own."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest
from support.processes import wait_until

import bidgame
from bidgame.runs.workers import cluster as cluster_module
from bidgame.runs.workers import open_workers

pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]

# The rule needs a second file. It stands still in a worker whose folder has the file `hold`, and says so.
RULE = """
import functools, pathlib, time
import sweep_rates

@functools.cache
def rate(epsilon):
    return sweep_rates.rate(epsilon)

class Own:
    def __init__(self, epsilon=0.0):
        self.epsilon = epsilon

    def payment(self, accounts):
        while pathlib.Path("hold").exists():
            pathlib.Path("holding").touch()
            time.sleep(0.02)
        return rate(self.epsilon) * accounts.energy_mwh
"""


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:

        def start(name, *arguments):
            (folder := tmp_path / name).mkdir()
            log = stack.enter_context((folder / "log").open("w"))
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=log, env=environment))
            stack.callback(process.kill)
            return SimpleNamespace(folder=folder, kill=process.kill)

        scheduler = start("scheduler", "scheduler", "--port", "0", "--scheduler-file", "address.json")
        file = scheduler.folder / "address.json"
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        yield SimpleNamespace(
            address=address,
            kill=scheduler.kill,
            start_worker=lambda name: start(name, "worker", address, "--nthreads", "1", "--no-nanny"),
        )


@pytest.mark.filterwarnings("ignore:.*has no workers")
def test_a_sweep_with_an_own_rule_survives_a_killed_worker(cluster, tmp_path, monkeypatch):
    doomed = cluster.start_worker("doomed")
    (doomed.folder / "hold").touch()
    monkeypatch.chdir(tmp_path)
    Path("rule.py").write_text(RULE)
    Path("sweep_rates.py").write_text("def rate(epsilon):\n    return epsilon / 8\n")
    options = {"recovery": "regulated,rule.py:Own", "epsilon": "0:20:4", "rounds": 6}
    bidgame.sweep("greece", **options, workers=1, out="here")

    def kill_in_the_middle_of_a_game():
        # The second worker joins only now: sooner, it could take every game of the rule that holds the first.
        wait_until((doomed.folder / "holding").exists)
        cluster.start_worker("spared")
        try:
            with open_workers(scheduler=cluster.address) as pool:
                wait_until(lambda: pool.count == 2)
        finally:
            doomed.kill()

    with ThreadPoolExecutor(1) as thread:
        killing = thread.submit(kill_in_the_middle_of_a_game)
        result = bidgame.sweep("greece", **options, scheduler=cluster.address, out="there")
        killing.result()
    assert result.failed.empty
    assert Path("there/sweep.csv").read_bytes() == Path("here/sweep.csv").read_bytes()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*has no workers")
def test_the_greek_sweep_is_the_same_file_on_one_worker_two_workers_and_dask(cluster, tmp_path):
    cluster.start_worker("first"), cluster.start_worker("second")
    files = set()
    for name, where in {"one": {"workers": 1}, "two": {"workers": 2}, "dask": {"scheduler": cluster.address}}.items():
        bidgame.sweep("greece", recovery="regulated", epsilon="0:20:1", out=tmp_path / name, **where)
        files.add((tmp_path / name / "sweep.csv").read_bytes())
    assert len(files) == 1


def test_an_empty_cluster_is_waited_for_and_a_lost_scheduler_ends_the_work(cluster):
    with open_workers(scheduler=cluster.address) as pool, pytest.warns(bidgame.BidgameWarning, match="no workers"):

        def tasks():
            yield 1
            cluster.kill()

        with pytest.raises(bidgame.NoResultError, match="was lost"):
            pool.map(abs, tasks())


@pytest.mark.parametrize("listens", [False, True], ids=["closed", "mute"])
def test_an_unreachable_scheduler_gets_a_message(cli, small, monkeypatch, listens):
    monkeypatch.setattr(cluster_module, "CONNECT_TIMEOUT_S", 0.5)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        done = cli("sweep", small, "--scheduler", address, "--out", "out")
    assert done.status == 2
    assert f"No Dask scheduler answers at {address}" in done.err
    assert not Path("out").exists()


@pytest.mark.parametrize("address", ["", "127.0.0.1", "tcp://127.0.0.1:x", "tcp://127.0.0.1:99999", "x://127.0.0.1:1"])
def test_a_malformed_address_is_refused(address):
    with pytest.raises(bidgame.InputError, match="tcp://host:8786"):
        open_workers(scheduler=address)
