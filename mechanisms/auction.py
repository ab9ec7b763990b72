"""A market under a pricing rule: everything that does not depend on the recovery mechanism."""

import hashlib
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..market import costs
from ..market.case import Case
from ..market.clearing import Market, SolverOptions
from ..market.offers import OfferLine, Offers
from ..market.schedule import Prices, Schedule
from .accounts import Accounts
from .pricing.base import Pricing
from .pricing.fixed import FixedPricing
from .pricing.guard import checked_pricer

REMEMBERED_GRID_POINTS = 200_000  # about 12 MB

CurveTask = tuple[OfferLine, Sequence[int]]  # a line, and the units whose accounts are wanted


@dataclass(frozen=True, eq=False)
class Day:
    """One auction, cleared and priced."""

    offers: Offers
    schedule: Schedule
    prices: Prices
    accounts: Accounts


@dataclass(frozen=True, eq=False)
class Curve:
    """The accounts of some units at each of their alternative offers."""

    accounts: Accounts  # offers × units
    gap: float  # the largest of its clearings
    milp_clearings: int


class Auction:
    """Games that share an auction share its curves, whatever their recovery mechanisms."""

    def __init__(self, market: Market, pricing: Pricing | None = None) -> None:
        self.market = market
        self.case = market.case
        self.pricing = pricing or FixedPricing()
        self.pricer = checked_pricer(self.pricing, market)
        self._curves: dict[bytes, Curve] = {}
        self._remembered_points = 0
        self._curves_lock = threading.Lock()
        self._truthful = Offers.truthful(self.case)
        self._schedules: dict[bytes, Schedule] = {}  # the truthful one, and those of days that are yet to be held

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process builds its own engines."""
        return _rebuilt, (self.case, self.market.options, self.pricing)

    def hold(self, offers: Offers) -> Day:
        if offers.key() == self._truthful.key():
            return self.truthful_day
        schedule = self._schedules.pop(offers.key(), None)
        return self.price(offers, self.market.clear(offers) if schedule is None else schedule)

    def recall(self, offers: Offers, schedule: Schedule) -> None:
        """Take a schedule that was found elsewhere in place of the next clearing of these offers."""
        self._schedules[offers.key()] = schedule

    def price(self, offers: Offers, schedule: Schedule) -> Day:
        """Price a day that has cleared already, as it would under any other rule."""
        prices = self.pricer(offers.stacked(), schedule.stacked())[0]
        return Day(offers, schedule, prices, Accounts.of(self.case, offers, schedule, prices))

    @cached_property
    def truthful_day(self) -> Day:
        return self.price(self._truthful, self._truthful_schedule)

    @cached_property
    def truthful_cost(self) -> float:
        """The true cost of the schedule that truthful offers bring about."""
        return float(costs.offered_cost(self.case, self._truthful, self._truthful_schedule))

    @property
    def _truthful_schedule(self) -> Schedule:
        if (key := self._truthful.key()) not in self._schedules:
            self._schedules[key] = self.market.truthful_schedule
        return self._schedules[key]

    def curve(self, line: OfferLine, units: Sequence[int]) -> Curve:
        """Clear and price a line, and draw up the accounts of `units`."""
        return self.curves([(line, units)])[0]

    def curves(
        self, tasks: Sequence[CurveTask], work_out: Callable[[list[CurveTask]], Iterable[Curve]] | None = None
    ) -> list[Curve]:
        """Return the curve of each task. Those that are not remembered go to `work_out`, if it is given."""
        keys = [hashlib.blake2b(line.key() + repr(list(of)).encode(), digest_size=16).digest() for line, of in tasks]
        found = {key: curve for key in keys if (curve := self._curves.get(key))}
        missing = {key: task for key, task in zip(keys, tasks, strict=True) if key not in found}
        answers = work_out(list(missing.values())) if work_out else map(self.work_out, missing.values())
        for key, curve in zip(missing, answers, strict=True):
            found[key] = curve
            self._remember(key, curve)
        return [found[key] for key in keys]

    def needs_milp(self, offers: Offers) -> bool:
        return self.market.choice.needs_solver and offers.key() not in self._schedules

    def work_out(self, task: CurveTask) -> Curve:
        line, units = task
        alternatives, schedules = line.offers, self.market.engine.clear_along(line)
        chosen = slice(units[0], units[0] + 1) if len(units) == 1 else list(units)  # a slice copies nothing
        accounts = Accounts.of(self.case, alternatives, schedules, self.pricer(alternatives, schedules), chosen)
        return Curve(accounts, float(schedules.gap.max()), int(schedules.solved_by_milp.sum()))

    def _remember(self, key: bytes, curve: Curve) -> None:
        with self._curves_lock:
            if self._curves.setdefault(key, curve) is curve:
                self._remembered_points += curve.accounts.revenue.size
            while self._remembered_points > REMEMBERED_GRID_POINTS:
                self._remembered_points -= self._curves.pop(next(iter(self._curves))).accounts.revenue.size


def _rebuilt(case: Case, options: SolverOptions, pricing: Pricing) -> Auction:
    return Auction(Market(case, options), pricing)
