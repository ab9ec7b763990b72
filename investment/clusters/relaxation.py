"""The LP of a case's clusters, kept warm from one mix to the next."""

from collections.abc import Collection

import numpy as np

from ...market.lp.cone import EVERY
from ...market.lp.duals import canonical_duals
from ...market.lp.solver import LpSolution, LpSolver
from ...market.schedule import Prices
from ...market.stack import Floats, Ints
from .program import ClusterProgram


class Relaxation:
    """Identical units relax to one unit of their joint size, so this LP has the optimum and the prices of theirs."""

    def __init__(self, program: ClusterProgram, without: Collection[str] = ()) -> None:
        self._program = program
        self._problem = program.lean_problem(without)
        self._lp = LpSolver(self._problem, program.true_cost)

    def prices(self, counts: Ints, fewest_on: Ints | None = None, most_on: Ints | None = None) -> Prices:
        """Return the canonical duals, with the units on kept within these limits by cluster and period."""
        program, lp = self._program, self._lp
        self._build(counts)
        lower = lp.lower[program.on] if fewest_on is None else fewest_on.astype(float)
        upper = lp.upper[program.on] if most_on is None else most_on.astype(float)
        lp.set_bounds(program.on, lower, upper)
        return program.prices(canonical_duals(lp, program.priced_rows, lp.optimum()))

    def tangent(self, counts: Floats | Ints) -> Floats | None:
        """Return slopes by cluster and then a constant: a plane below the operating cost of every mix.

        It touches the LP's cost at these counts. There is none where the LP is infeasible.
        """
        self._build(counts)
        optimum = self._lp.solve()
        return None if optimum is None else self._dual_objective(optimum, len(counts))

    def _build(self, counts: Floats | Ints) -> None:
        scaled = self._program.scaled(self._problem, counts)
        self._lp.set_bounds(EVERY, scaled.lower, scaled.upper)
        self._lp.set_row_bounds(EVERY, scaled.row_lower, scaled.row_upper)

    def _dual_objective(self, optimum: LpSolution, clusters: int) -> Floats:
        program, problem = self._program, self._problem
        duals = np.append(optimum.duals, program.true_cost - optimum.duals @ problem.matrix)
        lower, upper = np.append(problem.row_lower, problem.lower), np.append(problem.row_upper, problem.upper)
        held = np.nan_to_num(np.where(duals > 0, lower, upper), posinf=0.0, neginf=0.0)
        owner = np.append(program.unit_of_row(problem), program.unit_of_column) % (clusters + 1)
        return np.bincount(owner, duals * held, clusters + 1).astype(float)
