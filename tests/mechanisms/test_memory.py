"""Solvers and tables are freed at once: the collector does not weigh them, so it comes for them too late."""

import gc

import highspy
import pytest

import bidgame
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.clusters.engine import ClusterEngine
from bidgame.market.fast.engine import FastEngine
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.offers import Offers
from bidgame.mechanisms.demand_curve import cost_point
from bidgame.mechanisms.pricing import PRICING_RULES

HEAVY = {highspy.Highs, FastEngine, MilpEngine, ClusterEngine}


def left_behind(work):
    def heavy():
        return [one for one in gc.get_objects() if type(one) in HEAVY]

    gc.disable()
    try:
        before = heavy()
        work()
        return [type(one).__name__ for one in heavy() if not any(one is old for old in before)]
    finally:
        gc.enable()


@pytest.mark.parametrize("engine", ["fast", "milp"])
def test_a_point_of_the_cost_curve_leaves_no_solver_behind(engine):
    case, rules = bidgame.load_case("gribik-hogan-pope"), {name: rule() for name, rule in PRICING_RULES.items()}
    market = Market(case, SolverOptions(engine=engine))
    left = left_behind(lambda: cost_point(market, Offers.truthful(case), rules, 0, 190))
    assert left == []


def test_a_fleet_market_leaves_no_engine_behind():
    case = bidgame.Case(units=(bidgame.Unit(name="gas", max_mw=100, cost_per_mwh=40),), demand_mw=(50,), price_cap=90)

    def build():
        market = Market(case, SolverOptions(clustered=True))
        assert (type(market.engine), type(market.milp)) == (ClusterEngine, MilpEngine)

    assert left_behind(build) == []
