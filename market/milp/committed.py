"""The dispatch LP of one commitment."""

import numpy as np

from ..lp.duals import canonical_optimum
from ..lp.problem import Solution
from ..lp.reduction import Reduction
from ..lp.solver import LpSolver
from ..model.program import Program
from ..stack import Flags, Floats


class CommittedLp:
    def __init__(self, program: Program, on: Flags) -> None:
        self.on, self._priced_rows = on, program.priced_rows
        columns, decided = program.switching(on)
        whole = program.plain_problem.with_bounds(columns, decided, decided)
        self._reduction = Reduction(whole, len(self._priced_rows))
        self._lp = LpSolver(self._reduction.problem)

    def values(self, cost: Floats) -> Floats:
        """Return a least-cost dispatch."""
        self._lp.set_cost(self._reduction.cost(cost))
        return self._reduction.expand(self._lp.optimum().values)

    def duals(self, cost: Floats) -> tuple[float, Floats]:
        """Return the least cost, and the canonical duals of the priced rows."""
        self._lp.set_cost(self._reduction.cost(cost))
        return canonical_optimum(self._lp, self._priced_rows)


class LastLp:
    """Gives the LP of each commitment: the same warm one, for as long as they are equal."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._lp: CommittedLp | None = None

    def __call__(self, on: Flags) -> CommittedLp:
        if self._lp is None or not np.array_equal(self._lp.on, on):
            self._lp = CommittedLp(self._program, on)
        return self._lp


def dispatched(program: Program, cost: Floats, found: Solution) -> Solution:
    """Dispatch a solution's commitment by LP, so that no output rests on a unit that is nearly on."""
    values = CommittedLp(program, program.commitment(found.values)).values(cost)
    objective = float(cost @ values)
    return Solution(values, objective, objective if found.gap == 0 else min(found.bound, objective))
