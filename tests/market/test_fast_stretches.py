"""Horizons of several stretches, whose bound is lifted stretch by stretch, against the MILP."""

import numpy as np
import pytest
from cases.generator import random_case

from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.costs import offered_cost
from bidgame.market.offers import Offers


def long_case(seed):
    each = {"min_mw": 35, "min_up_h": 5 + seed, "min_down_h": 6 - seed}
    demand_mw = 160 + 90 * np.sin(np.arange(110) / 2.5)
    shape = {"switching": 4, "convex": 0, "periods": 110, "is_round": False, "value_of_lost_load": 200}
    return random_case(seed, set(), costs=(20, 50), each=each, demand_mw=demand_mw, **shape)


@pytest.mark.parametrize("seed", range(2))
def test_a_long_horizon_has_the_milps_least_cost(seed):
    case = long_case(seed)
    offers = Offers.truthful(case)
    fast, milp = (Market(case, SolverOptions(engine=engine)).clear(offers) for engine in ("fast", "milp"))
    assert not fast.solved_by_milp
    assert offered_cost(case, offers, fast) == pytest.approx(offered_cost(case, offers, milp), abs=0.05)
