"""One unit's best schedule at given prices."""

import numpy as np

from ....market.milp.highs import LpSolver, solve_milp
from ....market.milp.program import Program
from ....market.stack import Floats

WHOLE_TOLERANCE = 1e-9


class SelfScheduler:
    """Exact. The unit's tight relaxation is kept warm and is mostly whole already, so few calls need a MILP."""

    def __init__(self, program: Program, index: int) -> None:
        self._problem, self.columns = program.unit_problem(index)
        self._binaries = np.flatnonzero(self._problem.integer)
        self._lp = LpSolver(self._problem)

    def best(self, net_cost: Floats) -> Floats:
        """Return the values of `columns` with the least net cost."""
        problem, lp, binaries = self._problem, self._lp, self._binaries
        lp.set_cost(net_cost)
        values = lp.optimum().values
        if np.abs(values[binaries] - values[binaries].round()).max() <= WHOLE_TOLERANCE:
            return values
        found = solve_milp(problem, net_cost)
        assert found is not None  # the unit's cleared schedule is one
        whole = found.values[binaries].round()
        lp.set_bounds(binaries, whole, whole)
        values = lp.optimum().values
        lp.set_bounds(binaries, problem.lower[binaries], problem.upper[binaries])
        return values
