"""Tying rows as prices.

The kernels know each unit's range, and a period's balance and upward reserve in total. Every other row of the model
moves into the costs, at any multipliers of the right sign, which leaves a lower bound. Nothing here names those rows,
so a new kind needs no new code. The duals of a commitment's own dispatch make the bound exact for that commitment.
"""

import numpy as np

from ..model.compiler import ABSENT
from ..model.program import Program, take
from ..stack import Flags, Floats, Ints
from .fleet import Costs, fleet_of, nonconvex_units, stores, supplier_units
from .pockets import pocket_rows

# Of the model's two forms of a limit, the search takes the tight one, unless that spans several periods of a run.
LEFT_OUT = ("capacity", "step_limit", "ramp_up", "ramp_down", "tight_maximum", "tight_descent")
# The kernels keep these, wherever they hold no column but output, upward reserve and the commitment.
RANGE_ROWS = (
    "step_sum",
    "tight_steps",
    "minimum_output",
    "maximum_output",
    "reserve_limit",
    "start_limit",
    "stop_limit",
)
# A unit's range implies these, except in the first period and while it stays on.
EDGE_ROWS = ("tight_ramp_up", "tight_ramp_down", "edge_floors")
HOLD_ROWS = ("minimum_down_time", "minimum_up_time")
RESTART_ROWS = ("restart_matching", "restart_forcing")


class TyingRows:
    """Columns that are not of the commitment are *amounts*."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.case = case = program.case
        problem, family = program.labelled_problem(without=LEFT_OUT)
        pockets, needs_mw = pocket_rows(program)
        self.problem = problem = problem.with_rows(pockets, needs_mw, np.full(len(needs_mw), np.inf))
        self.family = family = np.append(family, np.full(len(needs_mw), "pocket"))
        entries, units = abs(problem.matrix), supplier_units(case)
        self._switching = nonconvex_units(case)
        binaries = np.array([program.on, program.start, program.stop])
        self._on, self._start, self._stop = binaries[:, self._switching].swapaxes(1, 2).copy()
        self._output = program.output[units].T
        steps = np.where(program.step == program.output[:, None], ABSENT, program.step)
        self._steps = np.maximum.accumulate(steps, axis=1)[units].transpose(2, 0, 1).copy()  # the top step pads
        self._reserve = program.reserve[case.arrays.is_upward][:, units].T
        self._unserved, self._charge = program.unserved.T, program.charge[stores(case)].T
        self._holds = np.array([np.flatnonzero(family == name).reshape(-1, case.periods) for name in HOLD_ROWS]).T
        self._by_column = problem.matrix.T.tocsr()

        in_range = self._marked(binaries, self._output, self._steps, self._reserve)
        self.is_range = np.isin(family, RANGE_ROWS) & (entries @ ~in_range == 0)
        self._is_priced = ~self.is_range & ~np.isin(family, ("switching", *HOLD_ROWS))
        self.is_dispatch = ~np.isin(family, ("switching", "pocket", *HOLD_ROWS, *RESTART_ROWS))
        self.is_amount = ~problem.integer & (np.isin(family, RESTART_ROWS) @ entries == 0)
        self.is_running = self.is_amount | self._marked(program.on)
        in_kernels = self._marked(binaries[:, self._switching], self._output, self._steps, self._reserve)
        self._others = np.flatnonzero(~in_kernels & ~self._marked(self._unserved, self._charge))

        in_tying_rows = (self._is_priced & self.is_dispatch) @ entries > 0
        self.fleet = fleet = fleet_of(case, in_tying_rows[binaries[1:]].any(axis=(0, 2)))
        has_width = np.diff(np.minimum(fleet.edge_mw, fleet.high_mw.max(axis=(0, 2))[:, None])) > 0
        has_width[0, 0] = True  # so that no merit order is empty
        self._stretches = np.argwhere(has_width)
        self._below_low_mw = np.diff(np.minimum(fleet.edge_mw[None, :, None], fleet.low_mw[..., None]))
        self._reserve_mw = np.zeros((*fleet.low_mw.shape[:2], self._reserve.shape[2]))
        self._reserve_mw[:, : len(units)] = take(problem.upper, self._reserve)

    def costs(self, cost: Floats, duals: Floats) -> Costs:
        """Return the costs of the columns, less what these duals of the rows pay for them."""
        problem, units = self.problem, self._output.shape[1]
        side = np.where(duals > 0, problem.row_lower, problem.row_upper)
        is_used = self._is_priced & np.isfinite(side)
        reduced = cost - self._by_column @ (duals * is_used)
        # A column with no bound has no reduced cost either, but for rounding.
        best = np.where(reduced[self._others] > 0, problem.lower[self._others], problem.upper[self._others])
        constant = duals[is_used] @ side[is_used] + reduced[self._others] @ np.where(np.isfinite(best), best, 0.0)
        constant += (reduced[self._charge] * problem.upper[self._charge]).sum()

        energy = np.empty(self._below_low_mw[:, :, 0].shape)
        energy[:, :units] = reduced[self._output][..., None] + take(cost, self._steps)
        energy[:, units:] = np.hstack([reduced[self._unserved], -reduced[self._charge]])[..., None]
        on = np.zeros(energy.shape[:2])
        on[:, : self.fleet.bits] = reduced[self._on]

        reserve, reserve_mw = np.zeros_like(self._reserve_mw), self._reserve_mw
        reserve[:, :units] = take(reduced, self._reserve)
        if reserve.shape[2] > 1:
            order = np.argsort(reserve, axis=2)
            reserve, reserve_mw = np.take_along_axis(reserve, order, 2), np.take_along_axis(reserve_mw, order, 2)
        start, stop = reduced[self._start], reduced[self._stop]
        by_row = (np.zeros(len(on)), energy, *self._ranked(energy), np.ones(len(on), np.int64))
        return Costs(float(constant), *by_row, on, reserve, reserve_mw, start, stop)

    def with_energy(self, costs: Costs, energy: Floats) -> Costs:
        merit_order, at_low = self._ranked(energy)
        return costs._replace(energy=energy, merit_order=merit_order, at_low=at_low)

    def cut(self, cost: Floats, duals: Floats) -> Costs:
        """Return costs for the graph, whose paths pay for their starts and stops themselves."""
        return self.costs(cost * self.is_running, duals * self.is_dispatch)

    def hold_prices(self, duals: Floats) -> Floats:
        """Return the multipliers of the minimum times, as periods × bits × states. A time of one period needs none."""
        return np.ascontiguousarray(np.maximum(-duals[self._holds], 0.0) * (self.fleet.min_periods > 1))

    def commitment(self, subsets: Ints) -> Flags:
        on = np.ones(self._output.T.shape, bool)
        on[self._switching] = subsets >> np.arange(self.fleet.bits)[:, None] & 1
        return on

    def _ranked(self, energy: Floats) -> tuple[Ints, Floats]:
        """Return the merit orders, and the costs of the least outputs."""
        by_variant = energy.reshape(-1, self.case.periods, *energy.shape[1:], 1)
        at_low = (self._below_low_mw @ by_variant).reshape(*energy.shape[:2], -1)
        return self._stretches[np.argsort(energy[:, *self._stretches.T], axis=1, kind="stable")], at_low

    def _marked(self, *columns: Ints) -> Flags:
        marked = np.zeros(len(self.problem.lower), bool)
        for chosen in columns:
            marked[chosen[chosen != ABSENT]] = True
        return marked
