import math
from dataclasses import replace

import pytest
from cases.small_games import MUST_RUN

import bidgame
from bidgame import Case, Unit

# With a markup of 10, the price is 30 and then 40, in place of 20 and then 30.
CASE = Case(
    units=(
        Unit(name="base", max_mw=100, cost_per_mwh=10, firm="F", strategic=False),
        Unit(name="mid", max_mw=100, cost_per_mwh=20, firm="F"),
        Unit(name="peak", max_mw=200, cost_per_mwh=30, reserve_max_mw=50),
    ),
    demand_mw=(150, 250),
    price_cap=60,
)


def test_the_figures_of_a_market_worked_by_hand():
    game = bidgame.run(CASE, strategy="fixed-markup")
    assert game.market_power.set_index("owner").to_dict("list") == {
        "capacity_mw": [200, 200],
        "capacity_share": [0.5, 0.5],
        "energy_share": [350 / 400, 50 / 400],
        "markup_per_mwh": [5, 10],
        "lerner_index": [5 / 20, 10 / 40],
        "residual_supply_index": [200 / 250, 200 / 250],
        "pivotal_hours": [1, 1],
    }
    assert (game.hhi, game.hhi_energy, game.pivotal_suppliers) == (5000, 87.5**2 + 12.5**2, ["F", "peak"])
    assert (game.mean_markup_per_mwh, game.lerner_index) == (10, pytest.approx(10 * 400 / (30 * 150 + 40 * 250)))


def test_reserve_can_make_a_supplier_pivotal_and_an_exact_fit_does_not():
    case = replace(CASE, demand_mw=(200, 0))
    assert bidgame.run(case, rounds=1).pivotal_suppliers == []
    assert bidgame.run(replace(case, reserve_mw=(1, 0)), rounds=1).pivotal_suppliers == ["F", "peak"]


def test_shares_of_offers_outside_the_band_and_of_days_at_a_loss():
    marked_up = {"strategy": "fixed-markup", "strategy_option": {"a.markup": 3, "b.markup": 4}}
    game = bidgame.run(MUST_RUN, recovery="regulated", epsilon=3, **marked_up)
    assert (game.outside_band_share, game.loss_share) == (1 / 2, 1 / 3)
    assert math.isnan(bidgame.run(MUST_RUN, recovery="bid").outside_band_share)


def test_a_market_without_players_is_at_rest(tmp_path):
    bidgame.run(replace(CASE, units=[replace(unit, strategic=False) for unit in CASE.units]), out=tmp_path)
    game = bidgame.load_run(tmp_path)
    assert (game.ended, game.nash_gap, game.lerner_index, len(game.gains)) == ("equilibrium", 0, 0, 0)
