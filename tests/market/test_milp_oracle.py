"""The MILP engine against brute force, against the full grid, and against recorded results."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from cases.generator import feasible_cases, random_case, random_offers, with_floors
from oracles import enumeration
from oracles.validator import check_schedule, total_cost
from support.seeds import seeds

import bidgame
from bidgame.market import costs
from bidgame.market.clearing import SolverOptions
from bidgame.market.errors import InfeasibleError
from bidgame.market.formats import load_case
from bidgame.market.lp.highs import solve_milp
from bidgame.market.lp.solver import LpSolver
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.milp.search import Search
from bidgame.market.offers import Offers

SHAPES = [{}, {"switching": 1, "periods": 7}, {"switching": 3, "periods": 3}]


def clear(case, offers, **options):
    return MilpEngine(case, SolverOptions(**options)).clear(offers)


@pytest.mark.parametrize("seed", seeds(18, 400))
def test_cost_and_prices_equal_those_of_enumeration(seed):
    case = random_case(seed, **SHAPES[seed % 3])
    offers, engine = random_offers(case, seed), MilpEngine(case)
    least = enumeration.least_cost(case, offers)
    if least == math.inf:
        with pytest.raises(InfeasibleError, match=r"hour \d"):
            engine.clear(offers)
        return
    schedule = engine.clear(offers)
    check_schedule(case, schedule)
    assert total_cost(case, schedule, offers, nudged=True) == pytest.approx(least, abs=1e-6, rel=0)
    assert costs.offered_cost(case, offers, schedule) == pytest.approx(total_cost(case, schedule, offers), abs=1e-6)
    prices = engine.marginal_prices(offers.stacked(), schedule.stacked())[0]
    expected = enumeration.canonical_prices(case, offers, schedule.on)
    assert [*prices.energy_per_mwh, *prices.reserve_per_mwh.ravel()] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_start_and_stop_floors_cost_what_enumeration_says(seed):
    case = with_floors(random_case(seed, value_of_lost_load=200.0))
    offers = random_offers(case, seed)
    try:
        schedule = clear(case, offers)
        check_schedule(case, schedule)
        cost = total_cost(case, schedule, offers, nudged=True)
    except InfeasibleError:
        cost = math.inf
    assert cost == pytest.approx(enumeration.least_cost(case, offers), abs=1e-6, rel=0)


@pytest.mark.parametrize("seed", seeds(12, 25))
def test_tight_rows_change_no_optimum_and_only_raise_the_relaxation(seed):
    case = random_case(seed, switching=3, periods=8, value_of_lost_load=200.0)
    program = MilpEngine(case).program
    cost = program.cost(random_offers(case, seed))
    plain, tight = (solve_milp(problem, cost) for problem in (program.problem(), program.tight_problem))
    assert (plain is None) == (tight is None)
    if plain:
        assert tight.objective == pytest.approx(plain.objective, abs=1e-5, rel=0)
        relaxed, tighter = (LpSolver(p, cost).optimum().objective for p in (program.problem(), program.tight_problem))
        assert relaxed - 1e-6 <= tighter <= tight.objective + 1e-5


def test_the_breakpoint_search_agrees_with_the_full_grid_in_fewer_clearings(monkeypatch):
    clearings = []
    prove = Search.prove
    monkeypatch.setattr(Search, "prove", lambda *arguments: clearings.append(1) or prove(*arguments))
    searched = distinct = 0
    for number, case in enumerate(feasible_cases(6)):
        engine, firm = MilpEngine(case), [0, 2] if number % 2 else [0]
        line = random_offers(case, number).along(case, firm, np.arange(25) * 8.0, fixed_cost_factor=1.5)
        clearings.clear()
        schedules = engine.clear_along(line)
        searched += len(clearings)
        distinct += len({schedule.output_mw.tobytes() for schedule in schedules})
        assert not schedules.gap.any()
        for day, schedule in zip(line.offers, schedules, strict=True):
            check_schedule(case, schedule)
            alone = total_cost(case, engine.clear(day), day, nudged=True)
            assert total_cost(case, schedule, day, nudged=True) == pytest.approx(alone, abs=1e-6, rel=0)
    assert distinct > 12 and searched < 6 * 25 / 2


def test_under_a_gap_every_point_of_the_grid_is_within_its_stated_gap():
    gaps = []
    for case in feasible_cases(3, switching=4, periods=6):
        line = Offers.truthful(case).along(case, [0], np.arange(20) * 5.0)
        exact, rough = (MilpEngine(case, SolverOptions(gap=gap)).clear_along(line) for gap in (0, 0.05))
        for day, best, schedule in zip(line.offers, exact, rough, strict=True):
            cost, least = (total_cost(case, found, day, nudged=True) for found in (schedule, best))
            assert cost - least <= schedule.gap * abs(cost) + 1e-6
        gaps += list(rough.gap)
    assert 0 < max(gaps) <= 0.05


def test_answers_depend_on_neither_order_of_rows_nor_earlier_calls_nor_threads():
    for case in feasible_cases(3):
        days = [random_offers(case, seed).stacked() for seed in range(6)]

        def answer(engine, offers):
            schedules = engine.clear(offers[0]).stacked()
            arrays = vars(schedules) | vars(engine.marginal_prices(offers, schedules))
            return {name: values.tobytes() for name, values in arrays.items()}

        shuffled = MilpEngine(replace(case, units=case.units[::-1], other_reserves=case.other_reserves[::-1]))
        with ThreadPoolExecutor(3) as pool:
            together = list(pool.map(answer, [shuffled] * len(days), days[::-1]))[::-1]
        assert together == [answer(MilpEngine(case), offers) for offers in days]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Egret lets")
@pytest.mark.parametrize(("number", "optimum"), [(1, 4_201_915.0173), (2, 5_454_367.7671), (3, 5_999_272.3611)])
def test_egret_cases_clear_to_their_recorded_optimum(shared_data, number, optimum):
    case = load_case(shared_data / "egret" / f"test_case_{number}.json")
    schedule = clear(case, Offers.truthful(case))
    check_schedule(case, schedule)
    assert (total_cost(case, schedule), schedule.gap) == (pytest.approx(optimum, abs=1e-3, rel=0), 0)


@pytest.mark.slow
def test_a_day_of_rts_gmlc_lies_between_its_published_bounds(shared_data):
    case = load_case(shared_data / "pglib-uc" / "rts_gmlc" / "2020-07-06.json")
    schedule = clear(case, Offers.truthful(case), gap=1e-4)
    check_schedule(case, schedule)
    cost = total_cost(case, schedule)
    assert schedule.gap <= 1e-4
    assert cost >= 3_728_826.27 and cost * (1 - schedule.gap) <= 3_729_194.92


@pytest.mark.slow
@pytest.mark.parametrize("markups", [(30, 0, 34, 32, 34, 39, 0, 0), (20, 25, 15, 22, 30, 12, 18, 28)])
def test_an_estimate_stays_near_the_relaxation_when_large_units_are_marked_up(shared_data, markups):
    case = bidgame.load_case(shared_data / "pglib-uc" / "rts_gmlc" / "2020-07-06.json", strategic="largest:8")
    offers, program = Offers.truthful(case), MilpEngine(case).program
    offers.price_per_mwh[[unit.strategic for unit in case.units]] += markups
    assert Search(program, None).estimate(program.cost(offers), None, 1e-3).gap < 0.004
