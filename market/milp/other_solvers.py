"""The clearing MILP on any other solver that Pyomo drives."""

import math
import threading
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError, PyomoException
from pyomo.common.log import LoggingIntercept
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from ..case import Case
from ..engine import SolverOptions
from ..errors import InputError, SolverLimitError
from ..lp.highs import out_of_time
from ..lp.problem import Solution
from ..model.build import build_model
from ..model.compiler import variables_of
from ..model.extension import apply_extension
from ..model.tightening import SUPERSEDED
from ..stack import Floats

# Each solver's names for the relative gap and the time limit, and the settings that make a gap of 0 exact.
SETTINGS: dict[str, tuple[str, str, dict[str, float]]] = {
    "cbc": ("ratioGap", "sec", {"allowableGap": 0, "increment": 1e-7, "integerTolerance": 1e-8, "dualTolerance": 1e-9}),
    "cplex": ("mip_tolerances_mipgap", "timelimit", {"mip_tolerances_absmipgap": 0, "threads": 1}),
    "glpk": ("mipgap", "tmlim", {}),
    "gurobi": ("MIPGap", "TimeLimit", {"MIPGapAbs": 0, "IntFeasTol": 1e-8, "Threads": 1}),
    "highs": ("mip_rel_gap", "time_limit", {"mip_abs_gap": 0, "mip_feasibility_tolerance": 1e-8}),
    "scip": ("limits/gap", "limits/time", {"limits/absgap": 0}),
    "xpress": ("miprelstop", "timelimit", {"mipabsstop": 0, "threads": 1}),
}
ASKED_SHARE = 0.999  # of the gap. The rest is room for solvers that report rounded values
INTEGRAL_TOLERANCE = 1e-4  # looser than any solver's own
GLPK_AT_GAP = "RELATIVE MIP GAP TOLERANCE REACHED"  # only its log tells that from any other early stop
Ending = pyo.TerminationCondition

# Pyomo redirects the process's output while it solves, so solves take turns.
_solving = threading.Lock()


def find_solver(name: str) -> Any:
    """Return the installed solver of this name, as a program or else as a Python package."""
    known = [candidate for candidate in (name, f"{name}_direct") if candidate in pyo.SolverFactory]
    if not known:
        raise InputError(f"Unknown solver {name!r}. Give one that Pyomo drives, such as {', '.join(SETTINGS)}.")
    for candidate in known:
        with LoggingIntercept(module="pyomo"):
            try:
                solver = pyo.SolverFactory(candidate)
                if solver.available(exception_flag=False):
                    return solver
            except (ApplicationError, PyomoException, ImportError):
                continue
    raise InputError(f"The solver {name!r} is not installed, or Pyomo cannot find it. HiGHS comes with bidgame.")


class PyomoSolver:
    def __init__(self, case: Case, options: SolverOptions) -> None:
        self._options = options
        self._names = next((names for solver, names in SETTINGS.items() if solver in options.solver), None)
        find_solver(options.solver)
        self._model = build_model(case)
        if options.extend:
            apply_extension(self._model, case, options.extend)
        for name in SUPERSEDED:
            self._model.component(name).deactivate()
        self._variables = variables_of(self._model)
        self._binary = np.array([variable.is_binary() for variable in self._variables])

    def solve(self, cost: Floats, gap: float) -> Solution | None:
        """Return the best solution found, or None if there is none."""
        options, model = self._options, self._model
        gap *= ASKED_SHARE
        with _solving, LoggingIntercept(module="pyomo"):
            terms = zip(cost.tolist(), self._variables, strict=True)
            model.cost.expr = pyo.quicksum(price * variable for price, variable in terms if price)
            try:
                solver = find_solver(options.solver)
                if isinstance(solver, PersistentSolver):
                    solver.set_instance(model)
                results = solver.solve(model, load_solutions=False, **self._limits(gap))
            except Exception as error:
                raise SolverLimitError(f"The solver {options.solver!r} failed: {error}") from error
            ending = results.solver.termination_condition
            if ending in (Ending.infeasible, Ending.infeasibleOrUnbounded):
                return None
            if not len(results.solution) or ending == Ending.intermediateNonInteger:
                if options.time_limit_s and ending in (Ending.maxTimeLimit, Ending.intermediateNonInteger):
                    raise out_of_time(options.time_limit_s)
                raise SolverLimitError(f"The solver {options.solver!r} stopped without a schedule ({ending}).")
            model.solutions.load_from(results)
            values = np.array([variable.value or 0.0 for variable in self._variables])
        within_gap = ending == Ending.optimal or GLPK_AT_GAP in (getattr(solver, "_log", None) or "")
        return self._labelled(values, float(cost @ values), results, gap if within_gap else None)

    def _labelled(self, values: Floats, objective: float, results: Any, gap: float | None) -> Solution:
        """Attach the bound that the solver has proved. `gap` is given if it says that it has reached its gap."""
        binaries = values[self._binary]
        if np.abs(binaries - binaries.round()).max() > INTEGRAL_TOLERANCE:
            raise InputError(f"The solver {self._options.solver!r} left units partly on. Give one that solves MILPs.")
        if self._names and gap is not None:
            # Not every solver reports its bound when it stops at the gap.
            return Solution(values, objective, objective - gap * abs(objective))
        bound = results.problem.lower_bound
        return Solution(values, objective, -math.inf if bound is None else min(float(bound), objective))

    def _limits(self, gap: float) -> dict[str, Any]:
        """Return the arguments of Pyomo's `solve`. It has no common name for the gap, and a blunt time limit."""
        time_limit_s = self._options.time_limit_s and math.ceil(self._options.time_limit_s)
        if self._names is None:
            return {"timelimit": time_limit_s}
        gap_name, time_name, exact = self._names
        return {"options": {gap_name: gap, **({time_name: time_limit_s} if time_limit_s else {}), **exact}}
