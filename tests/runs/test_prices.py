"""`prices`, what `clear` says about its prices, and the classic cases."""

import json
import math
import pickle
import subprocess
import sys

import pandas as pd
import pytest

import bidgame
from bidgame.mechanisms import appraisal
from bidgame.mechanisms.pricing import PRICING_RULES

# A unit that must run to hold reserve, and so loses money whatever the price of energy.
RESERVE_ONLY = bidgame.Case(
    units=(
        bidgame.Unit(name="base", max_mw=100, cost_per_mwh=10),
        bidgame.Unit(name="spare", max_mw=50, cost_per_mwh=90, no_load_cost=500, reserve_max_mw=50),
    ),
    demand_mw=(0,),
    reserve_mw=(20,),
)


@pytest.mark.parametrize(
    ("case", "cost", "fixed", "hull", "duality_gap"),
    [
        ("scarf", 388, [3], [44 / 7], 388 - 61 * 44 / 7),
        ("hogan-ring", 388, [3], [6.3125], 3.875),
        ("gribik-hogan-pope", 12_000, [110], [95], 750),
        ("hua-baldick-1", 1850, [50], [12], 1430),
        ("hua-baldick-2", 20_960, [60, 60, 60], [60, 60, 65.6], 168),
    ],
)
def test_the_classic_cases_have_their_published_figures(cli, tmp_path, case, cost, fixed, hull, duality_gap):
    found = cli("prices", case, "--json").json
    assert list(found["rules"]) == list(PRICING_RULES)
    assert (found["offered_cost"], found["duality_gap"]) == pytest.approx((cost, duality_gap))
    assert found["rules"]["fixed"]["energy_price"] == pytest.approx(fixed)
    assert found["rules"]["convex-hull"]["energy_price"] == pytest.approx(hull)
    assert found["rules"]["convex-hull"]["total_lost_opportunity"] == pytest.approx(duality_gap)
    assert not list(tmp_path.iterdir())


def test_clear_appraises_its_prices(cli):
    day = cli("clear", "hua-baldick-1", "--json").json
    assert {name: unit["lost_opportunity"] for name, unit in day["units"].items()} == {"g1": 100, "g2": 1900}
    assert {name: unit["make_whole"] for name, unit in day["units"].items()} == {"g1": 100, "g2": 0}
    assert (day["total_make_whole"], day["total_lost_opportunity"], day["duality_gap"]) == (100, 2000, 1430)
    assert day["consumer_surplus"] is None


def test_the_surpluses_add_up_to_welfare():
    case = bidgame.Case(units=bidgame.load_case("hua-baldick-1").units, demand_mw=(35,), value_of_lost_load=1000)
    rules = bidgame.prices(case, recovery="bid").rules
    assert (rules["consumer_surplus"] + rules["producer_surplus"]).tolist() == pytest.approx([35_000 - 1850] * 15)


def test_a_range_without_an_end_is_shown(cli):
    call = ("clear", "gribik-hogan-pope", "--demand-scale", 400 / 150)
    day = cli(*call, "--json").json
    assert (day["energy_price"], day["lowest_energy_price"], day["highest_energy_price"]) == ([110], [110], [None])
    assert "110.00 (110 to ∞)" in cli(*call).out


def test_clear_leaves_a_slow_duality_gap_to_prices(cli, monkeypatch):
    monkeypatch.setattr(appraisal, "QUICK_UNIT_PERIODS", 2)
    assert cli("clear", "hua-baldick-2", "--json").json["duality_gap"] is None
    assert "The duality gap is at most" in cli("clear", "hua-baldick-2").out
    assert pickle.loads(pickle.dumps(bidgame.clear("hua-baldick-2"))).duality_gap == pytest.approx(168)


def test_each_rule_is_as_clear_has_it(small):
    call = {"offers": {"mid": 44}, "recovery": "bid", "demand_scale": 1.1}
    for rule, day in bidgame.prices(small, **call).days.items():
        assert day.summary == bidgame.clear(small, pricing=rule, **call).summary


def test_a_parameter_goes_to_the_rules_that_have_it(cli):
    call = ("prices", "hua-baldick-1", "--pricing", "fixed,adder", "--pricing-option", "base=partial-hull", "--json")
    assert [rule["parameters"] for rule in cli(*call).json["rules"].values()] == [{}, {"base": "partial-hull"}]


def test_the_cost_curve_is_the_published_one():
    curve = bidgame.prices("gribik-hogan-pope", pricing=["fixed", "relaxed:loose"], points=8).cost_curve
    fixed, loose = (rows.set_index("demand_mw").loc[[50, 150, 250, 350]] for _, rows in curve.groupby("pricing"))
    assert fixed["least_cost"].tolist() == [3250, 12_000, 21_000, 31_000]
    assert (fixed["least_cost"] - fixed["hull_cost"]).tolist() == pytest.approx([0, 750, 250, 0])
    assert (fixed["energy_price"].tolist(), loose["energy_price"].tolist()) == ([65, 110, 90, 110], [65, 70, 110, 120])


def test_a_demand_that_cannot_be_served_is_a_hole_in_the_curve():
    curve = bidgame.prices("hua-baldick-1", pricing="fixed", points=20).cost_curve
    assert curve.loc[curve["least_cost"].isna(), "demand_mw"].tolist() == [5, 55]


@pytest.mark.filterwarnings("error::UserWarning")
def test_tables_and_plots_are_saved_and_never_replaced_unasked(cli, tmp_path):
    call = ("prices", "hua-baldick-2", "--pricing", "fixed,convex-hull", "--points", 3, "--out", "out")
    done = cli(*call)
    assert max(map(len, done.out.splitlines())) <= 80
    assert "65.60" in done.out
    assert sorted(file.stem for file in tmp_path.glob("out/plots/*.png")) == ["cost_curve", "prices", "rules"]
    assert pd.read_csv("out/rules.csv")["total_lost_opportunity"].tolist() == pytest.approx([560, 168])
    assert cli(*call, "--offer", "g1=70").status == 2
    assert json.loads((tmp_path / "out/summary.json").read_text())["offered_cost"] == 20_960


def test_a_rule_without_a_solution_has_no_prices():
    result = bidgame.prices(RESERVE_ONLY, pricing="fixed,limited", points=2)
    assert list(result.days) == list(result.summary["rules"]) == ["fixed"]
    assert "no solution" in result.summary["failures"]["limited"]
    assert math.isnan(result.cost_curve.query("pricing == 'limited' and demand_mw == 0")["energy_price"].item())
    for call in (bidgame.prices, bidgame.clear):
        with pytest.raises(bidgame.NoResultError, match="no solution"):
            call(RESERVE_ONLY, pricing="limited")


@pytest.mark.parametrize("command", ["clear", "run", "prices"])
def test_an_iteration_limit_never_passes_as_a_price(cli, command):
    done = cli(command, "hua-baldick-2", "--pricing", "convex-hull", "--pricing-option", "max_iterations=1")
    assert (done.status, done.out) == (1, "")
    assert "without proven prices" in done.err


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("clear --pricing convexhull", ["'convex-hull'?", *PRICING_RULES]),
        ("prices --pricing fixed,hull", ["'hull'", *PRICING_RULES]),
        ("clear --pricing limited --pricing-option bta=1", ["'beta'?", "base", "limit_each", "limit_total"]),
        ("clear --pricing relaxed --pricing-option beta=1", ["There are none"]),
        ("prices --pricing-option bta=1", ["'beta'?", "omega", "max_iterations", "delta"]),
        ("clear --pricing adder --pricing-option base=sem", ["cannot be a base", "partial-hull"]),
        ("clear --pricing limited --pricing-option beta=-1", ["beta", "0 or more"]),
        ("clear --pricing sem --pricing-option cap=high", ["cap", "finite number"]),
        ("prices --pricing fixed,fixed", ["twice"]),
        ("prices --hour 2", ["from 1 to 1"]),
        ("prices --points 1", ["--points"]),
        ("prices --format gif", ["png"]),
    ],
)
def test_a_wrong_call_lists_what_is_known(cli, tmp_path, call, words):
    done = cli(*call.split(), "hua-baldick-1")
    assert done.status == 2
    assert [word for word in words if word not in done.err] == []
    assert not list(tmp_path.iterdir())


def test_the_registry_loads_no_solver():
    heavy = "{'pyomo', 'highspy', 'scipy', 'numba', 'pandas'}"
    check = f"import sys, bidgame.mechanisms.pricing; sys.exit(bool({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
