"""What each lever declares, what is closed to a player, and how levers combine with the rest of a game."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cases.generator import random_game

import bidgame
from bidgame import Case, InputError, Scenario, Unit
from bidgame.agents.levers import LEVERS
from bidgame.agents.strategies.best_response import BestResponse
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.costs import offered_cost
from bidgame.market.offers import Offers

# Either may withhold 30 MW, which lets the peaker set the price. Both together may not, and neither may withhold 60.
TIGHT = Case(
    units=(
        Unit(name="a", max_mw=100, cost_per_mwh=10),
        Unit(name="b", max_mw=100, cost_per_mwh=11),
        Unit(name="peaker", max_mw=30, cost_per_mwh=90, strategic=False),
    ),
    demand_mw=(180,),
    price_cap=12,
)
ALL = {"blocks": "1+2-3", "min_markup": -1, "withhold": [0.3, 0.6], "raise_minimum": 0.2}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"blocks": "1-2,2-3"}, "the blocks 1-2 and 2-3 overlap"),
        ({"blocks": "1,3"}, "no block has period 2."),
        ({"blocks": "2-3"}, "no block has period 1."),
        ({"blocks": "1"}, "no block has periods 2-3."),
        ({"blocks": "1-2,3-9"}, "the block 3-9 goes past the last period, 3"),
        ({"blocks": "0-3"}, "not '0-3'"),
        ({"blocks": "daily"}, "takes hourly, or blocks"),
        ({"withhold": "0.1,10"}, "Each share of --withhold must be from 0 to 1, not 10."),
        ({"raise_minimum": -0.5}, "Each share of --raise-minimum must be from 0 to 1, not -0.5."),
        ({"overstate": -1}, "Each factor of --overstate must be at least 0, not -1."),
        ({"min_up": "long"}, "--min-up must be a finite number, not 'long'"),
        ({"reserve_markups": "nan"}, "--reserve-markups must be a finite number"),
        ({"min_markup": 5}, "--min-markup must be at most 0, not 5."),
        ({"min_markup": -1e9}, "more than 100,000 prices"),
    ],
)
def test_a_faulty_lever_is_named(options, words):
    with pytest.raises(InputError, match=re.escape(words)):
        bidgame.run(random_game(0), **options)


def test_levers_that_add_no_choice_leave_no_trace():
    idle = {"overstate": 1, "withhold": 0, "raise_minimum": [0], "min_up": 0, "reserve_markups": 0, "min_markup": 0}
    assert {*idle, "blocks"} == set(LEVERS)
    assert bidgame.run(random_game(0), **idle).summary == bidgame.run(random_game(0)).summary


def test_infeasible_limits_are_closed_or_refused_and_counted():
    game = bidgame.run(TIGHT, withhold=[0.3, 0.6], rounds=2)
    assert game.offers.query("round == 2")["withheld_share"].tolist() == [0.3, 0, 0]
    assert game.prices["energy_price"].tolist() == [11, 90]
    # a has 3 prices and b has 2. Once a withholds, b can withhold neither share.
    assert game.rounds["closed_choices"][0] == 3 + 2
    assert game.rounds["refused_choices"].tolist() == [0, 1]
    assert (game.closed_choices, game.refused_choices) == (game.rounds["closed_choices"].sum(), 1)
    assert game.curves["withheld_share"].max() == 0.3


def test_a_limit_that_fails_in_one_scenario_is_closed_in_all():
    case = replace(TIGHT, demand_mw=(100, 205), scenarios=[Scenario(name=name, periods=1) for name in ("mild", "cold")])
    game = bidgame.run(case, withhold=0.3, rounds=2)
    assert game.closed_choices
    assert not game.offers["withheld_share"].any()


def test_no_equilibrium_of_the_payoff_table_is_infeasible():
    found = bidgame.equilibria(TIGHT, withhold=[0.3, 0.6], starts=2, workers=1)
    withheld = found.offers[found.offers["outcome"].isin(found.equilibria["outcome"])].groupby("outcome")
    assert set(withheld["withheld_share"].sum()) == {0.3}
    assert "inf" not in found.nfg


def test_a_reserve_markup_sets_the_reserve_price_and_costs_nothing():
    units = (
        Unit(name="a", max_mw=100, cost_per_mwh=20, reserve_max_mw=30, reserve_cost_per_mwh=1),
        Unit(name="b", max_mw=200, cost_per_mwh=10, reserve_max_mw=30, reserve_cost_per_mwh=4.5, strategic=False),
    )
    case = Case(units=units, demand_mw=(50,), reserve_mw=(20,), price_cap=21)
    game = bidgame.run(case, reserve_markups=[2, 3, 5], engine="milp")
    assert game.mean_levers == {"reserve_markup_per_mwh": {"b": 0, "a": 3}}
    assert game.prices["reserve_price"].tolist() == [1, 4]
    last = game.settlements.iloc[-1]
    assert last[["revenue", "variable_cost", "bid", "profit"]].tolist() == [80, 20, 80, 60]


def test_a_raised_minimum_does_not_let_a_unit_start_faster_than_it_can():
    slow = Unit(name="slow", max_mw=100, min_mw=20, cost_per_mwh=10, ramp_mw_per_h=30, initial_state_h=-5)
    case = Case(
        units=(slow, Unit(name="x", max_mw=200, cost_per_mwh=50, strategic=False)), demand_mw=(150,), price_cap=11
    )
    game = bidgame.run(case, raise_minimum=1, engine="milp")
    assert game.dispatch.query("unit == 'slow'")["output_mw"].max() == 30


@pytest.mark.parametrize(("seed", "ramp_mw_per_h"), [(0, None), (1, None), (2, None), (3, 45), (4, 45)])
def test_the_fast_engines_clear_a_block_line_as_the_milp_does(seed, ramp_mw_per_h):
    case, rng = random_game(seed).with_unit("G1", ramp_mw_per_h=ramp_mw_per_h), np.random.default_rng(seed)
    others = Offers.marked_up(case, rng.integers(-20, 30, (4, 3)).astype(float), rng.choice([0, 1, 2], 4))
    line = others.along(case, [1], np.arange(-30.0, 40, 10), periods=np.array([True, False, True]))
    fast, general = Market(case), Market(case, SolverOptions(engine="milp"))
    assert fast.choice.method == ("tied" if ramp_mw_per_h else "subsets")
    wanted, found = general.clear(line.offers), fast.clear_along(line)
    assert offered_cost(case, line.offers, found) == pytest.approx(offered_cost(case, line.offers, wanted))
    prices = [market.engine.marginal_prices(line.offers, found).energy_per_mwh for market in (fast, general)]
    assert prices[0] == pytest.approx(prices[1])


def test_withholding_behind_a_line_moves_the_local_price_alone():
    units = (
        Unit(name="far", max_mw=500, cost_per_mwh=10, bus="out", strategic=False),
        Unit(name="local", max_mw=100, cost_per_mwh=20, bus="in"),
        Unit(name="peaker", max_mw=100, cost_per_mwh=80, bus="in", strategic=False),
    )
    line = bidgame.Line(name="cable", from_bus="out", to_bus="in", limit_mw=50)
    case = Case(units=units, buses=[bidgame.Bus(name="in", demand_mw=(140, 60))], lines=[line], price_cap=22)
    game = bidgame.run(case, withhold=0.2, blocks="hourly", engine="milp")
    assert game.bus_prices.query("round == 2").groupby("bus")["price"].agg(list).to_dict() == {
        "in": [80, 22],
        "out": [10, 10],
    }
    assert game.mean_profit["local"] == pytest.approx(80 * 60 + 10 * 2)


@pytest.mark.parametrize("most", [2000, 10])
@pytest.mark.parametrize("strategy", ["q-learning", "regret-matching", "fictitious-play", "fixed-markup"])
def test_every_strategy_plays_joint_and_split_menus(monkeypatch, strategy, most):
    monkeypatch.setattr("bidgame.agents.menus.MOST_JOINT_CHOICES", most)
    case = replace(TIGHT, demand_mw=(180, 90))
    more = {"strategy_option": {"markup": 1}} if strategy == "fixed-markup" else {}
    game = bidgame.run(case, strategy=strategy, blocks="hourly", withhold=[0.3, 0.6], rounds=40, **more)
    assert game.offers.groupby("round")["withheld_share"].sum().max() == (0 if more else 0.3)
    if more:
        assert game.hourly_offers.query("round == 2")["offer"].tolist() == [11, 11, 12, 12, 90, 90]


def test_a_game_with_levers_resumes_and_opens_again(tmp_path, monkeypatch):
    def interrupt(self, generator):
        if generator.rounds_played == 2:
            raise KeyboardInterrupt
        return generator.best_response()

    case, options = replace(TIGHT, demand_mw=(180, 90, 150)), {"recovery": "bid", "rounds": 3, **ALL}
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(BestResponse, "choose", interrupt)
        bidgame.run(case, out=tmp_path / "run", **options)
    bidgame.run(case, out=tmp_path / "run", **options)
    whole, opened = bidgame.run(case, **options), bidgame.load_run(tmp_path / "run")
    assert opened.mean_levers == whole.mean_levers
    for name in ("offers", "hourly_offers", "rounds", "curves"):
        pd.testing.assert_frame_equal(getattr(opened, name), getattr(whole, name), check_dtype=False)


def test_limits_are_judged_anew_on_each_day_of_a_sequence():
    case = replace(TIGHT, demand_mw=(180, 225), scenarios=[Scenario(name=name, periods=1) for name in ("mild", "cold")])
    game = bidgame.run(case, withhold=0.3, sequence=True, rounds=5, update="sequential")
    assert game.offers.groupby("round")["withheld_share"].sum().tolist()[:3] == [0, 0, 0.3]
    assert np.isfinite(game.gains[["payoff", "gain"]]).all(axis=None)


def test_a_closed_choice_is_not_diagnosed(monkeypatch):
    monkeypatch.setattr("bidgame.market.milp.engine.explain", pytest.fail)
    case = Case(units=(Unit(name="a", max_mw=100, min_mw=10, cost_per_mwh=10),), demand_mw=(50,), price_cap=11)
    assert bidgame.run(case, raise_minimum=1, engine="milp", rounds=1).closed_choices == 2
