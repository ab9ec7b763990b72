"""Marginal pricing with the commitment fixed. Fixed costs never reach the price."""

from dataclasses import dataclass

from ...market.clearing import Market
from ...market.offers import Offers
from ...market.schedule import Prices, Schedule
from .base import DualPricer, Pricer, PriceRanges
from .declared import PricingLp


@dataclass(frozen=True)
class FixedPricing:
    lp = PricingLp("fixed")

    def pricer(self, market: Market) -> Pricer:
        return FixedPricer(market)


class FixedPricer:
    """The engine knows these prices. Only their ranges need the LP."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self._marginal_prices = market.engine.marginal_prices

    def __call__(self, offers: Offers, schedules: Schedule) -> Prices:
        return self._marginal_prices(offers, schedules)

    def least_cost(self, offers: Offers, schedule: Schedule) -> float:
        return self._dispatch().least_cost(offers, schedule)

    def ranges(self, offers: Offers, schedule: Schedule) -> PriceRanges:
        return self._dispatch().ranges(offers, schedule)

    def _dispatch(self) -> DualPricer:
        from .methods.relaxation import CommittedPricer

        program = self.market.milp.program
        return CommittedPricer(program, program.problem())
