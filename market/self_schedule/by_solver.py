"""One unit's best schedule at given prices, whatever its rows."""

import numpy as np

from ..lp.highs import solve_milp
from ..lp.solver import LpSolution, LpSolver
from ..model.program import Program
from ..stack import Floats

WHOLE_TOLERANCE = 1e-9
MOST_NODES = 40  # about as long as one call of the MILP solver


class UnitMilp:
    """Exact. The unit's tight relaxation is nearly whole, so a few warm LPs mostly spare it the MILP solver."""

    def __init__(self, program: Program, index: int) -> None:
        self._problem, self.columns = program.unit_problem(index)
        self._binaries = np.flatnonzero(self._problem.integer)
        self._lp = LpSolver(self._problem)

    def best(self, net_cost: Floats) -> Floats:
        """Return the values of `columns` with the least net cost."""
        self._lp.set_cost(net_cost)
        if best := self._branch_and_bound():
            return best.values
        found = solve_milp(self._problem, net_cost)
        assert found is not None  # the unit's cleared schedule is one
        whole = found.values[self._binaries].round()
        self._lp.set_bounds(self._binaries, whole, whole)
        return self._lp.optimum().values

    def _branch_and_bound(self) -> LpSolution | None:
        """Return the best whole solution, or None if `MOST_NODES` do not prove one."""
        binaries, best = self._binaries, None
        pending = [(self._problem.lower[binaries], self._problem.upper[binaries])]
        for _ in range(MOST_NODES):
            lower, upper = pending.pop()
            self._lp.set_bounds(binaries, lower, upper)
            node = self._lp.solve()
            if node and (best is None or node.objective < best.objective):
                values = node.values[binaries]
                distance = np.abs(values - values.round())
                if distance.max() <= WHOLE_TOLERANCE:
                    best = node
                else:
                    chosen = np.arange(len(binaries)) == distance.argmax()
                    pending += [(lower, np.where(chosen, 0.0, upper)), (np.where(chosen, 1.0, lower), upper)]
            if not pending:
                return best
        return None
