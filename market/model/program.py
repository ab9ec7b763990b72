"""The Pyomo model of a case, compiled once to matrices, so that solving it again costs no Pyomo time.

A `Program` never changes, and threads can share it; `market.milp.program` is that of a market. It hands out `Problem`s,
which `market/lp/` solves. Marginal prices with the commitment relaxed, for instance:

    lp = LpSolver(program.problem())                      # keep it: each solve starts from the last basis
    lp.set_cost(program.cost(offers))
    prices = program.prices(canonical_duals(lp, program.priced_rows, lp.optimum()))

- **Drop rows:** `program.problem(without=["start_limit", "stop_limit"])`. A family has the name of its function in
  `rows.py`, `reservoirs.py` or `start_costs.py`. Columns and `priced_rows` keep their numbers.
- **Add rows:** write a function like those of `rows.py` and compile `Program(case, [function])`, or append a matrix
  with `Problem.with_rows`. `LpSolver` can add rows and columns, and change coefficients, between solves.
- **Change bounds:** `lp.set_bounds(program.on, lower, upper)`, with arrays of units × periods. Fixing `on` fixes starts
  and stops too. `program.lower[program.on]` and `upper` hold owed times, must-run units and outages.
- **One unit:** `problem, columns = program.unit_problem(index)`. Its least cost under
  `program.net_cost(offers, prices)[columns]`, by `solve_milp`, is minus the unit's best profit, and
  `program.priced_matrix[:, columns] @ values` is what that schedule adds to the priced rows.
"""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from pyomo.common.gc_manager import PauseGC
from pyomo.environ import Constraint
from scipy import sparse

from ..case import Case
from ..engine import Extension
from ..lp.problem import Problem
from ..offers import Offers
from ..schedule import Prices
from ..stack import Flags, Floats, Ints
from ..tolerances import PRICE_DECIMALS
from .build import build_model
from .compiler import ABSENT, CompiledModel
from .extension import apply_extension
from .tightening import SUPERSEDED, TIGHT_ROWS
from .unit import Family

TIGHT = ("capacity", *(family.__name__ for family in TIGHT_ROWS))


class Program:
    """Arrays of column numbers have the axes of `Schedule`, and hold `ABSENT` where a unit has no such variable."""

    def __init__(self, case: Case, more_rows: Sequence[Family] = (), extend: Extension | None = None) -> None:
        self.case, self.extend, self.has_more_rows = case, extend, bool(more_rows)
        with PauseGC():
            model = build_model(case, more_rows)
            running, other = model.running_cost.expr, model.other_cost.expr
            own_families = {family.name for family in model.component_objects(Constraint)}
            if extend:
                apply_extension(model, case, extend)
            compiled = CompiledModel(model, model.unit_families)
            self._running_cost, self._other_cost = compiled.coefficients(running), compiled.coefficients(other)
            added_cost = np.zeros_like(self._other_cost)
            if extend:
                added_cost = compiled.coefficients(model.cost.expr) - (self._running_cost + self._other_cost)
                self._other_cost += added_cost
        self.added_families = [name for name in compiled.families if name not in own_families]
        self.is_priced_by_extension = added_cost != 0  # by column
        self.is_extended_at = self.is_priced_by_extension.copy()
        for name in self.added_families:
            self.is_extended_at[compiled.problem.matrix[compiled.families[name]].indices] = True
        self._all = compiled.problem
        self.lower, self.upper = self._all.lower, self._all.upper
        self.families = compiled.families  # name → its rows in the whole model
        self.unit_of_column, self.period_of_column = compiled.unit_of_column, compiled.period_of_column
        self._unit_of_row = compiled.unit_of_row

        units, periods, products = len(case.units), case.periods, len(case.reserve_products)
        self.on = compiled.columns("on", units, periods)
        self.start = compiled.columns("start", units, periods)
        self.stop = compiled.columns("stop", units, periods)
        self.output = compiled.columns("output", units, periods)
        self.step = compiled.columns("step", *case.arrays.step_from_mw.shape, periods)  # units × steps × periods
        self.step[:, 0] = np.where(self.step[:, 0] == ABSENT, self.output, self.step[:, 0])  # a single step
        self.reserve = compiled.columns("reserve", units, products, periods).swapaxes(0, 1)
        self.charge = compiled.columns("charge", units, periods)
        self.stored = compiled.columns("stored", units, periods)
        self.restarts = compiled.keyed_columns("restart", 3)  # rows of unit, stop, start and column
        self.unserved = compiled.columns("unserved", len(case.demand_blocks), periods)
        self.flow = compiled.columns("flow", len(case.lines), periods)
        buses = case.network.buses
        self.energy_short = compiled.columns("energy_short", periods, buses).T
        self.energy_excess = compiled.columns("energy_excess", periods, buses).T
        self.reserve_short = compiled.columns("reserve_short", products, periods)
        # The rows whose duals are prices. They come first in every problem, so they keep their numbers.
        self.energy_rows = compiled.rows("balance").reshape(periods, buses).T
        self.reserve_rows = compiled.rows("requirement").reshape(products, periods)
        self.priced_rows: Ints = np.arange(self.energy_rows.size + self.reserve_rows.size)

    def problem(self, without: Collection[str] = ()) -> Problem:
        """Return the model as pricing rules see it, less these row families."""
        return self._all.only_rows(self._rows_without([*TIGHT, *without]))

    @cached_property
    def plain_problem(self) -> Problem:
        return self.problem()

    @cached_property
    def tight_problem(self) -> Problem:
        """The model as the clearing solves it: the same least-cost schedules, and a tighter relaxation."""
        return self._all.only_rows(self._rows_without(SUPERSEDED))

    def tight_relaxation(self) -> Problem:
        """Return the tight problem without its redundant capacity rows, which would take a share of the prices."""
        return self._all.only_rows(self._rows_without([*SUPERSEDED, "capacity"]))

    def labelled_problem(self, without: Collection[str]) -> tuple[Problem, NDArray[np.str_]]:
        """Return all rows, plain and tight, but for these families; and the family of each."""
        family = np.repeat(list(self.families), [rows.stop - rows.start for rows in self.families.values()])
        rows = self._rows_without(without)
        return self._all.only_rows(rows), family[rows]

    def unit_problem(self, index: int, without: Collection[str] = ()) -> tuple[Problem, Ints]:
        """Return one unit's own tight problem, without the market's rows, and which columns it has."""
        rows, columns = self._rows_without([*SUPERSEDED, *without]), np.flatnonzero(self.unit_of_column == index)
        return self._all.only_rows(rows[self._unit_of_row[rows] == index]).only_columns(columns), columns

    def network_problem(self) -> Problem:
        """Return the flows' own problem, without the balances. Its columns are those of `flow`, line by line."""
        return self._all.only_rows(np.r_[self.families["loop"]]).only_columns(self.flow.ravel())

    @cached_property
    def priced_matrix(self) -> sparse.csc_array:
        return self._all.matrix[self.priced_rows].tocsc()

    def cost(self, offers: Offers, *, nudged: bool = False) -> Floats:
        """Return the offered cost of every column, for one set of offers. The clearing is nudged; prices are not.

        Declared limits and reserve markups are left out: they are in the program of `market.under(offers)`.
        """
        cost: Floats = self._other_cost + offers.fixed_cost_factor[self.unit_of_column] * self._running_cost
        markup_per_mwh = offers.markup_per_mwh(self.case) + nudged * self.case.arrays.nudge_per_mwh
        cost[self.output] += self.case.period_h * markup_per_mwh[:, None]
        if (beyond_markup_per_mwh := offers.premium_per_mwh - self.case.arrays.premium_per_mwh[..., None]).any():
            cost += self.step_cost(beyond_markup_per_mwh)
        return cost

    def step_cost(self, per_mwh: Floats) -> Floats:
        """Return the cost of every column under these prices by unit, step and period, if all else is free."""
        cost, present = np.zeros(len(self.lower)), self.step[..., 0] != ABSENT
        cost[self.step[present]] = self.case.period_h * per_mwh[present]
        return cost

    def step_mwh(self, values: Floats, periods: Flags) -> Floats:
        """Return the energy from each step in these periods, by unit and step."""
        return np.asarray(self.case.period_h * take(values, self.step[..., periods]).sum(axis=-1))

    def net_cost(self, offers: Offers, prices: Prices) -> Floats:
        """Return the offered cost of every column, less what it earns at these prices."""
        per_mwh = np.empty(len(self.priced_rows))
        per_mwh[self.energy_rows], per_mwh[self.reserve_rows] = prices.at_buses(self.case), prices.reserve_per_mwh
        return np.asarray(self.cost(offers) - (self.case.period_h * per_mwh) @ self.priced_matrix)

    def prices(self, duals: Floats) -> Prices:
        """Turn the duals of `priced_rows` into prices per MWh, with no tickets."""
        per_mwh = self.per_mwh(duals)
        return Prices.of_buses(self.case, per_mwh[self.energy_rows], per_mwh[self.reserve_rows])

    def per_mwh(self, duals: Floats) -> Floats:
        return np.round(duals / self.case.period_h, PRICE_DECIMALS) + 0.0  # adding zero turns −0.0 into 0.0

    def commitment(self, values: Floats) -> Flags:
        return values[self.on] > 0.5

    def switching(self, on: Flags) -> tuple[Ints, Floats]:
        """Return the columns of `on`, `start` and `stop`, and their values under this commitment."""
        change = np.diff(on.astype(float), axis=1, prepend=self.case.arrays.initially_on[:, None])
        columns, values = np.array([self.on, self.start, self.stop]), np.array([on, change > 0, change < 0], float)
        values[1:] *= self.upper[columns[1:]]  # a convex unit has no starts or stops
        return columns, values

    def _rows_without(self, families: Collection[str]) -> Ints:
        keep = np.ones(len(self._unit_of_row), bool)
        for name in families:
            keep[self.families[name]] = False
        return np.flatnonzero(keep)


def take(values: Floats | Flags, columns: Ints) -> Floats:
    """Return the values of these columns, and zero for absent ones."""
    return np.where(columns == ABSENT, 0.0, values[columns])
