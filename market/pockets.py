"""Whom the lines make necessary: the load that the network could not serve without an owner's units.

Each period is tested by itself, with every unit anywhere between 0 and its available capacity.
"""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from .case import Case
from .lp.problem import Problem
from .lp.solver import LpSolution, LpSolver
from .network import Loop, Network, load_by_bus_mw
from .stack import Floats, Ints
from .supply import owners

SHORT_MW = 1e-4  # less than this is the solver's rounding
DUAL_TOLERANCE = 1e-7
ISLAND = "(island)"  # in place of a line, where none leads there


class Pivotal(NamedTuple):
    owner: str
    line: str  # one that is in the way
    period: int  # from 0
    units: tuple[str, ...]  # the owner's that could relieve the shortage
    short_mw: float  # the further load that would go unserved without them


_KNOWN: WeakKeyDictionary[Network, list[Pivotal]] = WeakKeyDictionary()


def pivotal_behind_lines(case: Case) -> list[Pivotal]:
    """Return each owner, line and period in which the lines leave more load unserved than a lack of capacity would."""
    if not case.lines:
        return []
    if case.network not in _KNOWN:
        dispatch, owned, found = _Dispatch(case), owners(case), []
        for period in range(case.periods):
            dispatch.move_to(period)
            found += [row for owner, units in owned.items() for row in _rows(dispatch, owner, np.array(units))]
        _KNOWN[case.network] = sorted(found)
    return _KNOWN[case.network]


def _rows(dispatch: "_Dispatch", owner: str, units: Ints) -> Iterator[Pivotal]:
    """Test an owner's units bus by bus first. Removing all at once may cause a shortage that no line explains."""
    network, seen = dispatch.case.network, set[str]()
    buses = network.bus_of_unit[units]
    groups = [units[buses == bus] for bus in np.unique(buses)]
    for group in groups + [units] * (len(groups) > 1):
        if (solution := dispatch.short_without(group)) is None:
            continue
        relieving = group[solution.duals[network.bus_of_unit[group]] > DUAL_TOLERANCE]
        names = tuple(dispatch.case.unit_names[unit] for unit in relieving if dispatch.available_mw[unit] > 0)
        short_mw = round(solution.objective - dispatch.usual_short_mw, 6)
        for line in sorted(set(dispatch.in_the_way(solution) or [ISLAND]) - seen):
            seen.add(line)
            yield Pivotal(owner, line, dispatch.period, names, short_mw)


class _Dispatch:
    """The least unserved load. Columns are the supply at each bus, the load unserved there, and the flows."""

    def __init__(self, case: Case) -> None:
        self.case, self._loads_mw = case, load_by_bus_mw(case)
        self._in_loops = b""

    def move_to(self, period: int) -> None:
        network, buses = self.case.network, self.case.network.buses
        self.period, self.available_mw = period, self.case.arrays.capacity_mw[:, period]
        load_mw = self._loads_mw[:, period]
        tied = network.in_service[:, period] & ~network.is_link
        if tied.tobytes() != self._in_loops:
            self._in_loops, self._problem = tied.tobytes(), _problem(network, network.loops(tied))
            self._lp = LpSolver(self._problem, np.repeat([0.0, 1.0, 0.0], [buses, buses, len(tied)]))
        self._load_mw = np.maximum(load_mw, 0.0)  # a negative load is supply that can be spilled
        self._supply_mw = network.by_bus(self.available_mw, network.bus_of_unit) + self._load_mw - load_mw
        self._lp.set_row_bounds(slice(0, buses), self._load_mw, self._load_mw)
        self._lp.set_bounds(slice(buses, 2 * buses), 0.0, self._load_mw)
        self._lp.set_bounds(slice(2 * buses, None), -network.reverse_limit_mw[:, period], network.limit_mw[:, period])
        usual = self._solve(self._supply_mw)
        self.usual_short_mw = usual.objective if usual else np.inf
        self._enough_mw = [usual.values[:buses]] if usual else []  # dispatches that serve all that can be served

    def short_without(self, units: Ints) -> LpSolution | None:
        """Return None unless more load then goes unserved, and the lines are to blame."""
        network = self.case.network
        supply_mw = np.maximum(
            self._supply_mw - network.by_bus(self.available_mw[units], network.bus_of_unit[units]), 0
        )
        if any((mw <= supply_mw + SHORT_MW / network.buses).all() for mw in self._enough_mw[-8:]):
            return None
        if (solution := self._solve(supply_mw)) is None:
            return None
        if solution.objective <= self.usual_short_mw + SHORT_MW:
            self._enough_mw.append(solution.values[: network.buses])
            return None
        return solution if solution.objective > self._load_mw.sum() - supply_mw.sum() + SHORT_MW else None

    def in_the_way(self, solution: LpSolution) -> list[str]:
        """Return the lines on which a higher limit would serve more load."""
        network = self.case.network
        worth = (self._problem.matrix.T @ solution.duals)[2 * network.buses :]
        return [network.line_names[line] for line in np.flatnonzero(np.abs(worth) > DUAL_TOLERANCE)]

    def _solve(self, supply_mw: Floats) -> LpSolution | None:
        self._lp.set_bounds(slice(0, len(supply_mw)), 0.0, supply_mw)
        return self._lp.solve()


def _problem(network: Network, loops: list[Loop]) -> Problem:
    """Rows are the buses' balances, and then the loops. The bounds of the balances and the columns are set later."""
    buses, lines = network.buses, len(network.line_names)
    inflow = sparse.lil_array((buses, lines))
    inflow[network.to_bus, np.arange(lines)], inflow[network.from_bus, np.arange(lines)] = 1.0, -1.0
    angle = sparse.lil_array((len(loops), lines))
    for row, loop in enumerate(loops):
        for line, weight in network.loop_weights(loop).items():
            angle[row, line] = weight
    at_bus = sparse.eye_array(buses)
    matrix = sparse.block_array([[at_bus, at_bus, inflow], [None, None, angle]], format="csr")
    bound, zeros = np.concatenate([np.zeros(buses), angle @ network.shift_mw]), np.zeros(2 * buses + lines)
    return Problem(matrix=matrix, row_lower=bound, row_upper=bound, lower=zeros, upper=zeros, integer=zeros > 0)
