"""The compiled programme of a unit's best schedule, against the MILP of the plain rows."""

from dataclasses import replace

import numpy as np
import pytest
from cases.generator import random_case

from bidgame.market.lp.highs import solve_milp
from bidgame.market.model.program import Program
from bidgame.market.offers import Offers
from bidgame.market.schedule import Prices
from bidgame.market.self_schedule import scheduler
from bidgame.market.self_schedule.scheduler import SelfScheduler


def assert_best_schedules_are_the_milps(seed, periods):
    rng, case = np.random.default_rng(seed), random_case(seed, switching=3, periods=periods)

    def with_random_floors(unit):
        if unit.is_convex or rng.random() < 0.6:
            return unit
        start_mw, stop_mw = (min(rng.uniform(0, 50), most or 50) for most in (unit.start_ramp_mw, unit.stop_ramp_mw))
        return replace(unit, start_floor_mw=start_mw, stop_floor_mw=stop_mw, min_up_h=unit.min_up_h / 3)

    case = replace(case, units=[with_random_floors(replace(unit, reservoir=None)) for unit in case.units])
    program = Program(case)
    whole = program.problem()
    own_rows = whole.only_rows(np.arange(len(program.priced_rows), len(whole.row_lower)))
    prices = Prices(
        energy_per_mwh=rng.integers(-40, 90, periods).astype(float),
        reserve_per_mwh=rng.integers(-5, 40, case.arrays.requirement_mw.shape).astype(float),
        ticket=np.zeros(len(case.units)),
    )
    net_cost = program.net_cost(Offers.truthful(case), prices) * (program.unit_of_column >= 0)
    if best := solve_milp(own_rows, net_cost):  # some units cannot keep their own limits
        values = SelfScheduler(program, range(len(case.units))).best(net_cost)
        rows = own_rows.matrix @ values
        assert (own_rows.row_lower - 1e-7 <= rows).all() and (rows <= own_rows.row_upper + 1e-7).all()
        assert (whole.lower - 1e-7 <= values).all() and (values <= whole.upper + 1e-7).all()
        assert net_cost @ values == pytest.approx(best.objective, abs=1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_best_schedules_are_the_milps(seed):
    assert_best_schedules_are_the_milps(seed, periods=2 + seed % 11)


@pytest.mark.slow
def test_many_more_best_schedules_are_the_milps():
    for seed in range(40, 200):
        assert_best_schedules_are_the_milps(seed, periods=2 + seed % 19)


def test_memory_grows_when_it_runs_out(monkeypatch):
    monkeypatch.setattr(scheduler, "FIRST_CORNERS_PER_PERIOD", 1)
    for seed in range(4):
        assert_best_schedules_are_the_milps(seed, periods=8)
