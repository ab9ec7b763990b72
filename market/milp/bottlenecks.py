"""Where a network cannot balance: the buses that are short, and the lines in the way."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from ..case import Case
from ..lp.highs import MILP_TOLERANCE
from ..lp.problem import Problem, Solution
from ..lp.solver import LpSolver
from ..model.program import Program
from ..stack import Flags, Floats, Ints
from .shortfalls import listing, mw, period_name

Solve = Callable[[Problem, Floats], Solution | None]

NOTHING = 10 * MILP_TOLERANCE
OVERLOAD_WEIGHT = 1e-3  # beside a MW of imbalance


def bottleneck(program: Program, problem: Problem, t: int, solve: Solve) -> tuple[str, list[str]] | None:
    """Say what is amiss at which buses in period `t`, where `problem` allows imbalances, and name the lines at fault.

    None means that the network is not the cause.
    """
    case, network = program.case, program.case.network
    short, excess = program.energy_short[:, t], program.energy_excess[:, t]
    cost = np.zeros(len(problem.lower))
    cost[short], cost[excess] = 1.0, 1.0
    # Power from nowhere can relieve a line by more than shedding does, so it is the last resort.
    shedding = problem.with_bounds(short, 0.0, network.demand_mw[:, t].clip(0))
    for allowed in (shedding.with_bounds(excess, 0.0, 0.0), shedding, problem):
        if found := solve(allowed, cost):
            break
    if found is None or found.objective <= NOTHING:
        return None

    committed = found.values[allowed.integer].round()
    lp = LpSolver(allowed.with_bounds(np.flatnonzero(allowed.integer), committed, committed), cost).optimum()
    lines = (np.abs(lp.duals @ allowed.matrix)[program.flow[:, : t + 1]] > NOTHING).any(axis=1)
    lines |= _overloaded(program, allowed, cost, t, solve)
    is_connected = len(case.lines) - len(network.loops(np.ones_like(lines))) == network.buses - 1
    if is_connected and not lines.any():
        return None
    # Any bus at which a MW more would help in full could be the one that goes short.
    could_be_short = (lp.duals[program.energy_rows[:, t]] > 1 - NOTHING) & (network.demand_mw[:, t] > 0)
    faults = [
        f"{mw(amounts_mw.sum())} {words} demand at {_named('bus', network.bus_names, (amounts_mw > NOTHING) | also)}"
        for words, amounts_mw, also in (
            ("short of", lp.values[short], could_be_short),
            ("in excess of", lp.values[excess], False),
        )
        if amounts_mw.sum() > NOTHING
    ]
    return f"supply is {', and '.join(faults)}", _limits(case, lines)


def stuck_flows(program: Program) -> str | None:
    """Say when the lines have no flows within their limits, whatever is put in. Only a phase shift can cause that."""
    case, problem = program.case, program.network_problem()
    if not case.network.shift_mw.any() or LpSolver(problem).solve():
        return None
    widened, cost = _with_overloads(problem, np.arange(program.flow.size))
    over = LpSolver(widened, cost).optimum().values[program.flow.size :].reshape(2, -1, case.periods).sum(axis=0)
    t = int(np.argmax(over.max(axis=0) > 0))
    lines = _named("line", case.network.line_names, over[:, t] > 0)
    return f"in {period_name(case, t)}, a phase shift drives more through {lines} than the limits allow"


def _overloaded(program: Program, problem: Problem, cost: Floats, t: int, solve: Solve) -> Flags:
    """Return the lines that would have to carry more. One that keeps a unit from starting need not be full."""
    flows = program.flow[:, : t + 1]
    widened, overload = _with_overloads(problem, flows.ravel())
    found = solve(widened, np.append(cost, OVERLOAD_WEIGHT * overload[len(cost) :]))
    assert found is not None  # `problem` has a solution
    return np.asarray((found.values[len(cost) :].reshape(2, *flows.shape) > NOTHING).any(axis=(0, 2)))


def _with_overloads(problem: Problem, flows: Ints) -> tuple[Problem, Floats]:
    """Append each flow's part beyond its limit, and then beyond its reverse limit. Return a cost of 1 for those."""
    beyond, zeros = problem.matrix[:, flows], np.zeros(2 * len(flows))
    widened = replace(
        problem,
        matrix=sparse.hstack([problem.matrix, beyond, -beyond], format="csr"),
        lower=np.append(problem.lower, zeros),
        upper=np.append(problem.upper, zeros + math.inf),
        integer=np.append(problem.integer, zeros > 0),
    )
    return widened, np.append(np.zeros(len(problem.lower)), zeros + 1)


def _limits(case: Case, lines: Flags) -> list[str]:
    names = case.network.line_names
    return [f"the limit{'s' * int(lines.sum() > 1)} of {_named('line', names, lines)}"] if lines.any() else []


def _named(kind: str, names: tuple[str, ...], chosen: Flags) -> str:
    plural = {"bus": "buses", "line": "lines"}[kind]
    return f"{plural if chosen.sum() > 1 else kind} {listing([names[index] for index in np.flatnonzero(chosen)])}"
