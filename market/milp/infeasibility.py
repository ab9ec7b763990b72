"""Why a day has no schedule, in the user's terms: the hour, the MW, and the limits that stand in the way."""

import math
import time
from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..case import MAIN_RESERVE
from ..errors import InputError, SolverLimitError
from ..lp.highs import MILP_TOLERANCE, solve_milp
from ..lp.problem import Problem, Solution
from ..model.program import Program
from ..stack import Floats, Ints
from ..tolerances import POWER_TOLERANCE_MW
from .bottlenecks import bottleneck, stuck_flows
from .causes import CAUSES
from .shortfalls import INFEASIBLE, in_the_way, listing, mw, period_name

NOTHING_MW = MILP_TOLERANCE
SEARCH_TIME_S = 120.0  # for finding the hour
CAUSE_TIME_S = 20.0  # for finding the limits behind it
MAX_UNITS_TRIED = 30  # one by one, for each cause


def explain(program: Program, time_limit_s: float | None = None) -> str:
    """Explain an infeasible day by the first period that cannot be served once all before it are."""
    case, search = program.case, _Search(time_limit_s or SEARCH_TIME_S)
    try:
        if program.extend:
            return _explain_extended(program, search, time_limit_s)
        if stuck := stuck_flows(program):
            return f"{INFEASIBLE}: {stuck}."
        if not search.feasible(_served_before(program, 0)):
            return _explain_unit(program, search)
        served = bisect_left(
            range(case.periods - 1), True, key=lambda t: not search.feasible(_served_before(program, t + 1))
        )
        located = bottleneck(program, _served_before(program, served), served, search.solve) if case.lines else None
        text, lines = located or (_imbalance(program, served, search), [])
    except SolverLimitError:
        return f"{INFEASIBLE}, and the search for the hour at fault ran out of time."

    def imbalance_mw(variant: Program, search: _Search) -> float:
        return search.least(_served_before(variant, served), _imbalances(variant)[:, served])

    return f"{INFEASIBLE}: in {period_name(case, served)}, {text}.{in_the_way(lines + _limits(program, imbalance_mw))}"


class _Search:
    """Small questions to the solver, under one time limit."""

    def __init__(self, time_limit_s: float) -> None:
        self._deadline = time.monotonic() + time_limit_s

    def feasible(self, problem: Problem) -> bool:
        return self.least(problem) < math.inf

    def least(self, problem: Problem, columns: Ints | None = None) -> float:
        """Return the least sum of these columns, which is infinite if the problem is infeasible."""
        cost = np.zeros(len(problem.lower))
        cost[[] if columns is None else columns] = 1.0
        solution = self.solve(problem, cost)
        return math.inf if solution is None else solution.objective

    def solve(self, problem: Problem, cost: Floats) -> Solution | None:
        time_left_s = self._deadline - time.monotonic()
        if time_left_s > 0:
            solution = solve_milp(problem, cost, time_limit_s=time_left_s)
            if solution is None or solution.gap == 0:
                return solution
        raise SolverLimitError("out of time")


def _explain_extended(program: Program, search: _Search, time_limit_s: float | None) -> str:
    plain = Program(program.case)
    if not search.feasible(plain.tight_problem):
        return explain(plain, time_limit_s)
    names = [name for name in program.added_families if search.feasible(program.problem(without=[name]))]
    return f"{INFEASIBLE} with the extension's rows and bounds, but not without them.{in_the_way(names)}"


def _imbalances(program: Program) -> Ints:
    return np.vstack([program.energy_short, program.energy_excess, program.reserve_short])


def _served_before(program: Program, t: int) -> Problem:
    return program.tight_problem.with_bounds(_imbalances(program)[:, t:], 0.0, math.inf)


def _imbalance(program: Program, t: int, search: _Search) -> str:
    """Say what is amiss in a period: energy if that alone is, and otherwise reserve."""
    problem, case = _served_before(program, t), program.case
    short, excess = program.energy_short[:, t], program.energy_excess[:, t]
    short_mw = search.least(problem.with_bounds(excess, 0, 0), short)
    if short_mw > NOTHING_MW:
        excess_mw = search.least(problem.with_bounds(short, 0, 0), excess)
        if excess_mw == math.inf:
            return f"supply is {mw(short_mw)} short of demand"
        if short_mw == math.inf:
            return f"supply is {mw(excess_mw)} in excess of demand"
        nearest = f"{mw(short_mw)} short or {mw(excess_mw)} in excess"
        return f"demand falls in a gap between the units' ranges: supply is either {nearest}"

    problem = problem.with_bounds(np.concatenate([short, excess]), 0, 0)
    names = [
        product.name if product.name == MAIN_RESERVE else f"reserve {product.name!r}"
        for product in case.reserve_products
    ]
    alone_mw = [search.least(problem, column) for column in program.reserve_short[:, t : t + 1]]
    lacking = [
        f"{name} is {mw(lack_mw)} short of its requirement of {mw(required_mw)}"
        for name, lack_mw, required_mw in zip(names, alone_mw, case.arrays.requirement_mw[:, t], strict=True)
        if lack_mw > NOTHING_MW
    ]
    if lacking:
        return listing(lacking)
    required = [name for name, required_mw in zip(names, case.arrays.requirement_mw[:, t], strict=True) if required_mw]
    return f"{listing(required or names)} together are {mw(search.least(problem, program.reserve_short[:, t]))} short"


def _explain_unit(program: Program, search: _Search) -> str:
    """Explain a unit that has no schedule whatever the market asks of it."""
    case = program.case
    for index, unit in enumerate(case.units):
        if search.feasible(program.unit_problem(index)[0]):
            continue
        if shortage := _water_shortage(program, index, search):
            return f"{INFEASIBLE}: {shortage}."

        def stuck(variant: Program, search: _Search, index: int = index) -> float:
            return search.least(variant.unit_problem(index)[0])

        when = period_name(case, _first_stuck_period(program, index, search))
        limits = in_the_way(_limits(program, stuck, unit.name))
        return f"{INFEASIBLE}: in {when}, {unit.name} cannot keep to its own limits, whatever the demand.{limits}"
    return f"{INFEASIBLE}."


def _first_stuck_period(program: Program, index: int, search: _Search) -> int:
    """Return the first period by which a unit's limits conflict, going by the rows that reach no further."""
    problem, columns = program.problem(), np.flatnonzero(program.unit_of_column == index)
    period = np.full(len(problem.lower), program.case.periods)
    period[columns] = program.period_of_column[columns]
    last_period = np.maximum.reduceat(period[problem.matrix.indices], problem.matrix.indptr[:-1])

    def stuck(t: int) -> bool:
        return not search.feasible(problem.only_rows(np.flatnonzero(last_period <= t)).only_columns(columns))

    return bisect_left(range(program.case.periods - 1), True, key=stuck)


def _water_shortage(program: Program, index: int, search: _Search) -> str | None:
    """Say when a unit's reservoir first cannot hold its least volume, if that is what the unit lacks."""
    case, unit = program.case, program.case.units[index]
    if not unit.reservoir:
        return None
    problem, columns = program.unit_problem(index, without=["reserve_backing"])
    stored = np.searchsorted(columns, program.stored[index])
    for t in range(case.periods):
        cost = np.zeros(len(columns))
        cost[stored[t]] = -1.0
        fullest = solve_milp(problem.with_bounds(stored[t:], -math.inf, problem.upper[stored[t:]]), cost)
        if fullest and (lack_mwh := problem.lower[stored[t]] + fullest.objective) > POWER_TOLERANCE_MW:
            least = f"the {mw(problem.lower[stored[t]])}h that it must hold at the end of {period_name(case, t)}"
            return f"the reservoir of {unit.name} is {mw(lack_mwh)}h short of {least}"
    return None


def _limits(program: Program, fault: Callable[[Program, _Search], float], only: str | None = None) -> list[str]:
    """Name the limits, and their units, without which the fault would be smaller. What takes too long is left out."""
    case, search = program.case, _Search(CAUSE_TIME_S)
    found: list[str] = []
    with suppress(SolverLimitError):
        smaller = fault(program, search) - POWER_TOLERANCE_MW
        for cause in CAUSES:
            names = [name for name in cause.units(case) if only in (None, name)]
            with suppress(InputError):  # a case without this limit may break one of the checks
                if names and fault(Program(cause.lifted(case, names)), search) < smaller:
                    found.append(f"the {cause.name} of " + (listing(names) if len(names) == 1 else "the units"))
                    if 1 < len(names) <= MAX_UNITS_TRIED:
                        alone = [name for name in names if fault(Program(cause.lifted(case, [name])), search) < smaller]
                        found[-1] = f"the {cause.name} of {listing(alone or names)}"
    return found
