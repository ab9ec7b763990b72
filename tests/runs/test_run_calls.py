import pickle
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

import bidgame
from bidgame.mechanisms.pricing import PRICING_RULES
from bidgame.mechanisms.recovery.regulated import RegulatedRecovery
from bidgame.runs.games.play import play
from bidgame.runs.options.auction import adjusted_case, build_auction
from bidgame.runs.options.game import GameOptions
from bidgame.runs.options.rules import option_applies

RULE = """
from __future__ import annotations
from dataclasses import dataclass

@dataclass
class Flat:
    alpha: float = 1.0

    def payment(self, accounts):
        print("paying")
        return self.alpha + 0 * accounts.revenue
"""


def test_a_call_writes_nothing_unasked(small, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert bidgame.run(small).folder is None
    assert list(tmp_path.iterdir()) == [small]


def test_an_unknown_keyword_gets_the_nearest(small):
    with pytest.raises(bidgame.InputError, match="Did you mean 'epsilon'"):
        bidgame.run(small, recovery="regulated", epsilom=3)
    with pytest.raises(bidgame.InputError, match="'rounds'"):
        bidgame.clear(small, rounds=3)


def test_options_apply_by_signature():
    regulated = GameOptions(recovery="regulated")
    assert option_applies("epsilon", regulated)
    assert option_applies("demand_scale", regulated)
    assert not any(option_applies(name, regulated) for name in ["alpha", "pricing_option", "pricing_option.beta"])


def test_an_object_plays_as_its_name_does(small):
    by_name = bidgame.run(small, recovery="regulated", epsilon=4)
    by_object = bidgame.run(small, recovery=RegulatedRecovery(4))
    assert by_object.settlements.equals(by_name.settlements)
    assert by_object.mechanism == {"recovery": "RegulatedRecovery", "epsilon": 4}
    with pytest.raises(bidgame.InputError, match="already made"):
        bidgame.run(small, recovery=RegulatedRecovery(4), epsilon=5)


def test_pricing_options_reach_the_rule(cli, small, monkeypatch):
    @dataclass
    class Raised:
        by: float = 1.0

        def pricer(self, market):
            def price(offers, schedules):
                prices = market.engine.marginal_prices(offers, schedules)
                return replace(prices, energy_per_mwh=prices.energy_per_mwh + self.by)

            return price

    monkeypatch.setitem(PRICING_RULES, "fixed:raised", Raised)
    call = ("clear", small, "--json", "--pricing", "fixed:raised", "--pricing-option")
    assert cli(*call, "by=2.5").json["energy_price"] == list(bidgame.clear(small).prices["energy_price"] + 2.5)
    assert "known ones are by" in cli(*call, "beta=1").err
    assert "'much'" in cli(*call, "by=much").err


def test_a_rule_in_a_file_gets_its_parameter_and_keeps_json_clean(cli, small, tmp_path):
    (tmp_path / "rule.py").write_text(RULE)
    done = cli("clear", small, "--recovery", "rule.py:Flat", "--alpha", 7, "--json")
    assert {unit["recovery_payment"] for unit in done.json["units"].values()} == {7}
    assert "paying" in done.err


@pytest.mark.parametrize(
    ("source", "name", "words"),
    [
        (RULE, "rule.py", "rule.py:MyRule"),
        (RULE, "rule.py:Flot", "It defines Flat"),
        ("x = 1\ny = 1 / 0", "rule.py:Flat", "line 2"),
        ("class Flat(", "rule.py:Flat", "SyntaxError"),
        ("class Flat: pass", "rule.py:Flat", "payment"),
        ("class Flat:\n def __init__(self, size): pass", "rule.py:Flat", "size"),
    ],
)
def test_a_faulty_rule_is_explained(cli, small, tmp_path, source, name, words):
    (tmp_path / "rule.py").write_text(source)
    done = cli("run", small, "--recovery", name)
    assert done.status == 2
    assert words in done.err


def test_a_folder_never_loads_a_rule_and_notices_a_changed_one(cli, small, tmp_path):
    (tmp_path / "rule.py").write_text(RULE)
    call = ("run", small, "--recovery", "rule.py:Flat", "--out", "out")
    assert cli(*call).status == cli(*call).status == 0
    (tmp_path / "rule.py").write_text(RULE + "open('loaded', 'w').close()")
    assert cli("plot", "out").status == cli("check", "out").status == 0
    assert "never loads code" in cli("run", "out").err
    assert not (tmp_path / "loaded").exists()
    assert "has changed" in cli(*call).err


def test_demand_scales_with_its_bids_and_without_reserve(small):
    bid = bidgame.DemandBid(name="plant", value_per_mwh=45, size_mw=(10,) * 4)
    case = replace(bidgame.load_case(small), bids=(bid,))
    scaled = adjusted_case(case, GameOptions(demand_scale=0.5))
    assert (scaled.demand_mw, scaled.bids[0].size_mw) == ((45, 75, 110, 60), (5,) * 4)
    assert scaled.reserve_mw == case.reserve_mw


def test_games_share_an_auction_and_their_results_travel(small):
    case = bidgame.load_case(small)
    auction = build_auction(case, GameOptions())
    for recovery in ["none", "bid"]:
        shared = pickle.loads(pickle.dumps(play(case, GameOptions(recovery=recovery), auction)))
        alone = bidgame.run(case, recovery=recovery)
        assert shared.summary == alone.summary
        assert shared.dispatch.equals(alone.dispatch)


@pytest.mark.parametrize("rounds", [3, 1000])
def test_the_curves_explain_the_last_offers(small, rounds):
    game = bidgame.run(small, recovery="cost", rounds=rounds)
    best = game.curves.loc[game.curves.groupby("unit", sort=False)["payoff"].idxmax()]
    last = game.offers[game.offers["round"] == game.rounds_played]
    assert list(best["offer"]) == list(last["offer"][:3])
    assert best["chosen"].all()
    assert np.allclose(game.curves["profit"], game.curves["market_profit"].clip(lower=0))


def test_tables_cover_storage_reserve_products_lost_load_and_short_periods(small, tmp_path):
    case = bidgame.load_case(small)
    store = bidgame.Reservoir(max_mwh=20, initial_mwh=0, charge_max_mw=20)
    battery = bidgame.Unit(name="battery", max_mw=20, cost_per_mwh=0, reservoir=store, strategic=False)
    spin = bidgame.ReserveProduct(name="spin", requirement_mw=(5,) * 4, offers=(bidgame.ReserveOffer("backup", 9),))
    case = replace(case, units=(*case.units, battery), other_reserves=(spin,), period_minutes=30)
    case = replace(case, demand_mw=(90, 150, 500, 120), value_of_lost_load=1000)
    bidgame.run(case, rounds=1, out=tmp_path / "out")
    game = bidgame.load_run(tmp_path / "out")
    by_hour = game.dispatch.groupby("hour").sum(numeric_only=True)
    assert np.allclose(by_hour["output_mw"] - by_hour["charge_mw"], game.prices.eval("demand_mw - unserved_mw"))
    assert np.allclose(by_hour["reserve_mw_spin"], 5)
    assert min(game.prices["unserved_mw"].max(), game.prices["reserve_price_spin"].max()) > 0
    assert game.settlements["energy_mwh"].sum() == pytest.approx(by_hour["output_mw"].sum() / 2)
    assert game.case == case


def test_offers_can_be_a_series():
    offers = {"U2": 59.0, "U3": 62.0}
    assert bidgame.clear("greece", offers=pd.Series(offers)).summary == bidgame.clear("greece", offers=offers).summary


@pytest.mark.parametrize("case", [None, pd.DataFrame({"name": ["A"]})])
def test_what_cannot_be_a_case_is_bad_input(case):
    with pytest.raises(bidgame.InputError, match="A case is a built-in name, a path"):
        bidgame.run(case)


@pytest.mark.parametrize("call", ["run", "equilibria", "sweep"])
@pytest.mark.parametrize("grid", [{"price_cap": 1}, {"price_step": 1000}])
def test_a_game_without_choices_says_so(small, grid, call):
    with pytest.warns(bidgame.BidgameWarning, match="No player can raise its offer"):
        getattr(bidgame, call)(small, workers=1, **grid)


def test_a_strategy_for_a_unit_of_a_firm_names_the_firm():
    units = [bidgame.Unit(name=name, firm="Acme", max_mw=10, cost_per_mwh=5) for name in "AB"]
    with pytest.raises(bidgame.InputError, match="'A' bids with its firm, 'Acme'"):
        bidgame.run(bidgame.Case(units=units, demand_mw=[15], price_cap=9), strategy_of={"A": "truthful"})
