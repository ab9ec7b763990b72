"""The least-cost commitment at one set of offers after another.

The relaxation gives prices and a first bound. A ceiling then rises by stages. Under it, the search lists the subsets
and the paths that the bound allows. It dispatches the cheapest path, whose duals give a new cut, until none is left
below the ceiling or the best schedule.
"""

import math
from typing import Any

import numpy as np

from ..lp.solver import LpSolver
from ..offers import Offers
from ..stack import Flags, Floats
from .chains import Chains, unit_chains
from .congestion import Congestion
from .cuts import Graph, cheapest_path, costs_to_go, cut_of, thin_out
from .fleet import Costs, switches_of, switching_cost
from .graph import DISPATCH, SUBSET, build_graph, empty_tables
from .rows import TyingRows
from .subsets import DISPATCH_WORK, empty_subsets, find_subsets
from .trial import Trials

ROUNDING = 1e-12  # relative: a day must be cheaper by this much to count as better
SUBSET_CAPACITY, ARC_CAPACITY = 2**17, 2**19
NO_DAY_COSTS_MORE = 1e30
# These only affect speed. Work is in about nanoseconds.
FIRST_ROOM = 2e-4  # of the cost
CHEAP_STAGE_WORK, CALL_WORK, LP_ROW_WORK = 1_000_000, 50_000, 1_500
GUESSED_ROOM = 2.0  # times that of the last relaxation
RAY_LENGTH = 1e3  # in energy prices


class TooHardError(Exception):
    """The search is out of work or memory, or has found that there is no schedule."""


class Search:
    """Not for sharing between threads. `on` is the best commitment so far, even after a `TooHardError`."""

    def __init__(self, rows: TyingRows, trials: Trials, basis: Any) -> None:
        self._rows, self._trials, self._fleet = rows, trials, rows.fleet
        self._relaxation, self._dispatch = LpSolver(rows.problem), trials.solver()
        if basis is not None:
            self._relaxation.basis = basis
        self._subsets = empty_subsets(SUBSET_CAPACITY, rows.case.periods, rows.fleet.bits)
        self._tables = empty_tables(ARC_CAPACITY, rows.fleet.bits)
        self._true_switches, self._relaxed_room = switches_of(rows.case), 0.0
        self._relaxations: dict[float, Floats] = {}  # the duals, by position
        self._duals = np.zeros(len(rows.family))
        self._congestion = Congestion(rows) if rows.case.lines else None
        self.on: Flags | None = None

    def commit(
        self, position: float, offers: Offers, cost: Floats, known: Flags | None, work_limit: float
    ) -> tuple[Flags, float]:
        """Return the best commitment and its cost, given the cost of each column.

        `position` is where the offers lie along their line, and a `known` commitment sets a first ceiling.
        """
        self._switches, self._cost = self._true_switches.overstated(self._rows.case, offers), cost
        self._work_left, self._least_found, self._tried, self.on = work_limit, math.inf, set[bytes](), None
        self._cuts: list[Costs] = []
        self._typical_price = self._rows.case.period_h * float(np.abs(offers.price_per_mwh).mean()) or 1.0
        if known is not None:
            self._try(known)
        costs, chains = self._guessed(position) or self._relaxed(position)
        self._cuts.insert(0, self._varied(self._rows.cut(cost, self._duals), self._duals))
        costs = self._varied(costs, self._duals)
        self._rounding = ROUNDING * abs(chains.least) + 1e-7
        proven, step = chains.least, max(0.8 * self._relaxed_room, FIRST_ROOM * abs(chains.least), 1e-6)
        while proven < self._to_beat:
            if proven > NO_DAY_COSTS_MORE:
                raise TooHardError
            ceiling = self._to_beat if self._to_beat < proven + 1.5 * step else proven + step
            work_left = self._work_left
            self._search_below(ceiling, costs, chains)
            proven = ceiling
            step = (proven - chains.least) * (1.0 if work_left - self._work_left < CHEAP_STAGE_WORK else 0.25)
        if self.on is None:
            raise TooHardError
        if position in self._relaxations:
            self._relaxed_room = self._least_found - chains.least
        return self.on, self._least_found

    @property
    def _to_beat(self) -> float:
        return self._least_found - self._rounding

    def _guessed(self, position: float) -> tuple[Costs, Chains] | None:
        """Take duals between those of two relaxations on either side, if they leave about as little room."""
        before = max((at for at in self._relaxations if at < position), default=None)
        after = min((at for at in self._relaxations if at > position), default=None)
        if before is None or after is None:
            return None
        share = (position - before) / (after - before)
        costs, chains = self._priced((1 - share) * self._relaxations[before] + share * self._relaxations[after])
        return (costs, chains) if self._least_found - chains.least < GUESSED_ROOM * self._relaxed_room else None

    def _relaxed(self, position: float) -> tuple[Costs, Chains]:
        self._relaxation.set_cost(self._cost)
        if (relaxed := self._relaxation.solve()) is None:
            raise TooHardError
        self._relaxations[position] = relaxed.duals
        return self._priced(relaxed.duals)

    def _priced(self, duals: Floats) -> tuple[Costs, Chains]:
        self._duals, costs = duals, self._rows.costs(self._cost, duals)
        return costs, unit_chains(self._fleet, costs, self._rows.hold_prices(duals))

    def _search_below(self, ceiling: float, costs: Costs, chains: Chains) -> None:
        """Find the best commitment, if any costs less than the ceiling."""
        graph, path = self._graph_below(ceiling, costs, chains), np.empty(len(costs.start) + 1, np.int64)
        while len(graph.arcs):
            ceiling = min(ceiling, self._to_beat)
            if graph.cuts.shape[1] < len(self._cuts):
                graph = self._with_cut(graph, self._cuts[graph.cuts.shape[1]], ceiling)
                continue
            bound, work = cheapest_path(graph, costs_to_go(graph), ceiling, CHEAP_STAGE_WORK, self._allowance, path)
            self._spend(work)
            if bound >= ceiling:
                return
            self._try(self._rows.commitment(graph.dispatches[graph.arcs[path[1:], DISPATCH], SUBSET]))

    def _graph_below(self, ceiling: float, costs: Costs, chains: Chains) -> Graph:
        fleet, subsets, tables, arcs, dispatches = self._fleet, self._subsets, self._tables, 0, 0
        self._spend(find_subsets(fleet, costs, chains, ceiling, self._allowance, subsets))
        if subsets.bounds[0, 1]:
            switches = self._switches
            arcs, dispatches, work = build_graph(
                fleet, costs, switches, chains, subsets, ceiling, self._allowance, tables
            )
            self._spend(work)
        cuts = np.empty((dispatches, 0))
        return Graph(tables.arcs[:arcs], tables.switching_cost[:arcs], tables.dispatches[:dispatches], cuts)

    def _with_cut(self, graph: Graph, cut: Costs, ceiling: float) -> Graph:
        graph = graph._replace(cuts=np.column_stack([graph.cuts, cut_of(self._fleet, cut, graph.dispatches)]))
        self._spend(
            DISPATCH_WORK * cut.energy.shape[1] * len(graph.cuts) + len(graph.arcs) * (30 + 3 * len(self._cuts))
        )
        arcs, kept = thin_out(graph, costs_to_go(graph), ceiling)
        return Graph(graph.arcs[:arcs], graph.switching_cost[:arcs], graph.dispatches[kept], graph.cuts[kept])

    def _try(self, on: Flags) -> None:
        """Dispatch a commitment, and add the cut that is exact for it, or that rules it out."""
        if on.tobytes() in self._tried:  # rounding has left its cut short
            raise TooHardError
        self._tried.add(on.tobytes())
        self._spend(LP_ROW_WORK * len(self._dispatch.row_lower))
        cost, duals = self._trials.solve(self._dispatch, self._cost, on)
        cost += switching_cost(self._rows.case, self._switches, on)
        if duals is None:
            raise TooHardError
        if cost == math.inf:
            duals = self._duals + RAY_LENGTH * self._typical_price * duals / np.abs(duals).max()
        elif cost < self._least_found:
            self._least_found, self.on = cost, on
        self._cuts.append(self._varied(self._rows.cut(self._cost, duals), duals))

    def _varied(self, costs: Costs, duals: Floats) -> Costs:
        return self._congestion.with_variants(costs, duals, self._typical_price) if self._congestion else costs

    @property
    def _allowance(self) -> int:
        return int(self._work_left)

    def _spend(self, work: float) -> None:
        self._work_left -= work + CALL_WORK
        if self._work_left < 0:
            raise TooHardError
