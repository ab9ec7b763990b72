"""How well a day's prices support its schedule. All costs are offered ones, and profits are before any side payment."""

import math
from dataclasses import dataclass

import numpy as np

from ..market import costs
from ..market.case import Case
from ..market.clearing import Market
from ..market.features import units_beyond_relaxation
from ..market.offers import Offers
from ..market.schedule import Schedule
from ..market.stack import Floats
from ..market.tolerances import MONEY_TOLERANCE
from .auction import Auction, Day
from .best_profit import best_profits
from .pricing.base import DualPricer, PriceRanges
from .pricing.convex_hull import ConvexHullPricing
from .rent import forgone_rent
from .settlement import Settlement

QUICK_UNIT_PERIODS = 250  # in column generation: about ten ramped units over a day


@dataclass(frozen=True, eq=False, kw_only=True)
class Appraisal:
    offered_profit: Floats  # by unit
    make_whole: Floats  # by unit: its loss, whether or not it is paid
    lost_opportunity: Floats  # by unit: what it would gain by choosing its own schedule
    demand_lost_opportunity: float
    network_lost_opportunity: float  # the most rent that any flows could earn, less the actual rent

    @property
    def total_make_whole(self) -> float:
        return float(self.make_whole.sum())

    @property
    def total_lost_opportunity(self) -> float:
        """The schedule's cost less the Lagrangian dual at these prices. It is never below the duality gap."""
        return float(self.lost_opportunity.sum()) + self.demand_lost_opportunity + self.network_lost_opportunity


def appraise(market: Market, day: Day) -> Appraisal:
    arrays = market.case.arrays
    profit = day.accounts.revenue - day.prices.ticket - day.accounts.bid
    paid_per_mwh = day.prices.at_buses(market.case)[market.case.network.bus_of_block]
    gain_per_mwh = arrays.block_value_per_mwh[:, None] - paid_per_mwh
    forgone = np.maximum(gain_per_mwh, 0) * arrays.block_mw - gain_per_mwh * _served_mw(market.case, day.schedule)
    return Appraisal(
        offered_profit=profit,
        make_whole=_without_noise(np.maximum(-profit, 0)),
        lost_opportunity=_without_noise(best_profits(market.unextended, day.offers, day.prices) - profit),
        demand_lost_opportunity=float(_without_noise(market.case.period_h * forgone.sum())),
        network_lost_opportunity=float(_without_noise(forgone_rent(market.unextended, day.schedule, day.prices))),
    )


def consumer_surplus(case: Case, settlement: Settlement) -> float:
    """Return the value of the demand served less all that consumers pay; NaN if load has no value."""
    if case.value_of_lost_load is None and any(case.demand_mw):
        return math.nan
    served_mwh = case.period_h * _served_mw(case, settlement.day.schedule).sum(axis=1)
    return float(case.arrays.block_value_per_mwh @ served_mwh) - settlement.figures.consumer_payment


def price_ranges(auction: Auction, day: Day) -> PriceRanges:
    """Return the range of each price. A rule that takes no duals names one price, which is then both ends."""
    if isinstance(auction.pricer, DualPricer):
        return auction.pricer.ranges(day.offers, day.schedule)
    return PriceRanges(day.prices, day.prices)


def duality_gap(market: Market, offers: Offers, schedule: Schedule) -> float:
    """Return the schedule's cost less the least cost over the units' convex hulls. No pricing rule changes it."""
    hull_cost = ConvexHullPricing().pricer(market.unextended).least_cost(offers, schedule)
    return float(_without_noise(costs.offered_cost(market.case, offers, schedule) - hull_cost))


def duality_gap_is_quick(case: Case) -> bool:
    """Whether the gap takes one LP or little more. Otherwise it can take longer than the clearing."""
    return len(units_beyond_relaxation(case)) * case.periods <= QUICK_UNIT_PERIODS


def _served_mw(case: Case, schedule: Schedule) -> Floats:
    return np.asarray(case.arrays.block_mw - schedule.unserved_mw)


def _without_noise(money: Floats) -> Floats:
    return np.where(np.abs(money) < MONEY_TOLERANCE, 0.0, money)
