"""What least cost leaves open in a network: the flows on links, and at which bus equal demand goes unserved."""

import numpy as np
from scipy import sparse

from ..lp.problem import Problem
from ..lp.solver import LpSolver
from ..model.program import Program
from ..stack import Floats
from ..tolerances import POWER_TOLERANCE_MW

NAME_WEIGHT = 1e-6  # among equal sums, the first names carry the flow and lose the load


class LeastFlows:
    """Keeps what the units do and what the day costs, and makes the links' flows of least absolute sum."""

    def __init__(self, program: Program, problem: Problem) -> None:
        self._program, network = program, program.case.network
        every_line = np.ones_like(network.is_link)
        self._links_can_circle = len(network.loops(every_line)) > len(network.loops(~network.is_link))
        self._columns = columns = np.concatenate([program.flow.ravel(), program.unserved.ravel()])
        self._rows = np.unique(problem.matrix[:, columns].tocoo().row)
        self._market = problem.only_rows(self._rows)

    def settle(self, values: Floats) -> None:
        program, columns = self._program, self._columns
        if not self._links_can_circle and values[program.unserved].max(initial=0.0) <= POWER_TOLERANCE_MW:
            return
        now = np.clip(values[columns], program.lower[columns], program.upper[columns])
        moves = self._moves(values, now)
        # The size of a flow is the flow plus twice its part against the direction of the line.
        links = np.flatnonzero(np.repeat(program.case.network.is_link, program.case.periods))
        weight = self._name_weights()
        weight[links] += 1.0
        lp, count = LpSolver(moves, weight), len(links)
        no_entries = sparse.csc_array((len(moves.row_lower), count))
        lp.add_columns(no_entries, 2 * weight[links], np.zeros(count), np.full(count, np.inf))
        against = sparse.hstack([sparse.eye_array(len(columns), format="csr")[links], sparse.eye_array(count)])
        lp.add_rows(against, np.zeros(count), np.full(count, np.inf))
        values[columns] = lp.optimum().values[: len(columns)]

    def _moves(self, values: Floats, now: Floats) -> Problem:
        """Return the problem in flows and unserved demand alone, with room for the solver's rounding in `now`."""
        program, market, columns = self._program, self._market, self._columns
        own = market.only_columns(columns)
        activity = own.matrix @ now
        others = market.matrix @ values - own.matrix @ values[columns]
        is_equation = market.row_lower == market.row_upper
        lower = np.where(is_equation, activity, np.minimum(market.row_lower - others, activity))
        upper = np.where(is_equation, activity, np.maximum(market.row_upper - others, activity))
        held = np.flatnonzero(program.is_priced_by_extension[columns])
        own = Problem(**vars(own) | {"row_lower": lower, "row_upper": upper}).with_bounds(held, now[held], now[held])

        value_per_mwh = program.case.arrays.block_value_per_mwh
        equal_blocks = sparse.csr_array(np.unique(value_per_mwh)[:, None] == value_per_mwh, dtype=float)
        totals = sparse.kron(equal_blocks, sparse.eye_array(program.case.periods))
        totals = sparse.hstack([sparse.csr_array((totals.shape[0], program.flow.size)), totals], format="csr")
        return own.with_rows(totals, totals @ now, totals @ now)

    def _name_weights(self) -> Floats:
        case = self._program.case
        ranks = [np.arange(len(case.lines)) * case.network.is_link, np.arange(len(case.demand_blocks))]
        return np.repeat(np.concatenate([NAME_WEIGHT * rank / max(len(rank), 1) for rank in ranks]), case.periods)
