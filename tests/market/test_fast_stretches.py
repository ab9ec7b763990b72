"""Horizons of several stretches, whose bound is lifted stretch by stretch, against the MILP."""

import numpy as np
import pytest

from bidgame.market.case import Case, Unit
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.costs import offered_cost
from bidgame.market.offers import Offers


def long_case(seed, units=4, periods=110):
    rng = np.random.default_rng(seed)
    fleet = [
        Unit(
            name=f"G{number}",
            max_mw=100,
            min_mw=rng.uniform(20, 50),
            cost_per_mwh=rng.uniform(20, 50),
            no_load_cost=rng.uniform(100, 600),
            start_cost=rng.uniform(0, 300),
            min_up_h=int(rng.integers(2, 9)),
            min_down_h=int(rng.integers(2, 9)),
        )
        for number in range(units)
    ]
    demand_mw = units * (50 + 25 * np.sin(np.arange(periods) / 2.5) + rng.uniform(-8, 8, periods))
    return Case(units=fleet, demand_mw=demand_mw, value_of_lost_load=200, price_cap=60, price_step=5)


@pytest.mark.parametrize("seed", range(2))
def test_a_long_horizon_has_the_milps_least_cost(seed):
    case = long_case(seed)
    offers = Offers.truthful(case)
    fast, milp = (Market(case, SolverOptions(engine=engine)).clear(offers) for engine in ("fast", "milp"))
    assert not fast.solved_by_milp
    assert offered_cost(case, offers, fast) == pytest.approx(offered_cost(case, offers, milp), abs=0.05)
