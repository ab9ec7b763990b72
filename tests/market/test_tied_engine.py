"""The fast engine for ramps, reservoirs, further reserves and networks, against enumeration and the MILP."""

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
from bidgame import Case, InfeasibleError, Reservoir, Unit
from bidgame.market.clearing import SolverOptions
from bidgame.market.lp.highs import solve_milp
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.offers import Offers, markup_grid
from bidgame.market.tied.engine import TiedEngine


def tied_engine(case, **options):
    return TiedEngine(MilpEngine(case, SolverOptions(**options)))


def assert_least(engine, offers, least):
    case = engine.milp.case
    if least == math.inf:
        with pytest.raises(InfeasibleError):
            engine.clear(offers)
        return
    schedule = engine.clear(offers)
    assert not schedule.solved_by_milp and schedule.gap == 0
    check_schedule(case, schedule)
    assert total_cost(case, schedule, offers, nudged=True) == pytest.approx(least, abs=1e-6, rel=0)


def milp_cost(engine, offers):
    program = engine.milp.program
    found = solve_milp(program.plain_problem, program.cost(offers, nudged=True))
    return found.objective if found else math.inf


@pytest.mark.parametrize("seed", seeds(12, 300))
def test_the_cost_is_that_of_enumeration(seed):
    case = random_case(1000 + seed, **[{}, {"switching": 1, "periods": 7}, {"switching": 3, "periods": 3}][seed % 3])
    case = with_floors(replace(case, value_of_lost_load=200.0)) if seed % 4 == 3 else case
    offers = random_offers(case, seed)
    assert_least(tied_engine(case), offers, enumeration.least_cost(case, offers))


@pytest.mark.parametrize("buses", [0, 4], ids=["one bus", "network"])
@pytest.mark.parametrize("seed", seeds(16, 300))
def test_the_cost_is_that_of_the_milp(seed, buses):
    case = random_case(seed, switching=seed % 6, periods=6, buses=buses, value_of_lost_load=200.0)
    engine, offers = tied_engine(case), random_offers(case, seed)
    offers.fixed_cost_factor[-1] = [1.0, 2.0, 0.0][seed % 3]
    assert_least(engine, offers, milp_cost(engine, offers))


@pytest.mark.parametrize("seed", seeds(4, 100))
def test_a_line_has_the_least_cost_at_every_point(seed):
    shape = {"switching": 3, "periods": 5, "buses": 4 * (seed % 2), "value_of_lost_load": 200.0, "price_step": 15}
    (case,) = feasible_cases(1, lambda attempt: random_case(10 * seed + attempt, **shape))
    engine = tied_engine(case)
    line = Offers.truthful(case).along(case, [1, 2], markup_grid(case, [1, 2]))
    for offers, schedule in zip(line.offers, engine.clear_along(line), strict=True):
        check_schedule(case, schedule)
        assert not schedule.solved_by_milp
        assert total_cost(case, schedule, offers, nudged=True) == pytest.approx(
            milp_cost(engine, offers), abs=1e-6, rel=0
        )


def twins_and_a_battery():
    limits = {"max_mw": 100, "min_mw": 40, "ramp_mw_per_h": 50, "start_cost": 300, "no_load_cost": 100, "min_up_h": 2}
    twins = [Unit(name=name, cost_per_mwh=30, **limits) for name in "DCBA"]
    store = Reservoir(max_mwh=60, initial_mwh=30, final_mwh=30, charge_max_mw=30, charge_efficiency=0.9)
    battery = Unit(name="battery", max_mw=30, cost_per_mwh=1, reservoir=store)
    return Case(units=[*twins, battery], demand_mw=[60, 110, 190, 260, 170, 90], price_cap=40, price_step=2)


def test_twins_are_told_apart_by_the_tie_rule():
    case = twins_and_a_battery()
    engine, offers = tied_engine(case), Offers.truthful(case)
    found, wanted = engine.clear(offers), engine.milp.clear(offers)
    assert not found.solved_by_milp
    assert np.array_equal(found.on, wanted.on)
    assert found.output_mw == pytest.approx(wanted.output_mw)


@pytest.mark.parametrize("gap", [0.0, 1e-6])
def test_a_clearing_past_the_work_limit_goes_to_the_milp(gap):
    case = twins_and_a_battery()
    engine, line = tied_engine(case, gap=gap), Offers.truthful(case).along(case, [1], markup_grid(case, [1]))
    unaided = engine.clear_along(line)
    engine.work_limit = 0
    aided = engine.clear_along(line)
    assert aided.solved_by_milp.any() and not unaided.solved_by_milp.any()
    for offers, one, other in zip(line.offers, aided, unaided, strict=True):
        least = total_cost(case, other, offers, nudged=True)
        assert total_cost(case, one, offers, nudged=True) == pytest.approx(least, abs=1e-6, rel=gap)


def test_threads_share_an_engine():
    case = twins_and_a_battery()
    engine = tied_engine(case)
    lines = [Offers.truthful(case).along(case, [unit], markup_grid(case, [unit])) for unit in range(1, 5)]
    with ThreadPoolExecutor(4) as pool:
        for line, schedules in zip(lines, pool.map(engine.clear_along, lines), strict=True):
            assert np.array_equal(schedules.output_mw, engine.clear_along(line).output_mw)


@pytest.mark.parametrize("name", ["utility", "utility-summer", "utility-windy", "utility-pocket", "greece-ramped"])
@pytest.mark.slow
def test_the_built_in_fleets_clear_as_on_the_milp(name):
    case = bidgame.load_case(name)
    engine, offers = tied_engine(case), random_offers(case, 0)
    assert np.array_equal(engine.clear(offers).on, engine.milp.clear(offers).on)


def test_the_utility_fleet_plays_exactly_on_the_fast_engine():
    played = bidgame.run("utility", recovery="regulated", rounds=1, price_step=60, workers=1).summary
    assert (played["engine"], played["gap"], played["milp_clearings"]) == ("fast", 0, 0)
