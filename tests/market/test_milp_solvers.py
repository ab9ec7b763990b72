"""The solvers, their known traps, and what pricing rules build on."""

import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from cases.generator import random_case
from oracles.validator import check_schedule, total_cost
from scipy import sparse

from bidgame import load_case
from bidgame.market.case import Case, Unit
from bidgame.market.clearing import SolverOptions
from bidgame.market.errors import InfeasibleError, InputError, SolverLimitError
from bidgame.market.lp import highs
from bidgame.market.lp.duals import canonical_duals, dual_intervals
from bidgame.market.lp.highs import solve_milp
from bidgame.market.lp.problem import Problem
from bidgame.market.lp.solver import LpSolver
from bidgame.market.milp import other_solvers
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.model.program import Program
from bidgame.market.offers import Offers

PAIR = Case(
    units=(
        Unit(name="A", max_mw=150, cost_per_mwh=5, start_cost=500),
        Unit(name="B", max_mw=150, cost_per_mwh=10),
    ),
    demand_mw=(120, 150, 300),
)


def hard_case():
    """Subset sums: a schedule is at hand at once, and proving the best one takes hours."""
    sizes = np.random.default_rng(0).uniform(50, 150, 40)
    units = [Unit(name=f"G{n}", max_mw=mw, min_mw=mw, cost_per_mwh=1, start_cost=mw) for n, mw in enumerate(sizes)]
    return Case(units=tuple(units), demand_mw=tuple(np.linspace(900, 2000, 6)), value_of_lost_load=1000)


def clear(case, **options):
    return MilpEngine(case, SolverOptions(**options)).clear(Offers.truthful(case))


def installed(solver):
    try:
        MilpEngine(PAIR, SolverOptions(solver=solver))
    except InputError as error:
        pytest.skip(str(error))


def test_a_time_limit_returns_the_best_schedule_so_far_with_its_gap():
    case = hard_case()
    schedule = clear(case, time_limit_s=1)
    check_schedule(case, schedule)
    assert 0 < schedule.gap <= 1


def test_a_time_limit_without_a_schedule_is_an_error():
    with pytest.raises(SolverLimitError, match="no schedule within the time limit of 1e-09 s"):
        clear(hard_case(), time_limit_s=1e-9)


def test_ctrl_c_stops_a_long_solve():
    engine, threads = MilpEngine(hard_case(), SolverOptions(time_limit_s=60)), threading.active_count()
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            engine.clear(Offers.truthful(engine.case))
    finally:
        signal.signal(signal.SIGINT, previous)
    deadline = time.monotonic() + 30
    while threading.active_count() > threads and time.monotonic() < deadline:
        time.sleep(0.01)
    assert threading.active_count() <= threads


def test_ctrl_c_stops_a_long_lp_and_its_thread():
    size, rng = 4000, np.random.default_rng(0)
    matrix = sparse.csr_array((rng.random(30 * size), tuple(rng.integers(0, size, (2, 30 * size)))), (size, size))
    ones = np.ones(size)
    bounds = {"row_lower": ones, "row_upper": ones * np.inf, "lower": ones * 0, "upper": ones * 9}
    lp, before = (
        LpSolver(Problem(matrix=matrix, integer=ones < 0, **bounds), 1 + rng.random(size)),
        threading.enumerate(),
    )
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            lp.solve()
    finally:
        signal.signal(signal.SIGINT, previous)
    for thread in set(threading.enumerate()) - set(before):
        thread.join(2)
        assert not thread.is_alive()


@pytest.mark.parametrize("solver", ["glpk", "scip_persistent"])
def test_a_solver_that_stops_at_its_gap_gives_that_bound(solver):
    installed(solver)
    assert 0 < clear(load_case("greece"), solver=solver, gap=0.05).gap <= 0.05


def test_highs_is_asked_for_one_thread_and_no_gap(monkeypatch):
    asked, run = [], highs.run_interruptibly
    monkeypatch.setattr(highs, "run_interruptibly", lambda solver: asked.append(solver.getOptions()) or run(solver))
    program = Program(PAIR)
    solve_milp(program.tight_problem, program.cost(Offers.truthful(PAIR)))
    assert [(options.threads, options.mip_rel_gap, options.mip_abs_gap) for options in asked] == [(1, 0, 0)]


def test_highs_is_not_the_version_that_calls_worse_solutions_optimal():
    assert (highspy.HIGHS_VERSION_MAJOR, highspy.HIGHS_VERSION_MINOR) >= (1, 15)


def test_a_false_verdict_of_presolve_is_not_blamed_on_the_case(monkeypatch):
    class Doubtful(highspy.Highs):
        def getModelStatus(self):
            return super().getModelStatus() if self.getOptions().presolve == "off" else highs.Status.kInfeasible

    expected = clear(PAIR).output_mw
    monkeypatch.setattr(highspy, "Highs", Doubtful)
    assert np.array_equal(clear(PAIR).output_mw, expected)


def test_clearing_works_after_other_code_has_run_highs_on_more_threads():
    script = """
import highspy
other = highspy.Highs()
other.silent()
other.setOptionValue("threads", 2)
other.minimize(other.addVariable(1, 2))
from bidgame.market.case import Case, Unit
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.offers import Offers
case = Case(units=(Unit(name="A", max_mw=9, min_mw=1, cost_per_mwh=1),), demand_mw=(5,))
print(MilpEngine(case).clear(Offers.truthful(case)).output_mw.sum())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("5.0\n", "")


@pytest.mark.parametrize("solver", ["cbc", "scip"])
def test_other_solvers_find_the_same_cost(solver, capfd):
    installed(solver)
    for seed in (0, 2, 4, 5):
        case = random_case(seed)
        schedule, offers = clear(case, solver=solver), Offers.truthful(case)
        check_schedule(case, schedule)
        expected = total_cost(case, clear(case), offers, nudged=True)
        assert (total_cost(case, schedule, offers, nudged=True), schedule.gap) == (pytest.approx(expected, abs=1e-5), 0)
    with pytest.raises(InfeasibleError, match="hour 1, demand falls in a gap"):
        clear(Case(units=(Unit(name="A", max_mw=9, min_mw=5, cost_per_mwh=1),), demand_mw=(2,)), solver=solver)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("solver", ["cbc", "scip"])
@pytest.mark.parametrize("limit", [{"time_limit_s": 1}, {"gap": 0.9}], ids=str)
def test_other_solvers_report_their_gap(solver, limit):
    installed(solver)
    case = replace(hard_case(), value_of_lost_load=3)  # so that even a poor first schedule is within the gap
    schedule = clear(case, solver=solver, **limit)
    check_schedule(case, schedule)
    assert 0 < schedule.gap <= limit.get("gap", 1) + 1e-12


def test_a_solver_whose_settings_are_not_known_is_labelled_by_its_own_bound(monkeypatch):
    installed("cbc")
    monkeypatch.delitem(other_solvers.SETTINGS, "cbc")
    schedule = clear(PAIR, solver="cbc", time_limit_s=60)
    assert np.array_equal(schedule.output_mw, clear(PAIR).output_mw) and schedule.gap < 1e-6


def test_a_solver_that_ignores_integers_is_refused(monkeypatch):
    installed("cbc")
    engine = MilpEngine(Case(units=PAIR.units, demand_mw=(160,)), SolverOptions(solver="cbc"))
    solver = other_solvers.find_solver("cbc")
    solve = solver.solve

    def solve_relaxed(model, **arguments):
        model.on[0, 0].domain = model.start[0, 0].domain = pyo.UnitInterval
        model.output[0, 0].upper = 75
        return solve(model, **arguments)

    solver.solve = solve_relaxed
    monkeypatch.setattr(other_solvers, "find_solver", lambda _: solver)
    with pytest.raises(InputError, match="left units partly on"):
        engine.clear(Offers.truthful(engine.case))


def test_an_unknown_solver_is_bad_input():
    with pytest.raises(InputError, match="Unknown solver 'hihgs'"):
        MilpEngine(PAIR, SolverOptions(solver="hihgs"))


def test_a_missing_solver_is_bad_input(monkeypatch, capfd):
    monkeypatch.setattr("pyomo.solvers.plugins.solvers.GLPK.GLPKSHELL.available", lambda *_, **__: False)
    with pytest.raises(InputError, match="'glpk' is not installed"):
        MilpEngine(PAIR, SolverOptions(solver="glpk"))
    assert capfd.readouterr() == ("", "")


def test_price_intervals_and_the_canonical_choice_leave_the_lp_as_it_was():
    program = Program(PAIR)
    lp, rows = LpSolver(program.problem(), program.cost(Offers.truthful(PAIR))), program.priced_rows[:3]
    lp.set_bounds(program.on, 1, 1)
    objective = lp.optimum().objective
    lowest, highest = dual_intervals(lp, rows, lp.optimum())
    assert (lowest.tolist(), highest.tolist()) == ([5, 5, 10], [5, 10, np.inf])
    assert canonical_duals(lp, rows, lp.optimum()).tolist() == [5, 5, 10]
    assert lp.optimum().objective == objective


@pytest.mark.parametrize("order", [[0, 1], [1, 0]])
def test_a_tie_in_the_sum_of_prices_goes_to_the_lowest_first_price(order):
    # One column serves both rows at a cost of 6, so any two duals that add up to 6 are optimal.
    one = np.ones(2)
    problem = Problem(
        matrix=sparse.csr_array(one[:, None]),
        row_lower=one,
        row_upper=one,
        lower=np.zeros(1),
        upper=np.full(1, 5.0),
        integer=np.zeros(1, bool),
    )
    lp = LpSolver(problem, np.array([6.0]))
    assert canonical_duals(lp, np.array(order), lp.optimum()).tolist() == [0, 6]


def test_a_unit_problem_gives_the_best_profit():
    program, offers = Program(PAIR), Offers.truthful(PAIR)
    problem, columns = program.unit_problem(0)
    best = solve_milp(problem, program.net_cost(offers, program.prices(np.array([4.0, 9, 9, 0, 0, 0])))[columns])
    assert -best.objective == pytest.approx(2 * 150 * 4 - 500)
    assert program.priced_matrix[:, columns] @ best.values == pytest.approx([0, 150, 150, 0, 0, 0])
