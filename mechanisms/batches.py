"""The one place where an auction's work is shared among workers. No result depends on it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from ..market.offers import Offers
from ..market.schedule import Schedule
from .auction import Auction, Curve, CurveTask

ParallelMap = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]  # like `map`, perhaps on other processes


class Batches:
    def __init__(self, auction: Auction, parallel_map: ParallelMap = map) -> None:
        self._auction, self._map = auction, parallel_map
        self._answer = partial(_answer, auction)
        self._waiting: list[Offers] = []

    def curves(self, tasks: Sequence[CurveTask]) -> list[Curve]:
        """Return these curves. Those that the auction does not remember are worked out as one batch."""
        return self._auction.curves(tasks, self._work_out)

    @contextmanager
    def beside(self, offers: Offers) -> Iterator[None]:
        """Clear offers that are about to be held in the next batch, if there is one, so that no worker waits."""
        self._waiting = [offers] if self._auction.needs_milp(offers) else []
        try:
            yield
        finally:
            self._waiting = []

    def _work_out(self, tasks: list[CurveTask]) -> Iterable[Curve]:
        waiting, self._waiting = self._waiting, []
        answers = iter(self._map(self._answer, [*waiting, *tasks]))
        for offers in waiting:
            self._auction.recall(offers, next(answers))
        return answers


def _answer(auction: Auction, task: Offers | CurveTask) -> Schedule | Curve:
    return auction.market.clear(task) if isinstance(task, Offers) else auction.work_out(task)
