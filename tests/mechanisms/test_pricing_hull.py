"""Column generation and best profits against an oracle that writes out every on/off pattern."""

from dataclasses import replace

import numpy as np
import pytest
from cases.priced_days import PricedDay, all_prices, priced_day
from oracles.hull import Hull, best_profit

from bidgame.market.case import Case, Unit
from bidgame.market.clearing import Market
from bidgame.market.errors import SolverLimitError
from bidgame.market.offers import Offers
from bidgame.market.schedule import Prices
from bidgame.market.self_schedule import by_solver, scheduler
from bidgame.mechanisms.appraisal import price_ranges
from bidgame.mechanisms.best_profit import best_profits


@pytest.mark.parametrize(("kind", "number"), [*(("rich", n) for n in range(25)), *(("plain", n) for n in range(5))])
def test_the_hull_has_the_oracles_cost(kind, number):
    day = priced_day(kind, number)
    assert day.least_cost("convex-hull") == pytest.approx(Hull(day.case, day.offers).least_cost, abs=1e-4)


def assert_prices_and_ranges_are_the_oracles(day):
    hull, priced = Hull(day.case, day.offers), day.under("convex-hull")
    ranges = price_ranges(day.auction("convex-hull"), priced)
    assert all_prices(priced.prices) == pytest.approx(hull.canonical_prices(), abs=1e-4)
    assert all_prices(ranges.lowest) == pytest.approx(hull.price_ends(-1), abs=1e-5)
    assert all_prices(ranges.highest) == pytest.approx(hull.price_ends(1), abs=1e-5)


@pytest.mark.parametrize("number", range(12))
def test_the_hull_has_the_oracles_prices_and_ranges(number):
    assert_prices_and_ranges_are_the_oracles(priced_day("short", number))


def ramped_day(demand_mw):
    ramps = {"ramp_up_mw_per_h": 60, "ramp_down_mw_per_h": 60}
    units = (
        Unit(name="cheap", max_mw=100, cost_per_mwh=10, no_load_cost=100, **ramps),
        Unit(name="dear", max_mw=100, cost_per_mwh=50, start_cost=900, **ramps),
    )
    case = Case(units=units, demand_mw=demand_mw)
    return PricedDay(Market(case), Offers.truthful(case))


@pytest.mark.parametrize("demand_mw", [(60, 100, 100), (120, 200, 80), (0, 60, 160), (0, 0, 0)])
def test_a_range_ends_at_a_schedule_that_the_optimum_never_needed(demand_mw):
    assert_prices_and_ranges_are_the_oracles(ramped_day(demand_mw))


def test_an_iteration_limit_is_an_error_with_its_gap():
    with pytest.raises(SolverLimitError, match=r"max_iterations = 1 .* a gap of [1-9]"):
        ramped_day((50, 130, 90)).under("convex-hull", max_iterations=1)


@pytest.mark.parametrize("number", range(16))
def test_best_profits_are_the_oracles(number):
    day = priced_day("rich", number)
    case = day.case
    if number % 2:  # without ramps
        limits = dict.fromkeys(("ramp_up_mw_per_h", "ramp_down_mw_per_h", "start_ramp_mw", "stop_ramp_mw", "reservoir"))
        case = replace(case, units=tuple(replace(unit, **limits) for unit in case.units))
    rng = np.random.default_rng(number)
    prices = Prices(
        energy_per_mwh=rng.uniform(-30, 80, case.periods),
        reserve_per_mwh=rng.uniform(-5, 30, case.arrays.requirement_mw.shape),
        ticket=np.zeros(len(case.units)),
    )
    expected = [best_profit(case, day.offers, index, prices) for index in range(len(case.units))]
    assert best_profits(Market(case), day.offers, prices) == pytest.approx(expected, abs=1e-5)


def test_a_long_search_hands_over_to_the_milp(monkeypatch):
    monkeypatch.setattr(scheduler, "runs_take", lambda case, index: False)
    monkeypatch.setattr(by_solver, "MOST_NODES", 0)
    assert_prices_and_ranges_are_the_oracles(ramped_day((50, 130, 90)))
