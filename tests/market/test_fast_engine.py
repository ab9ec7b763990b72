"""The fast engine against the MILP, the full grid and the validator."""

import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from cases.generator import UNTIED, random_fleet, random_offers
from oracles.validator import check_money, check_schedule

from bidgame.market import costs
from bidgame.market.case import Case, Unit
from bidgame.market.clearing import Market, SolverOptions, choose_engine
from bidgame.market.errors import InfeasibleError, InputError
from bidgame.market.fast import engine as fast_engine
from bidgame.market.formats import load_case
from bidgame.market.offers import Offers, markup_grid
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS
from bidgame.mechanisms.settlement import settle

KINDS = {
    "plain": {"is_round": False, "price_step": 3.7},
    "plain and round": {"is_round": True},
    "untied": {"features": UNTIED, "is_round": False, "price_step": 3.7},
    "untied and round": {"features": UNTIED, "is_round": True},
}


def market(case, engine):
    return Market(case, SolverOptions(engine=engine))


def nudged_cost(case, offers, schedule):
    return costs.offered_cost(case, offers, schedule) + costs.energy_mwh(case, schedule) @ case.arrays.nudge_per_mwh


def compare_engines(case, offers):
    """Return how far the comparison got: "infeasible", "tie" (in commitment) or "same"."""
    fast, milp = Auction(market(case, "fast")), market(case, "milp")
    try:
        reference = milp.clear(offers)
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            fast.hold(offers)
        return "infeasible"
    day = fast.hold(offers)
    assert not day.schedule.solved_by_milp
    check_schedule(case, day.schedule)
    assert nudged_cost(case, offers, day.schedule) == pytest.approx(
        nudged_cost(case, offers, reference), abs=1e-6, rel=0
    )
    duals = milp.engine.marginal_prices(offers.stacked(), day.schedule.stacked())[0]
    assert day.prices.energy_per_mwh == pytest.approx(duals.energy_per_mwh, abs=1e-9, rel=0)
    assert day.prices.reserve_per_mwh == pytest.approx(duals.reserve_per_mwh, abs=1e-9, rel=0)
    for recovery in RECOVERY_MECHANISMS.values():
        check_money(case, settle(fast, recovery(), day))
    if not np.array_equal(day.schedule.on, reference.on):
        return "tie"
    assert day.schedule.output_mw == pytest.approx(reference.output_mw, abs=1e-6)
    assert day.schedule.reserve_mw == pytest.approx(reference.reserve_mw, abs=1e-6)
    return "same"


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_engines_agree(kind):
    cases = [random_fleet(seed, **kind) for seed in range(40)]
    outcomes = [compare_engines(case, random_offers(case, seed)) for seed, case in enumerate(cases)]
    assert outcomes.count("same") >= 15
    assert "infeasible" in outcomes


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize("first", [0, pytest.param(20, marks=pytest.mark.slow)])
def test_breakpoint_search_agrees_with_the_full_grid(kind, first):
    compared = 0
    for seed in range(first, first + 20):
        case = random_fleet(seed, **kind, periods=12)
        fast, units = market(case, "fast"), [[0], [1], [1, 2]][seed % 3]
        line = random_offers(case, seed).along(case, units, markup_grid(case, units))
        try:
            searched = fast.engine.clear_along(line)
        except InfeasibleError:
            continue
        for offers, schedule in zip(line.offers, searched, strict=True):
            alone = fast.clear(offers)
            assert nudged_cost(case, offers, schedule) == pytest.approx(
                nudged_cost(case, offers, alone), abs=1e-6, rel=0
            )
        compared += 1
    assert compared >= 10


def hard_case(seed):
    """Cheap starts and long minimum times, where the bound without multipliers is weak."""
    slow = {"min_up_h": 5, "min_down_h": 4, "initial_state_h": 9}
    each = {"min_mw": 35, "no_load_cost": 400, "start_cost": 5, "stop_cost": 0} | slow
    return random_fleet(seed, switching=6, periods=16, is_round=False, each=each, value_of_lost_load=150)


@pytest.mark.parametrize("seed", range(4))
def test_engines_agree_on_hard_fleets(seed):
    case = hard_case(seed)
    assert compare_engines(case, Offers.truthful(case)) != "infeasible"


def test_a_clearing_past_the_work_limit_goes_to_the_milp(monkeypatch):
    case = random_fleet(1, UNTIED, periods=5)
    line = Offers.truthful(case).along(case, [1], markup_grid(case, [1]))
    unaided = market(case, "auto").engine.clear_along(line)
    monkeypatch.setattr(fast_engine, "work_limit", lambda *_: 0)
    aided = market(case, "auto").engine.clear_along(line)
    assert 2 <= aided.solved_by_milp.sum() < len(line)
    assert not unaided.solved_by_milp.any()
    cost, least = (nudged_cost(case, line.offers, found) for found in (aided, unaided))
    assert cost == pytest.approx(least, abs=1e-6, rel=0)


def test_a_search_that_overshoots_the_work_limit_ends(monkeypatch):
    benchmark = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "random_fleets.py")
    case = benchmark["random_fleet"](16, 0, hard=True)
    day = Offers.truthful(case).along(case, [6], np.array([91.0]))
    monkeypatch.setattr(fast_engine, "work_limit", lambda sweep_work, *_: 60_000_000 + 100 * sweep_work)

    def milp():
        raise TimeoutError

    with pytest.raises(TimeoutError):
        fast_engine.FastEngine(case, milp).clear_along(day)


def test_a_fleet_with_nothing_to_switch():
    case = Case(units=(Unit(name="only", max_mw=10, cost_per_mwh=7),), demand_mw=(0, 5, 10))
    day = Auction(market(case, "fast")).hold(Offers.truthful(case))
    assert day.schedule.output_mw.tolist() == [[0, 5, 10]]
    assert day.prices.energy_per_mwh.tolist() == [0, 7, 7]


def test_threads_share_an_engine():
    case = load_case("greece")
    engine = market(case, "fast").engine
    lines = [Offers.truthful(case).along(case, [unit], markup_grid(case, [unit])) for unit in range(1, 9)] * 3
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(engine.clear_along, lines))
    for line, schedule in zip(lines, together, strict=True):
        assert np.array_equal(schedule.output_mw, engine.clear_along(line).output_mw)


def test_the_choice_of_engine_gives_its_reason():
    case = load_case("greece")
    assert choose_engine(case).name == "fast"
    ramped = replace(case, units=(replace(case.units[0], ramp_up_mw_per_h=500), *case.units[1:]))
    assert (choose_engine(case).method, choose_engine(ramped).method) == ("subsets", "tied")
    month = replace(ramped, demand_mw=case.demand_mw * 30, reserve_mw=case.reserve_mw * 30)
    assert choose_engine(month).name == "milp"
    with pytest.raises(InputError, match="168 periods at most"):
        choose_engine(month, SolverOptions(engine="fast"))
    peakers = tuple(Unit(name=f"P{index}", max_mw=50, min_mw=10, cost_per_mwh=90) for index in range(30))
    assert (
        "40 units can switch" in choose_engine(replace(case, units=case.units + peakers, value_of_lost_load=999)).reason
    )


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from numba.core.caching import CacheImpl\n"
        "from bidgame.market.fast.compiled import kernel\n"
        "CacheImpl._locator_classes = []\n"
        "print(kernel(lambda x: x + 1)(1))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert done.stdout == "2\n"


def test_the_engine_runs_without_compiling(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    command = [sys.executable, "-c", "import bidgame; print(bidgame.clear('greece').summary['true_cost'])"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "5127108.0\n"
