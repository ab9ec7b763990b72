"""Workers on this machine.

They are plain subprocesses. Those of `multiprocessing` import the user's script again, outlive a parent that is killed,
and take their whole pool down when one of them dies.
"""

import json
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, cast

from .remote import RemoteWorkers, WorkerDiedError

ATTEMPTS = 3
ONE_THREAD = {
    f"{library}_THREADS": "1" for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "NUMBA_NUM", "VECLIB_MAXIMUM")
}
# With -P, a json.py in the user's folder cannot break the first imports. Pyomo holds a semaphore, which Python frees
# once a worker is ended, and would warn of.
PYTHON_FLAGS = ("-P", "-W", "ignore:resource_tracker")
# Ctrl-C is for the parent to act on.
START = (
    "import json, signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = json.loads(sys.argv[1]); "
    f"from {__package__}.serve import serve; serve()"
)


class LocalProcesses(RemoteWorkers):
    def __init__(self, count: int) -> None:
        self._count = count
        self._crew = _Crew(count)

    @property
    def count(self) -> int:
        return self._count

    def close(self) -> None:
        self._crew.dismiss()

    def _submit(self, function: bytes, task: bytes) -> Future[bytes]:
        return self._crew.threads.submit(self._crew.ask, function, task)

    def _answer(self, future: Future[bytes]) -> bytes:
        return future.result()

    def _abandon(self, futures: list[Future[bytes]]) -> None:
        self._crew.dismiss()
        self._crew = _Crew(self._count)


class _Crew:
    """Processes, each with a thread here that waits for its answer."""

    def __init__(self, count: int) -> None:
        self.threads = ThreadPoolExecutor(count)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}  # by thread
        self._lock = threading.Lock()
        self._dismissed = False

    def ask(self, function: bytes, task: bytes) -> bytes:
        for _ in range(ATTEMPTS):
            process = self._own_process()
            requests, answers = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
            try:
                pickle.dump((function, task), requests)
                requests.flush()
                return cast(bytes, pickle.load(answers))
            except (OSError, EOFError, pickle.UnpicklingError):
                with self._lock:
                    _end(self._processes.pop(threading.get_ident()))
        raise WorkerDiedError

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            for process in self._processes.values():
                process.kill()
        self.threads.shutdown(cancel_futures=True)
        while self._processes:
            _end(self._processes.popitem()[1])

    def _own_process(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._dismissed:
                raise WorkerDiedError
            if (thread := threading.get_ident()) not in self._processes:
                self._processes[thread] = subprocess.Popen(
                    [sys.executable, *PYTHON_FLAGS, "-c", START, json.dumps([str(entry) for entry in sys.path])],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | ONE_THREAD,
                )
            return self._processes[thread]


def _end(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), process:  # leaving closes its pipes and waits for it
        process.kill()
    process.wait()
