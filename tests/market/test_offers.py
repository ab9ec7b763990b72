"""The cap, and lines of offers that bend at it."""

from dataclasses import replace

import numpy as np
import pytest
from cases.generator import UNTIED, feasible_cases, random_fleet, random_offers
from oracles.validator import total_cost

import bidgame
from bidgame import Case, Step, Unit
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.costs import offered_cost
from bidgame.market.offers import Offers, markup_grid
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import PRICING_RULES

STEPPED = Case(
    units=[
        Unit(name="A", max_mw=90, cost_per_mwh=10, steps=[Step(30, 40), Step(60, 70)]),
        Unit(name="B", max_mw=10, cost_per_mwh=80),
    ],
    demand_mw=[20, 50, 85],
    price_cap=60,
)
IDLE_PEAKER = Case(
    units=[
        Unit(name="Big", firm="A", max_mw=200, cost_per_mwh=30),
        Unit(name="Rival", firm="B", max_mw=100, cost_per_mwh=40),
        Unit(name="Idle", firm="A", max_mw=1, cost_per_mwh=195),
    ],
    demand_mw=[150],
    price_cap=200,
)


def test_each_step_stops_at_the_cap_and_a_cost_above_it_is_offered_as_it_is():
    line = Offers.truthful(STEPPED).along(STEPPED, [0], markup_grid(STEPPED, [0]))
    assert line.offers.step_price_per_mwh[[0, 5, 30, -1], 0, :, 0].tolist() == [
        [10, 40, 70],
        [15, 45, 70],
        [40, 60, 70],
        [60, 60, 70],
    ]


@pytest.mark.parametrize("engine", ["fast", "milp"])
def test_capped_steps_set_prices_and_bids(engine):
    offers = Offers.marked_up(STEPPED, np.array([30.0, 0.0]), np.ones(2))
    day = Auction(Market(STEPPED, SolverOptions(engine=engine))).hold(offers)
    assert day.prices.energy_per_mwh.tolist() == [40, 60, 70]
    assert day.accounts.bid[0] == pytest.approx(80 * 40 + 50 * 60 + 25 * 70)


def test_an_offer_by_hand_ignores_the_cap():
    assert Offers.by_name(STEPPED, {"A": 65}).step_price_per_mwh[0, :, 0].tolist() == [65, 95, 125]


@pytest.mark.parametrize("engine", ["fast", "milp"])
def test_an_idle_peaker_does_not_hold_its_firm_back(engine):
    game = bidgame.run(IDLE_PEAKER, engine=engine, rounds=2, workers=1)
    offers = game.offers.query("round == 2").set_index("unit")["offer"]
    assert (offers["Big"], offers["Idle"]) == (200, 200)
    assert game.rounds["consumer_payment"].iloc[-1] == 30_000


def test_a_bend_in_a_step_that_is_not_used_costs_no_clearing(monkeypatch):
    from bidgame.market.milp.search import Search

    clearings, prove = [], Search.prove
    monkeypatch.setattr(Search, "prove", lambda *arguments: clearings.append(1) or prove(*arguments))
    line = Offers.truthful(IDLE_PEAKER).along(IDLE_PEAKER, [0, 2], np.arange(10.0))
    Market(IDLE_PEAKER, SolverOptions(engine="milp")).engine.clear_along(line)
    assert len(clearings) <= 2


def bent_lines(count):
    for seed, case in enumerate(feasible_cases(count, lambda seed: random_fleet(seed, UNTIED, periods=4))):
        case = replace(case, price_cap=case.units[-1].cost_per_mwh + 3, price_step=2.5)
        yield case, random_offers(case, seed).along(case, [0, 1, 2], markup_grid(case, [0]))


@pytest.mark.parametrize(("engine", "count"), [("fast", 40), ("milp", 8)])
def test_a_bent_line_clears_as_its_points_do(engine, count):
    for case, line in bent_lines(count):
        along = Market(case, SolverOptions(engine=engine)).engine.clear_along(line)
        assert not along.gap.any()
        for offers, found, alone in zip(line.offers, along, Market(case).clear(line.offers), strict=True):
            least = total_cost(case, alone, offers, nudged=True)
            assert offered_cost(case, offers.nudged(case), found) == pytest.approx(least, abs=1e-6, rel=0)


@pytest.mark.parametrize("rule", ["relaxed", "sem"])
def test_a_bent_line_is_priced_as_its_points_are(rule):
    for case, line in bent_lines(4):
        pricer, schedules = PRICING_RULES[rule]().pricer(Market(case)), Market(case).engine.clear_along(line)
        for point, prices in enumerate(pricer(line.offers, schedules)):
            alone = pricer(line.offers[[point]], schedules[[point]])[0]
            assert prices.energy_per_mwh == pytest.approx(alone.energy_per_mwh, abs=1e-6)


@pytest.mark.parametrize("engine", ["fast", "milp"])
def test_a_stack_that_is_no_line_clears_point_by_point(engine):
    units = [
        Unit(name=n, min_mw=20, max_mw=100, cost_per_mwh=c, start_cost=50)
        for n, c in zip("ABC", (10, 20, 30), strict=True)
    ]
    case = Case(units=units, demand_mw=(80, 150))
    stack = Offers.stack([Offers.by_name(case, offer) for offer in ({}, {"A": 39}, {"B": 39}, {})])
    schedules = Market(case, SolverOptions(engine=engine)).clear(stack)
    assert offered_cost(case, stack, schedules) == pytest.approx([2900, 5200, 3400, 2900])


def test_a_line_refuses_markups_that_do_not_rise():
    with pytest.raises(ValueError, match="must rise"):
        Offers.truthful(STEPPED).along(STEPPED, [0], np.array([0.0, 5.0, 2.0]))
