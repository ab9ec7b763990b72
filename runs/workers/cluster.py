"""Workers behind a Dask scheduler. They need bidgame installed, and no folder in common with anyone."""

import math
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from importlib import metadata
from typing import Any

from ...market.errors import BidgameWarning, InputError, NoResultError
from .messages import answer
from .remote import LOOK_UP_EVERY_S, RemoteWorkers, WorkerDiedError

CONNECT_TIMEOUT_S = 4


class Cluster(RemoteWorkers):
    """The scheduler itself hands out again the tasks of a worker that dies."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._version = metadata.version("bidgame")
        self._count, self._counted_at = -1, -math.inf

    @property
    def count(self) -> int:
        if time.monotonic() - self._counted_at >= LOOK_UP_EVERY_S:
            with self._connected():
                before, self._count = self._count, sum(self._client.nthreads().values())
            self._counted_at = time.monotonic()
            if before and not self._count:
                message = f"The Dask scheduler at {self._address} has no workers. Waiting for one."
                warnings.warn(message, BidgameWarning, stacklevel=1)
        return self._count

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=CONNECT_TIMEOUT_S)

    def _submit(self, function: bytes, task: bytes) -> Any:
        with self._connected():
            return self._client.submit(bidgame_task, self._version, function, task, pure=False)

    def _answer(self, future: Any) -> bytes:
        from distributed import KilledWorker

        with self._connected():
            try:
                return bytes(future.result())
            except KilledWorker:
                raise WorkerDiedError from None
            except (ImportError, RuntimeError) as error:
                raise NoResultError(
                    f"The Dask cluster at {self._address} cannot run the work. Its scheduler and workers need "
                    f"bidgame {self._version} and the same Python as here. {error}"
                ) from error

    def _abandon(self, futures: list[Any]) -> None:
        for future in futures:
            future.release()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        lost = NoResultError(f"The connection to the Dask scheduler at {self._address} was lost.")
        if self._client.status != "running":
            raise lost
        try:
            yield
        except (OSError, CancelledError) as error:
            raise lost from error


def bidgame_task(version: str, function: bytes, task: bytes) -> bytes:
    if (installed := metadata.version("bidgame")) != version:
        raise ImportError(f"A worker has bidgame {installed}.")
    return answer(function, task)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError('--scheduler needs Dask. In the source folder of bidgame: pip install ".[dask]"') from None
    try:
        if not 0 < get_address_host_port(address, strict=False)[1] < 2**16:
            raise ValueError("it has no valid port")
    except (ValueError, TypeError, NotImplementedError) as error:
        raise InputError(f"--scheduler takes an address such as tcp://host:8786, not {address!r}.") from error
    connected: Future[Any] = Future()

    def connect() -> None:
        try:
            connected.set_result(Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False))
        except Exception as error:
            connected.set_exception(error)

    # Dask itself waits for ever on a port that accepts the connection and then says nothing.
    threading.Thread(target=connect, daemon=True).start()
    try:
        return connected.result(1.5 * CONNECT_TIMEOUT_S)
    except Exception as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, or leave out --scheduler."
        ) from error
