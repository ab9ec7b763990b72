"""Convex hull pricing of Egret's first test case: 28 ramped units over 24 hours.

Egret's "convex hull" LP is a little wider than the hull. Its units may stop in hour 1 whatever their output before,
held back only by one relaxed ramp row: a unit at 455 MW, which must be down to 150 MW to stop, can be 42 % stopped.
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.formats import load_case
from bidgame.market.lp.highs import solve_milp
from bidgame.market.model.program import Program
from bidgame.market.offers import Offers
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import PRICING_RULES
from bidgame.mechanisms.pricing.methods.hull import hull_pricer

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:Egret lets")]

EGRETS_HULL_COST, LEAST_COST = 4_195_062.0313, 4_201_915.0173


@pytest.fixture(scope="module")
def cleared(shared_data):
    """Any schedule will do: the hull does not depend on it."""
    market = Market(load_case(shared_data / "egret" / "test_case_1.json"), SolverOptions(gap=0.01))
    offers = Offers.truthful(market.case)
    return market, offers, market.clear(offers)


def as_egret_relaxes_it(case):
    """Return the program and problem in which the first ramp down binds only the mean of a unit's schedules."""
    before_mw = np.array([unit.initial_output_mw or 0.0 for unit in case.units])

    def first_ramps_if_on(unit):
        if unit.initially_on:
            yield unit.output[0] - (before_mw[unit.index] - unit.ramp_down_mw) * unit.on[0] >= 0
            yield unit.output[0] + unit.reserve_up[0] - (before_mw[unit.index] + unit.ramp_up_mw) * unit.on[0] <= 0

    units = tuple(replace(unit, initial_output_mw=None) for unit in case.units)
    program = Program(replace(case, units=units), [first_ramps_if_on])
    rows, each = np.zeros((len(units), len(program.lower))), np.arange(len(units))
    rows[each, program.output[:, 0]] = 1
    rows[each, program.on[:, 0]] = case.arrays.ramp_down_mw
    rows[each, program.stop[:, 0]] = case.arrays.stop_ramp_mw[:, 0]

    def with_priced_ramps(problem):
        order = np.insert(np.arange(len(problem.row_lower)), len(program.priced_rows), len(problem.row_lower) + each)
        return problem.with_rows(sparse.csr_array(rows), before_mw, np.full(len(units), np.inf)).only_rows(order)

    problem, tight = with_priced_ramps(program.problem()), with_priced_ramps(program.tight_relaxation())
    program.tight_relaxation = lambda: tight
    program.priced_rows = np.arange(len(program.priced_rows) + len(units))
    program.priced_matrix = problem.matrix[program.priced_rows].tocsc()
    return program, problem


def test_column_generation_reaches_egrets_value_on_egrets_relaxation(cleared):
    market, offers, schedule = cleared
    pricer = hull_pricer(*as_egret_relaxes_it(market.case), max_iterations=2000)
    assert pricer.least_cost(offers, schedule) == pytest.approx(EGRETS_HULL_COST, abs=0.01)


def test_the_true_hull_costs_more_and_its_prices_prove_it(cleared):
    market, offers, schedule = cleared
    auction, program = Auction(market, PRICING_RULES["convex-hull"]()), market.milp.program
    least_cost, prices = auction.pricer.least_cost(offers, schedule), auction.price(offers, schedule).prices
    assert EGRETS_HULL_COST < least_cost < LEAST_COST
    assert least_cost == pytest.approx(4_199_937.978, abs=0.01)

    # The Lagrangian at any prices is a lower bound. This one is from the plain rows, and from no generated column.
    whole, priced = program.problem(), len(program.priced_rows)
    alone = solve_milp(whole.only_rows(np.arange(priced, len(whole.row_lower))), program.net_cost(offers, prices))
    bill = np.append(prices.energy_per_mwh, prices.reserve_per_mwh) @ whole.row_lower[:priced]
    assert bill + alone.objective == pytest.approx(least_cost, abs=0.01)
