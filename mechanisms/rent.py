"""What the network earns by buying at one end of each line and selling at the other."""

from dataclasses import replace

import numpy as np

from ..market.case import Case
from ..market.clearing import Market
from ..market.faults import LARGEST_NUMBER
from ..market.schedule import Prices, Schedule
from ..market.stack import Floats

SAME_PRICE = 1e-6  # a smaller gain per MWh on a line without a limit is the rounding of the prices


def congestion_rents(case: Case, schedule: Schedule, prices: Prices) -> Floats:
    """Return the rent by line and period. In total it is the energy bill less the units' energy revenue."""
    return case.period_h * schedule.flow_mw * prices.across_lines(case) + 0.0


def forgone_rent(market: Market, schedule: Schedule, prices: Prices) -> Floats:
    """Return how much more the best flows within the lines' limits would earn at these prices. It may be infinite."""
    case = market.case
    if not case.lines:
        return np.zeros(())
    from ..market.lp.solver import LpSolver

    # Rounding in the prices must not make the rent endless, so the search keeps to a box far beyond any real flow.
    problem, flow_mw = market.milp.program.network_problem(), schedule.flow_mw.ravel()
    sizes_mw = np.abs(np.concatenate([flow_mw, problem.lower, problem.upper, [1.0]]))
    far_mw = 10 * sizes_mw[np.isfinite(sizes_mw)].max()
    gain = case.period_h * prices.across_lines(case).ravel()
    while True:
        lower, upper = np.maximum(problem.lower, -far_mw), np.minimum(problem.upper, far_mw)
        best = LpSolver(replace(problem, lower=lower, upper=upper), -gain).optimum()
        further = gain + best.duals @ problem.matrix  # what one more MW on each line would earn
        is_boxed = np.isinf(np.where(further > 0, problem.upper, problem.lower)) & (np.abs(further) > SAME_PRICE)
        if not is_boxed.any():
            return np.asarray(gain @ (best.values - flow_mw))
        if far_mw > LARGEST_NUMBER:
            return np.array(np.inf)
        far_mw *= 1e3
