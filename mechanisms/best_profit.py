"""The most that each unit could make at given prices, on its offered costs, if it chose its own schedule."""

import numpy as np

from ..market.clearing import Market
from ..market.costs import ALL_UNITS, UnitChoice
from ..market.offers import Offers
from ..market.schedule import Prices
from ..market.stack import Floats


def best_profits(market: Market, offers: Offers, prices: Prices, units: UnitChoice = ALL_UNITS) -> Floats:
    """Exact, for one point or for a stack."""
    from ..market.model.program import Program
    from ..market.self_schedule.scheduler import SelfScheduler

    if offers.price_per_mwh.ndim == 1:
        return np.asarray(best_profits(market, offers.stacked(), prices.stacked(), units)[0])
    if not offers.declare_alike:
        return np.array([best_profits(market, offers[point], prices[point], units) for point in range(len(offers))])
    market, offers = market.under(offers[0]), offers.undeclared()
    # What an extension adds to the cost is no part of a unit's accounts.
    program, count = Program(market.case) if market.options.extend else market.milp.program, len(market.case.units)
    chosen = np.arange(count)[units]
    scheduler, owned = SelfScheduler(program, chosen.tolist()), np.isin(program.unit_of_column, chosen)
    best = np.empty((len(offers), len(chosen)))
    for point in range(len(offers)):
        net_cost = program.net_cost(offers[point], prices[point])
        by_column = net_cost * scheduler.best(net_cost)
        best[point] = -np.bincount(program.unit_of_column[owned], by_column[owned], count)[chosen]
    return best
