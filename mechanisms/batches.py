"""The one place where an auction's work is shared among workers. No result depends on it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from itertools import islice
from typing import Any

from ..market.offers import Offers
from ..market.schedule import Schedule
from .auction import Auction, Day
from .curves import Curve, CurveTask
from .outlook import Outlook

SCENARIOS_PER_BATCH = 64  # their lines of offers are in memory together

ParallelMap = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]  # like `map`, perhaps on other processes


class Batches:
    def __init__(self, auction: Auction, parallel_map: ParallelMap = map) -> None:
        self._auction, self._map = auction, parallel_map
        self._answer = partial(_answer, auction)
        self._waiting: list[Offers] = []

    def curves(self, tasks: Sequence[CurveTask]) -> list[Curve]:
        """Return these curves. Those that the auction does not remember are worked out as one batch."""
        return self._auction.memory.curves(tasks, self._work_out)

    @contextmanager
    def beside(self, offers: Offers) -> Iterator[None]:
        """Add the round's own clearing to the next batch of curves, if there is one, so that no worker is idle."""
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


class OutlookBatches:
    """Batches across the auctions of an outlook. Its lists have an entry for each scenario."""

    def __init__(self, outlook: Outlook, parallel_map: ParallelMap = map) -> None:
        self._outlook, self._map = outlook, parallel_map
        self._alone = Batches(outlook.first, parallel_map) if len(outlook) == 1 else None

    def curves(self, tasks: Iterable[Sequence[CurveTask]]) -> list[list[Curve]]:
        """Return each scenario's curves. A task is one curve if that needs a solver, and otherwise a scenario."""
        outlook = self._outlook
        if self._alone:
            with outlook.naming(0):
                return [self._alone.curves(own) for own in tasks]
        found: list[list[Curve]] = [[] for _ in outlook.names]
        singly, waiting = outlook.first.market.choice.needs_solver, enumerate(tasks)
        while some := list(islice(waiting, SCENARIOS_PER_BATCH)):
            batch = [(at, group) for at, own in some for group in ([[task] for task in own] if singly else [own])]
            for (at, _), curves in zip(batch, self._map(partial(_curves_of, outlook), batch), strict=True):
                found[at] += curves
        return found

    def beside(self, offers: Sequence[Offers]) -> AbstractContextManager[None]:
        return self._alone.beside(offers[0]) if self._alone else nullcontext()

    def hold(self, offers: Sequence[Offers]) -> list[Day]:
        """Clear and price each scenario's offers."""
        outlook, days = self._outlook, []
        batch = [] if self._alone else [(at, own) for at, own in enumerate(offers) if outlook[at].needs_milp(own)]
        if batch:
            for (at, own), schedule in zip(batch, self._map(partial(_schedule_of, outlook), batch), strict=True):
                outlook[at].recall(own, schedule)
        for at, own in enumerate(offers):
            with outlook.naming(at):
                days.append(outlook[at].hold(own))
        return days


def _curves_of(outlook: Outlook, task: tuple[int, Sequence[CurveTask]]) -> list[Curve]:
    with outlook.naming(task[0]):
        return outlook[task[0]].curves(task[1])


def _schedule_of(outlook: Outlook, task: tuple[int, Offers]) -> Schedule | Curve:
    with outlook.naming(task[0]):
        return _answer(outlook[task[0]], task[1])


def _answer(auction: Auction, task: Offers | CurveTask) -> Schedule | Curve:
    return auction.market.clear(task) if isinstance(task, Offers) else auction.work_out(task)
