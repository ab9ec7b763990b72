"""Keeping workers in other processes busy, wherever those are."""

import queue
from abc import abstractmethod
from collections.abc import Callable, Generator, Iterable
from itertools import islice
from typing import Any

from ...market.errors import NoResultError
from .base import Outcome, Result, Task, Workers
from .messages import read_answer
from .pickling import own_modules, pack

TASKS_PER_WORKER = 2  # one in hand and one waiting, so that none idles while a result is stored
LOOK_UP_EVERY_S = 1.0  # a cluster may have grown meanwhile


class WorkerDiedError(NoResultError):
    """A task was handed out several times, and each time its worker died."""

    def __init__(self, message: str = "Each worker that took this on was killed, perhaps for lack of memory.") -> None:
        super().__init__(message)


class RemoteWorkers(Workers):
    def outcomes(
        self, function: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Generator[Outcome[Task, Result], None, None]:
        by_value = own_modules()
        packed_function, waiting = pack(function, by_value), enumerate(tasks)
        running: dict[Any, tuple[int, Task]] = {}
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            while True:
                room = TASKS_PER_WORKER * max(self.count, 1) - len(running)
                for position, task in islice(waiting, max(room, 0)):
                    future = self._submit(packed_function, pack(task, by_value))
                    running[future] = position, task
                    future.add_done_callback(ended.put)
                if not running:
                    return
                try:
                    future = ended.get(timeout=LOOK_UP_EVERY_S)
                except queue.Empty:
                    continue
                try:
                    value, error = read_answer(self._answer(future))
                except WorkerDiedError as died:
                    value, error = None, died
                yield Outcome(*running.pop(future), value, error)
        finally:
            if running:
                self._abandon(list(running))

    @abstractmethod
    def _submit(self, function: bytes, task: bytes) -> Any:
        """Return a future of `messages.answer`."""

    @abstractmethod
    def _answer(self, future: Any) -> bytes:
        """Return what a finished future holds."""

    @abstractmethod
    def _abandon(self, futures: list[Any]) -> None:
        """Give up tasks whose results nobody waits for."""
