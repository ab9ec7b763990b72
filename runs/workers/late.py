"""Workers that start only once the work has proved long enough to be worth it."""

import time
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import replace
from itertools import count
from typing import Any

from ...mechanisms.batches import ParallelMap
from . import Outcome, Workers, open_workers
from .base import InProcess, Result, Task

PATIENCE_S = 4.0  # about twice what starting a worker takes


def open_workers_if_needed(workers: int | None, scheduler: str | None, *, may_pay: bool = True) -> Workers:
    """Return the workers that were asked for, or default ones that start late. No result depends on when."""
    if workers is not None or scheduler is not None:
        return open_workers(workers, scheduler)
    return _LateWorkers() if may_pay else InProcess()


def parallel_map(pool: Workers, report: Callable[[str], None]) -> ParallelMap:
    """Return a `map` for a round's responses, which reports how far it is. A batch of one runs in this process."""

    def mapped(function: Callable[[Any], Any], tasks: list[Any]) -> list[Any]:
        texts = (f"{done:,} of {len(tasks):,} responses and clearings done" for done in count())
        report(next(texts) if tasks else "")
        return (pool if len(tasks) > 1 else InProcess()).map(function, tasks, lambda *_: report(next(texts)))

    return mapped


class _LateWorkers(Workers):
    def __init__(self) -> None:
        self._pool = open_workers()
        self._spent_s = 0.0

    @property
    def count(self) -> int:
        return self._pool.count

    def outcomes(
        self, function: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Generator[Outcome[Task, Result], None, None]:
        waiting, done = iter(tasks), 0
        here = InProcess().outcomes(function, waiting)
        while self._spent_s < PATIENCE_S:
            started = time.monotonic()
            if (outcome := next(here, None)) is None:
                return
            self._spent_s += time.monotonic() - started
            done += 1
            yield outcome
        with closing(self._pool.outcomes(function, waiting)) as outcomes:
            for outcome in outcomes:
                yield replace(outcome, position=done + outcome.position)

    def close(self) -> None:
        self._pool.close()
