"""Designs ranked over conditions, and who gains. Expected values come from single runs."""

import itertools
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cases.networks import example_case
from scipy import stats

import bidgame
from bidgame import Case, Scenario, Unit

DAYS = {"mild": (80, 120, 170, 110), "usual": (90, 150, 220, 120), "cold": (120, 190, 240, 160)}
WEIGHTS = {"mild": 1, "usual": 5, "cold": 2}
DESIGNS = {
    "no recovery": {"recovery": "none"},
    "regulated recovery ε=3": {"recovery": "regulated", "epsilon": 3},
    "bid recovery": {"recovery": "bid"},
}
SWEPT = {"recovery": "none,regulated", "epsilon": 3, "scenario": "all", "rounds": 12, "workers": 1}


def fleet(days=DAYS, weights=WEIGHTS, **more):
    fixed = {"start_cost": 200, "no_load_cost": 40}
    return Case(
        units=[
            Unit(name="base", firm="A", max_mw=100, min_mw=40, cost_per_mwh=20, **fixed),
            Unit(name="mid", max_mw=80, min_mw=20, cost_per_mwh=30, **fixed),
            Unit(name="peak", firm="A", max_mw=80, min_mw=10, cost_per_mwh=40, **fixed),
            Unit(name="backup", max_mw=100, cost_per_mwh=50, strategic=False),
        ],
        demand_mw=list(itertools.chain(*days.values())),
        scenarios=[Scenario(name, 4, weights.get(name, 1)) for name in days],
        **{"price_cap": 50, "currency": "EUR", "name": "fleet"} | more,
    )


def mean(values):
    return np.average(values, weights=list(WEIGHTS.values()))


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    return bidgame.sweep(fleet(), **SWEPT, baseline="recovery=bid", out=tmp_path_factory.mktemp("sweep"))


@pytest.fixture(scope="module")
def runs():
    designs = DESIGNS | {"truthful market": {"recovery": "cost", "strategy": "truthful"}}
    return {
        name: [bidgame.run(fleet(), scenario=day, rounds=12, **options) for day in DAYS]
        for name, options in designs.items()
    }


def test_the_ranking_is_the_weighted_mean_of_single_runs(sweep, runs):
    paid = {name: np.array([run.consumer_payment for run in played]) for name, played in runs.items()}
    order, least = sorted(DESIGNS, key=lambda name: mean(paid[name])), np.min([paid[name] for name in DESIGNS], axis=0)
    assert list(sweep.ranking["design"]) == [*order, "truthful market"]
    for row in sweep.ranking.to_dict("records"):
        own = paid[row["design"]]
        assert row["consumer_payment"] == pytest.approx(mean(own))
        assert row["producer_surplus"] == pytest.approx(mean([run.producer_surplus for run in runs[row["design"]]]))
        assert row["behind"] == pytest.approx(mean(own - paid[order[0]]))
        assert row["baseline"] == (row["design"] == "bid recovery")
        if row["design"] in DESIGNS:
            assert row["worst_regret"] == pytest.approx((own - least).max())
            assert row["best_share"] == pytest.approx(mean(np.isclose(own, least)))
            assert row["round_limit"] == sum(run.cycle is None for run in runs[row["design"]])


@pytest.mark.parametrize(("baseline", "name"), [("recovery=bid", "bid recovery"), ("truthful", "truthful market")])
def test_each_party_gains_what_single_runs_say(sweep, runs, baseline, name):
    def money(run):
        profit = run.mean_profit
        own = {"A": profit["base"] + profit["peak"], "mid": profit["mid"], "backup": profit["backup"]}
        return {"consumers": -run.consumer_payment} | own

    gains = sweep.against(baseline).who_gains
    assert set(gains["baseline"]) == {name}
    assert list(gains["kind"][:4]) == ["consumers", "firm", "unit", "unit"]
    for row in gains.to_dict("records"):
        pairs = list(zip(runs[row["design"]], runs[name], strict=True))
        own = [money(new)[row["party"]] - money(old)[row["party"]] for new, old in pairs]
        assert [row["gain"], row["gain_min"], row["gain_max"]] == pytest.approx(
            [mean(own), min(own), max(own)], abs=1e-6
        )
        assert row["cost_saved"] == pytest.approx(mean([old.true_cost - new.true_cost for new, old in pairs]), abs=1e-6)


def test_starts_are_pooled_before_the_interval_over_days_is_taken():
    played = bidgame.sweep(fleet(weights={}), **SWEPT | {"recovery": "bid,regulated", "rounds": 4}, starts=1)
    leader, other = (row for row in played.ranked.to_dict("records"))
    by_day = played.table.groupby(["recovery", "scenario"])["consumer_payment"].mean()
    expected = stats.ttest_rel(by_day[other["recovery"]], by_day[leader["recovery"]]).confidence_interval()
    assert (other["behind_low"], other["behind_high"]) == pytest.approx(tuple(expected))
    assert leader["standing"] == ("firm lead" if expected.low > 0 else "lead not firm")


@pytest.mark.parametrize(
    ("ahead", "standings", "words"),
    [
        ((100, 101, 102), ["firm lead", "behind"], "The lead is firm over the 3 scenarios"),
        ((100, 100, -90), ["lead not firm", "may be as good"], "regulated recovery ε=3 may be as good"),
        ((0, 0, 0), ["firm lead", "tie"], "It ties with regulated recovery ε=3"),
    ],
)
def test_a_lead_is_firm_only_if_no_interval_reaches_zero(sweep, ahead, standings, words):
    paid = np.array([1000, 2000, 3000]) + np.array([(0, 0, 0), ahead, (500, 500, 500)])
    made_up = replace(sweep, table=sweep.table.assign(consumer_payment=paid.ravel().astype(float)))
    assert list(made_up.ranking["standing"]) == [*standings, "behind", "yardstick"]
    assert words in " ".join(made_up.answer)


def test_the_folder_the_terminal_and_the_report_give_one_answer(sweep, cli):
    opened = bidgame.load_sweep(sweep.folder)
    assert opened.answer == sweep.answer
    for name in ("ranking", "who_gains", "conditions"):
        pd.testing.assert_frame_equal(getattr(opened, name), getattr(sweep, name))
        assert len(pd.read_csv(sweep.folder / f"{name}.csv")) == len(getattr(sweep, name))
    assert list(opened.by_unit["firm"].fillna("")[:4]) == ["A", "", "A", ""]
    assert list(opened.conditions["weight"]) == [1 / 8, 5 / 8, 2 / 8]
    shutil.copytree(sweep.folder, "again")
    flags = [word for name, value in SWEPT.items() for word in (f"--{name}", value)]
    printed = " ".join(cli("sweep", "again", *flags, "--baseline", "recovery=bid", "--out", "again").out.split())
    assert "9 were stored already" in printed
    assert " ".join(sweep.answer) in printed
    assert "in place of bid recovery, consumers" in printed


def test_an_infeasible_scenario_is_named_and_left_out_for_all_designs():
    case = fleet({"007": DAYS["usual"], "blackout": (90, 900, 90, 90)})
    with pytest.warns(bidgame.BidgameWarning, match="2 of 4 games failed.*blackout.*hour 2"):
        played = bidgame.sweep(case, **SWEPT | {"rounds": 2})
    assert played.conditions[["scenario", "weight"]].values.tolist() == [["007", 1], ["blackout", 0]]
    assert "leave out 1 condition in which some design has no result: scenario blackout" in played.answer[-1]


@pytest.mark.parametrize(
    ("case", "options"),
    [
        (example_case("load-pocket-game"), {"pricing": "fixed,convex-hull"}),
        (fleet(value_of_lost_load=45), {}),
        (fleet(weights={}), {"sequence": True}),
        (fleet(), {"mitigation": "none,conduct-impact", "netting": "horizon,period"}),
        ("hydro-thermal", {"pricing": "fixed,ip,relaxed", "strategy": "fixed-markup", "nash_rounds": "1", "rounds": 1}),
    ],
    ids=["network", "lost load", "sequence", "mitigation", "reserve and storage"],
)
def test_gains_add_up_to_the_true_cost_saved(case, options):
    played = bidgame.sweep(case, recovery="bid", workers=1, **{"rounds": 3} | options)
    assert not played.comparison.condition_options
    assert ("network" in set(played.who_gains["kind"])) == bool(played.case.lines)
    for _, gains in played.who_gains.groupby("design"):
        assert gains["gain"].sum() == pytest.approx(gains["cost_saved"].iloc[0], abs=1e-5)


def test_shedding_load_does_not_win_a_ranking():
    case = fleet(value_of_lost_load=45).scenario("cold")
    played = bidgame.sweep(case, price_cap="41,50", strategy="fixed-markup", strategy_option={"markup": 30}, workers=1)
    assert played.criterion == "consumer_cost"
    for row in played.ranked.to_dict("records"):
        run = bidgame.run(case, price_cap=row["price_cap"], strategy="fixed-markup", strategy_option={"markup": 30})
        unserved_mwh = run.prices.query("round == round.max()")["unserved_mw"].sum()
        assert row["consumer_cost"] == pytest.approx(run.consumer_payment + 45 * unserved_mwh)


def test_several_cases_count_equally_and_keep_their_own_caps(tmp_path):
    other = replace(fleet().scenario("usual").with_unit("mid", name="7"), name="other", price_cap=46)
    options = SWEPT | {"rounds": 3, "out": tmp_path}
    played = bidgame.sweep([fleet(), other], **options)
    assert len(played.ranked) == 2
    assert list(played.conditions["weight"]) == [1 / 16, 5 / 16, 2 / 16, 1 / 2]
    alone = bidgame.run(other, rounds=3)
    assert played.table.query("case == 'other'")["consumer_payment"].iloc[0] == alone.consumer_payment
    opened = bidgame.load_sweep(tmp_path)
    assert (opened.cases, opened.answer) == (played.cases, played.answer)
    assert {"7", "mid"} < set(opened.who_gains["party"])
    with pytest.raises(bidgame.InputError, match="the case other is another one"):
        bidgame.sweep([fleet(), other.with_unit("7", max_mw=81)], **options)
    with pytest.raises(bidgame.InputError, match="fleet is in EUR and other is in USD"):
        bidgame.sweep([fleet(), replace(other, currency="USD")])


def test_a_swept_number_is_a_condition_and_may_reorder_the_units():
    case = fleet().scenario("usual")
    played = bidgame.sweep(case, recovery="none,bid", set=["mid.cost_per_mwh=10:30:20"], rounds=3, workers=1)
    assert played.comparison.condition_options == ["set.mid.cost_per_mwh"]
    run = bidgame.run(case.with_unit("mid", cost_per_mwh=10), rounds=3)
    assert played.by_unit[:4].set_index("unit")["mean_profit"].to_dict() == run.mean_profit
    assert "rests on one day" in " ".join(played.answer)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scenario": "mild,warm"}, "'warm'"),
        ({"set": "bsae.max_mw=1,2"}, "'bsae'. The nearest is 'base'"),
        ({"baseline": "recovery=regulated", "recovery": "regulated", "epsilon": "1,2"}, "a value of epsilon too"),
        ({"baseline": "demand-scale=1"}, "--demand-scale is a condition"),
        ({"baseline": "recovery=bid,epsilon=3"}, "--epsilon does not apply"),
        ({"baseline": "recovery=bit"}, "Did you mean 'bid'"),
        ({"baseline": "bid"}, "NAME=VALUE"),
        ({"rank_by": "welfare"}, "Unknown --rank-by 'welfare'"),
    ],
)
def test_bad_input_is_named_before_anything_is_played(options, words, tmp_path):
    with pytest.raises(bidgame.InputError, match=words):
        bidgame.sweep(fleet(), **options, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_folder_of_format_1_is_ranked_without_a_truthful_market():
    opened = bidgame.load_sweep(Path(__file__).parent / "sweep_format_1")
    assert list(opened.ranking["consumer_payment"]) == pytest.approx(sorted(opened.spread["consumer_payment"]))
    assert opened.who_gains.empty
    gains = opened.against("recovery=none").leading_gains
    assert gains["gain"].sum() == pytest.approx(gains["cost_saved"].iloc[0])
    with pytest.raises(bidgame.InputError, match="none of the sweep's designs"):
        opened.against("recovery=bid")


def test_tables_by_unit_carry_the_firm(runs):
    run, day = runs["no recovery"][0], bidgame.clear(fleet(), scenario="mild")
    search = bidgame.equilibria(fleet(), scenario="mild", starts=1, workers=1)
    for table in (run.offers, run.settlements, run.dispatch, day.settlements, day.dispatch, search.offers):
        assert dict(table[["unit", "firm"]].dropna().values) == {"base": "A", "peak": "A"}
    assert [unit["firm"] for unit in day.summary["units"].values()] == ["A", None, "A", None]
