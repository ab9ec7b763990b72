"""The most that each unit could make at given prices, on its offered costs, if it chose its own schedule."""

import numpy as np

from ..market.clearing import Market
from ..market.offers import Offers
from ..market.schedule import Prices
from ..market.stack import Floats


def best_profits(market: Market, offers: Offers, prices: Prices) -> Floats:
    """Exact."""
    from ..market.model.program import Program
    from ..market.self_schedule.scheduler import SelfScheduler

    market, offers = market.under(offers), offers.undeclared()
    # What an extension adds to the cost is no part of a unit's accounts.
    program, units = Program(market.case) if market.options.extend else market.milp.program, len(market.case.units)
    net_cost, owned = program.net_cost(offers, prices), program.unit_of_column >= 0
    values = SelfScheduler(program, range(units)).best(net_cost)
    return np.asarray(-np.bincount(program.unit_of_column[owned], (net_cost * values)[owned], units), float)
