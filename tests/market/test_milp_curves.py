"""Whole grids under a gap, the pool engine, and the reduced problems that make both quick."""

import numpy as np
import pytest
from cases.generator import feasible_cases, random_offers
from oracles.validator import check_schedule, total_cost

import bidgame
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.lp.duals import canonical_duals
from bidgame.market.lp.highs import solve_milp
from bidgame.market.lp.problem import Solution
from bidgame.market.lp.reduction import Reduction
from bidgame.market.lp.solver import LpSolver
from bidgame.market.milp.breakpoints import CostCurve
from bidgame.market.milp.committed import CommittedLp
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.offers import Offers
from bidgame.runs.games.play import build_game
from bidgame.runs.options.game import GameOptions


@pytest.mark.parametrize("gap", [0, 1e-3, 0.05])
@pytest.mark.parametrize("seed", range(10))
def test_a_cost_curve_keeps_its_gap_with_a_solver_that_uses_all_of_its_own(seed, gap):
    rng = np.random.default_rng(seed)
    energy = rng.uniform(0, 10, 12)
    schedules = np.column_stack([500 + rng.uniform(0, 30, 12) + 3 * (10 - energy) ** 2, energy])
    position = np.cumsum(rng.uniform(0.1, 1, 200))
    costs = schedules[:, 0] + position[:, None] * energy
    solved = []

    def solve(point, _):
        solved.append(point)
        least = costs[point].min()
        worst = np.where(costs[point] * (1 - 0.7 * gap) <= least, costs[point], 0).argmax()
        return Solution(schedules[worst], costs[point, worst], costs[point, worst] * (1 - 0.7 * gap))

    curve = CostCurve(position, lambda values: values[0] + position * values[1], (energy.min(), energy.max()))
    curve.cover(solve, gap, 0.7 * gap)
    found = np.array([curve.best(point) @ [1, at] for point, at in enumerate(position)])
    assert (found - costs.min(axis=1) <= curve.gaps * found + 1e-9).all()
    assert curve.gaps.max() <= gap + 1e-12
    assert len(set(solved)) == len(solved) < 50


@pytest.mark.parametrize("options", [{"engine": "pool"}, {"gap": 1e-3}], ids=str)
def test_approximate_schedules_are_feasible_within_their_gap_and_dispatched_at_least_cost(options):
    for case in feasible_cases(4, switching=4, periods=6):
        line = Offers.truthful(case).along(case, [1], np.arange(12) * 8.0)
        exact, engine = MilpEngine(case), MilpEngine(case, SolverOptions(**options))
        for day, best, schedule in zip(line.offers, exact.clear_along(line), engine.clear_along(line), strict=True):
            check_schedule(case, schedule)
            cost, least = (total_cost(case, found, day, nudged=True) for found in (schedule, best))
            assert -1e-6 <= cost - least <= schedule.gap * abs(cost) + 1e-6
            fixed = exact.program.problem().with_bounds(exact.program.on, schedule.on, schedule.on)
            assert cost == pytest.approx(LpSolver(fixed, exact.program.cost(day, nudged=True)).optimum().objective)


def test_a_pool_does_not_depend_on_earlier_responses():
    (case,) = feasible_cases(1, switching=4, periods=6)
    first, second = (random_offers(case, unit).along(case, [unit], np.arange(10) * 9.0) for unit in (0, 1))
    used, fresh = (MilpEngine(case, SolverOptions(engine="pool")) for _ in range(2))
    used.clear_along(first)
    assert np.array_equal(used.clear_along(second).output_mw, fresh.clear_along(second).output_mw)


def test_a_pool_game_says_that_it_is_approximate():
    game = bidgame.run("hydro-thermal", engine="pool", rounds=2, price_step=10, workers=1)
    assert game.engine == "pool" and game.approximate
    assert game.gap == game.rounds.gap.max() > 0


def test_each_day_clears_once_and_in_one_batch_with_the_responses(monkeypatch):
    batches, cleared, clear = [], [], Market.clear
    monkeypatch.setattr(Market, "clear", lambda market, offers: cleared.append(offers.key()) or clear(market, offers))
    case, options = bidgame.load_case("hydro-thermal"), GameOptions(engine="pool", rounds=2, price_step=10)
    game = build_game(case, options, parallel_map=lambda work, tasks: batches.append(tasks) or map(work, tasks))
    game.run_model()
    days = [played.settlement.day.offers.key() for played in game.history]
    assert [batch[0].key() for batch in batches] == cleared == days
    assert len(days) == 2 and all(len(batch) > 1 for batch in batches)


def test_a_reduced_dispatch_has_the_cost_and_the_prices_of_the_whole():
    for number, case in enumerate(feasible_cases(15)):
        engine, offers = MilpEngine(case), random_offers(case, number)
        program, on = engine.program, engine.clear(offers).on
        cost, reduced = program.cost(offers), CommittedLp(program, on)
        whole = LpSolver(program.problem().with_bounds(program.on, on, on), cost)
        optimum = whole.optimum()
        assert cost @ reduced.values(cost) == pytest.approx(optimum.objective, abs=1e-6)
        assert reduced.duals(cost)[1] == pytest.approx(canonical_duals(whole, program.priced_rows, optimum), abs=1e-7)


def test_a_reduction_keeps_the_optimum_or_the_lack_of_one():
    rng, outcomes = np.random.default_rng(0), []
    for case in feasible_cases(6):
        engine, offers = MilpEngine(case), Offers.truthful(case)
        program, on = engine.program, engine.clear(offers).on
        for flipped_share in (0, 0.1, 0.3):
            fixed, state = rng.random(on.shape) < 0.6, on ^ (rng.random(on.shape) < flipped_share)
            whole = program.tight_problem.with_bounds(program.on[fixed], state[fixed], state[fixed])
            cost, reduction = program.cost(offers), Reduction(whole, 0)
            expected, found = solve_milp(whole, cost), solve_milp(reduction.problem, reduction.cost(cost))
            assert (found is None) == (expected is None)
            if found:
                assert cost @ reduction.expand(found.values) == pytest.approx(expected.objective, abs=1e-5)
            outcomes.append(found is None)
    assert any(outcomes) and not all(outcomes)
