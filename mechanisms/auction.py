"""A market under a pricing rule: everything that does not depend on the recovery mechanism."""

import hashlib
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..market import costs
from ..market.clearing import Market
from ..market.offers import Offers
from ..market.schedule import Prices, Schedule
from .accounts import Accounts
from .pricing.base import Pricing
from .pricing.fixed import FixedPricing

REMEMBERED_GRID_POINTS = 200_000  # about 12 MB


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
        self.pricer = (pricing or FixedPricing()).pricer(market)
        self._curves: dict[bytes, Curve] = {}
        self._remembered_points = 0
        self._curves_lock = threading.Lock()

    def hold(self, offers: Offers) -> Day:
        return self.price(offers, self.market.clear(offers))

    def price(self, offers: Offers, schedule: Schedule) -> Day:
        """Price a day that has cleared already, as it would under any other rule."""
        prices = self.pricer(offers.stacked(), schedule.stacked())[0]
        return Day(offers, schedule, prices, Accounts.of(self.case, offers, schedule, prices))

    @cached_property
    def truthful_cost(self) -> float:
        """The true cost of the schedule that truthful offers bring about."""
        offers = Offers.truthful(self.case)
        return float(costs.offered_cost(self.case, offers, self.market.clear(offers)))

    def curve(self, alternatives: Offers, units: Sequence[int]) -> Curve:
        """Clear and price a stack from `Offers.along`, and draw up the accounts of `units`."""
        key = hashlib.blake2b(alternatives.key() + repr(list(units)).encode(), digest_size=16).digest()
        curve = self._curves.get(key)
        if curve is None:
            schedules = self.market.engine.clear_along(alternatives)
            prices = self.pricer(alternatives, schedules)
            accounts = Accounts.of(self.case, alternatives, schedules, prices, list(units))
            curve = Curve(accounts, float(schedules.gap.max()), int(schedules.solved_by_milp.sum()))
            self._remember(key, curve)
        return curve

    def _remember(self, key: bytes, curve: Curve) -> None:
        with self._curves_lock:
            if self._curves.setdefault(key, curve) is curve:
                self._remembered_points += curve.accounts.revenue.size
            while self._remembered_points > REMEMBERED_GRID_POINTS:
                self._remembered_points -= self._curves.pop(next(iter(self._curves))).accounts.revenue.size
