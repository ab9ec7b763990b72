import itertools
import os
import signal
import subprocess
import sys
import time
import warnings
from functools import cached_property, partial

import pytest
from support.processes import is_alive, wait_until

from bidgame import BidgameWarning, InputError, NoResultError
from bidgame.runs.workers import cores, open_workers


@pytest.fixture(scope="module", params=[1, 2], ids=["in-process", "two-processes"])
def pool(request):
    with open_workers(request.param) as workers:
        yield workers


def test_results_come_in_the_order_of_the_tasks(pool):
    assert pool.map(lambda x: time.sleep(0.05 * (x == 0)) or x * x, range(9)) == [x * x for x in range(9)]
    assert pool.map(abs, []) == []


def test_an_error_is_one_outcome_and_map_raises_it(pool):
    outcomes = sorted(pool.outcomes(lambda x: 6 // x, [1, 0, 3]), key=lambda outcome: outcome.position)
    assert [(o.task, o.value, type(o.error)) for o in outcomes] == [
        (1, 6, type(None)),
        (0, None, ZeroDivisionError),
        (3, 2, type(None)),
    ]
    with pytest.raises(ZeroDivisionError):
        pool.map(lambda x: 6 // x, [0, 1, 2, 3])
    assert pool.map(abs, [-1, -2]) == [1, 2]


def test_warnings_reach_the_caller_and_printing_does_no_harm(pool):
    with pytest.warns(BidgameWarning, match="mind"):
        assert pool.map(lambda x: print(x) or warnings.warn(x, BidgameWarning, stacklevel=1), ["mind"]) == [None]


def test_tasks_are_drawn_as_they_are_needed(pool):
    endless = itertools.count()
    outcomes = pool.outcomes(abs, endless)
    assert len(list(itertools.islice(outcomes, 20))) == 20
    outcomes.close()
    assert next(endless) <= 20 + 2 * pool.count


class Counting:
    @cached_property
    def calls(self):
        return itertools.count()

    def __call__(self, _):
        return os.getpid(), next(self.calls)


def test_a_worker_keeps_its_function_from_batch_to_batch(pool):
    function = Counting()
    answers = [answer for _ in range(5) for answer in pool.map(function, range(3))]
    assert len(set(answers)) == 15
    assert len({pid for pid, _ in answers}) <= pool.count


def die_once(marker, task):
    if task == 3 and not marker.exists():
        marker.touch()
        os._exit(9)
    return task


def test_a_killed_worker_loses_no_task(tmp_path):
    with open_workers(2) as pool:
        assert pool.map(partial(die_once, tmp_path / "died"), range(8)) == list(range(8))
    assert (tmp_path / "died").exists()


def test_a_task_that_always_kills_its_worker_fails_alone():
    with open_workers(2) as pool:
        outcomes = list(pool.outcomes(lambda x: x or os._exit(9), [1, 0, 2, 3]))
    assert sorted(outcome.value for outcome in outcomes if outcome.error is None) == [1, 2, 3]
    assert [type(outcome.error).__base__ for outcome in outcomes if outcome.task == 0] == [NoResultError]


class AwkwardError(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def raise_awkwardly(_):
    raise AwkwardError(1, 2)


def test_what_cannot_be_pickled_gets_a_message():
    with open_workers(2) as pool:
        with pytest.raises(NoResultError, match="AwkwardError: 1 and 2"):
            pool.map(raise_awkwardly, [0])
        with pytest.raises(InputError, match="--workers 1"):
            pool.map(next, [(x for x in "a")])


def threads_after_linear_algebra(_):
    import numpy as np

    np.ones((300, 300)) @ np.ones((300, 300))
    return len(list(os.scandir("/proc/self/task")))


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_a_worker_computes_on_one_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    with open_workers(2) as pool:
        assert pool.map(threads_after_linear_algebra, [0]) == [2]  # the other one waits for the parent


@pytest.mark.parametrize("given", [{"workers": 0}, {"workers": 1.5}, {"workers": 2, "scheduler": "tcp://127.0.0.1:1"}])
def test_wrong_workers_are_refused(given):
    with pytest.raises(InputError, match="--workers"):
        open_workers(**given)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ({"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
    ],
)
def test_a_containers_quota_limits_the_workers(tmp_path, monkeypatch, files, expected):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(cores, "CONTROL_GROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    with open_workers() as pool:
        assert pool.count == expected


UNGUARDED = """
from bidgame.runs.workers import open_workers
import multiprocessing
print("once")
def double(x):
    double.lock = multiprocessing.get_context("spawn").Lock()  # as Pyomo keeps one
    return 2 * x
with open_workers(2) as pool:
    print(pool.map(double, range(3)))
"""


def test_a_script_needs_no_main_guard_and_ends_quietly(tmp_path):
    (tmp_path / "script.py").write_text(UNGUARDED)
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("once\n[0, 2, 4]\n", "")


BUSY = """
import os, pathlib, time
from bidgame.runs.workers import open_workers
def linger(_):
    pathlib.Path(f"{os.getpid()}.pid").touch()
    time.sleep(300)
with open_workers(2) as pool:
    pool.map(linger, range(9))
"""


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_workers_end_with_their_parent(tmp_path, how):
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job starts by ignoring it
    with subprocess.Popen([sys.executable, "-c", BUSY], cwd=tmp_path, preexec_fn=heeding) as parent:
        try:
            wait_until(lambda: len(list(tmp_path.glob("*.pid"))) == 2)
            parent.send_signal(getattr(signal, how))
            parent.wait(60)
        finally:
            parent.kill()
    workers = [int(file.stem) for file in tmp_path.glob("*.pid")]
    assert len(workers) == 2
    wait_until(lambda: not any(map(is_alive, workers)))
