"""From the ends of an LP's duals to the ranges of prices. In a network, the mean price has a range of its own."""

import numpy as np
from scipy import sparse

from ....market.lp.duals import dual_intervals
from ....market.lp.solver import LpSolver
from ....market.model.program import Program
from ....market.schedule import Prices
from ....market.stack import Floats
from ..base import PriceRanges


def ranged_sums(program: Program) -> sparse.csr_array:
    """Return the weights of the priced rows in each figure with a range: each row alone, then each period's mean."""
    rows, case = len(program.priced_rows), program.case
    period = np.broadcast_to(np.arange(case.periods), program.energy_rows.shape)
    entries = case.network.price_weight.ravel(), (period.ravel(), program.energy_rows.ravel())
    means = [sparse.csr_array(entries, (case.periods, rows))] if case.lines else []
    return sparse.vstack([sparse.eye_array(rows), *means], format="csr")


def dual_ends(program: Program, lp: LpSolver) -> Floats:
    """Return the least and the greatest of each of `ranged_sums` over the LP's optimal duals."""
    means = ranged_sums(program)[len(program.priced_rows) :]
    count, first = means.shape[0], len(lp.row_lower)
    if count:  # a free column that is held at zero by a row of its own makes that row's dual the mean
        lp = LpSolver(lp.problem(), lp.cost)
        zeros, others = np.zeros(count), sparse.csr_array((first - len(program.priced_rows), count))
        lp.add_rows(sparse.csr_array((count, len(lp.cost))), zeros, zeros)
        lp.add_columns(
            sparse.vstack([-means.T, others, sparse.eye_array(count)]), zeros, zeros - np.inf, zeros + np.inf
        )
    return np.array(dual_intervals(lp, np.append(program.priced_rows, first + np.arange(count)), lp.optimum()))


def ranges_of(program: Program, ends: Floats) -> PriceRanges:
    case, per_mwh = program.case, program.per_mwh(ends)
    mean_rows = slice(len(program.priced_rows), None) if case.lines else program.energy_rows[0]
    lowest, highest = (
        Prices(
            energy_per_mwh=end[mean_rows], reserve_per_mwh=end[program.reserve_rows], ticket=np.zeros(len(case.units))
        )
        for end in per_mwh
    )
    return PriceRanges(lowest, highest, per_mwh[:, program.energy_rows])
