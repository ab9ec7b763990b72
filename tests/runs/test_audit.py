"""The audit: its gains, its designs and its folder."""

from dataclasses import replace

import pandas as pd
import pytest
from cases.generator import random_game
from cases.small_games import MUST_RUN, with_firms

import bidgame
from bidgame import Case, InputError, Scenario, Unit

# a must run, out of merit. With its bid paid it earns its markup on all that it makes: 20 MW, or 100 if it insists.
OUT_OF_MERIT = Case(
    units=(
        Unit(name="hydro", max_mw=500, cost_per_mwh=5, strategic=False),
        Unit(name="a", max_mw=100, min_mw=20, cost_per_mwh=10, must_run=True),
    ),
    demand_mw=(200,),
    price_cap=19,
)


def test_gains_and_offers_that_can_be_worked_by_hand():
    table = bidgame.audit(OUT_OF_MERIT, recovery="bid,regulated", epsilon=[2, 4], raise_minimum="0.5,1").table
    assert table["design"].unique().tolist() == ["bid recovery", "regulated recovery ε=2", "regulated recovery ε=4"]
    columns = ["lever", "gain", "gain_beyond_markup", "true_cost_rise", "recovery_payment", "offer"]
    assert table[columns].to_numpy().tolist()[:4] == [
        ["markup", 180, 0, 0, 280, "markup 9"],
        ["raise_minimum", 900, 720, 400, 1400, "markup 9; raised minimum 1"],
        ["markup", 40, 0, 0, 140, "markup 2"],
        ["raise_minimum", 40, 0, 0, 140, "markup 2"],
    ]
    assert table["gain_alone"][1] == 0
    assert table["consumer_payment_rise"][1] == 1400 - 100


@pytest.mark.parametrize("firms", ["common", "by-unit"])
def test_each_gain_is_a_game_s_incentive_to_lie(firms):
    case, levers = with_firms(random_game(3), G0="F", G2="F"), {"blocks": "1+2-3", "overstate": [0, 2], "withhold": 0.4}
    table = bidgame.audit(case, recovery="bid", firms=firms, **levers).table.set_index(["lever", "player"])
    for lever, options in {"markup": {}, **{name: {name: levers[name]} for name in levers}, "all": levers}.items():
        incentives = bidgame.run(case, recovery="bid", firms=firms, rounds=1, **options).incentive_to_lie
        for player, row in table.loc[lever].iterrows():
            assert row["response"] == ("local" if (firms, player) == ("by-unit", "F") else "exact")
            assert row["response"] == "local" or row["gain"] == pytest.approx(incentives[player])
            assert table.loc[("markup", player), "gain"] <= row["gain"] <= table.loc[("all", player), "gain"] + 1e-6


def test_all_levers_are_tried_unless_some_are_named():
    result = bidgame.audit(OUT_OF_MERIT, recovery="bid")
    assert set(result.table["lever"]) > {"markup", "withhold", "min_up", "blocks", "reserve_markups", "all"}
    assert result.options["withhold"] == "0.1+0.3"


def test_gains_over_scenarios_are_expected_ones():
    days = [Scenario(name="low", periods=1, weight=3), Scenario(name="high", periods=1)]
    table = bidgame.audit(replace(OUT_OF_MERIT, demand_mw=(200, 550), scenarios=days), overstate=2).table
    assert table["gain"][0] == pytest.approx(9 * 50 / 4)


def test_mitigation_is_a_design():
    capped = {"mitigation": ["none", "conduct-impact"], "mitigation_option": {"conduct": 3, "uplift_impact": 0}}
    table = bidgame.audit(MUST_RUN, recovery="bid", overstate=2, **capped).table
    assert table.query("player == 'b' and lever == 'markup'")["gain"].tolist() == [50 * 7, 50 * 3]


def test_the_command_stores_a_folder_that_opens_and_draws(cli, tmp_path):
    bidgame.import_case(OUT_OF_MERIT, tmp_path / "case")
    out = tmp_path / "audit"
    call = ["audit", tmp_path / "case", "--recovery", "none,bid", "--raise-minimum", "0.5,1", "--out", out]
    assert "markup 9; raised minimum 1" in " ".join(cli(*call).out.split())
    assert len(cli(*call, "--json").json["findings"]) == 4
    fresh = bidgame.audit(OUT_OF_MERIT, recovery="none,bid", raise_minimum=[0.5, 1])
    pd.testing.assert_frame_equal(bidgame.load_audit(out).table, fresh.table, check_dtype=False)
    assert list(bidgame.plot(fresh).figures) == ["gains"]
    assert cli("report", out).status == 0
    with pytest.raises(InputError, match="holds other results"):
        bidgame.audit(OUT_OF_MERIT, recovery="cost", out=out)


def test_a_design_that_fails_is_recorded_and_the_others_go_on(tmp_path):
    with pytest.warns(bidgame.BidgameWarning, match="no result for bid recovery, vcg pricing.*vcg cannot pay"):
        result = bidgame.audit(OUT_OF_MERIT, recovery="bid", pricing="vcg,fixed", overstate=2, out=tmp_path / "audit")
    assert result.table.query("lever == 'markup'")[["design", "gain"]].to_numpy().tolist() == [["bid recovery", 180]]
    assert list(result.summary["failures"]) == ["bid recovery, vcg pricing by_firm=True"]
    assert bidgame.load_audit(result.folder).failures == result.failures
    with pytest.raises(InputError, match="vcg cannot pay"):
        bidgame.audit(OUT_OF_MERIT, pricing="vcg", overstate=2, out=tmp_path / "none")
    assert not (tmp_path / "none").exists()
