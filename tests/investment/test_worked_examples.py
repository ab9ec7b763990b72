"""The recomputed examples of Vazquez et al., of the long-run study, and a toy day with the thesis's technologies."""

import numpy as np
import pytest
from small_studies import rules, study_of, trials_of

from bidgame import Unit
from bidgame.investment import builtin, variants
from bidgame.investment.entry_exit import adapt
from bidgame.investment.operation import Operator
from bidgame.investment.planner import plan, plan_continuous
from bidgame.investment.ranking import Ranking
from bidgame.investment.score import settle_mix
from bidgame.investment.screening import screen
from bidgame.investment.search import search

approx = pytest.approx


def eight_hours(base_mw=100, peaker_mw=100, limits=None):
    units = [
        Unit(name=name, max_mw=mw, min_mw=0.4 * mw, cost_per_mwh=cost, start_cost=start * mw)
        for name, mw, cost, start in (("base", base_mw, 20, 60), ("peaker", peaker_mw, 60, 70))
    ]
    demand_mw = [1000, 800, 650, 200, 700, 600, 500, 400]
    return study_of(
        units, {"base": 1050, "peaker": 809}, demand_mw, year_hours=8, value_of_lost_load=500, limits=limits
    )


def six_hours(scale=1, size_mw=(150, 150), first=None, second=None):
    units = [
        Unit(name="type 1", max_mw=size_mw[0], cost_per_mwh=5, **first or {}),
        Unit(name="type 2", max_mw=size_mw[1], cost_per_mwh=10, **second or {}),
    ]
    demand_mw = scale * np.array([100.0, 200, 650, 660, 680, 700])
    return study_of(units, {"type 1": 200_000 / 150, "type 2": 1312}, demand_mw, year_hours=6, value_of_lost_load=1000)


def settled(study, mix, *names):
    operator = Operator(study)
    return settle_mix(operator, operator.operate(mix), rules(*names))


def figure(score, name):
    return [getattr(each, name) for each in score.earnings]


def test_eight_hours_the_planners_duals_pay_each_technology_its_cost():
    study = eight_hours()
    found = plan_continuous(Operator(study))
    assert found.units == approx([5, 3])
    assert found.total_cost == approx(1_067_700)
    assert found.output_mw[0] == approx([500, 500, 500, 200, 500, 500, 500, 400])
    assert found.output_mw[1] == approx([300, 300, 150, 0, 200, 100, 0, 0])
    assert found.unserved_mw == approx([200, 0, 0, 0, 0, 0, 0, 0])
    assert found.operating_cost == approx([102_000, 98_000])
    assert found.prices.energy_per_mwh == approx([500, 499, 60, -115, 130, 60, 35, 20])
    assert found.margin + found.operating_cost == approx([627_000, 340_700])
    assert found.margin == approx(study.annuity * found.units)


def test_eight_hours_the_ideal_mix_beats_the_adapted_one_either_way():
    adapted = {"base": {"min_units": 3, "max_units": 3}, "peaker": {"min_units": 5, "max_units": 5}}
    assert plan_continuous(Operator(eight_hours(limits=adapted))).total_cost == approx(1_076_700)
    assert settled(eight_hours(500, 300), (1, 1)).score.total_cost == approx(1_075_500)
    blocks = settled(eight_hours(300, 500), (1, 1), "fixed", "none")
    assert blocks.score.total_cost == approx(1_089_500)
    assert blocks.operation.dispatch.output_mw[1] == approx([500, 500, 350, 200, 400, 300, 200, 200])
    assert blocks.cost == approx([76_000, 194_000])


def test_eight_hours_scalable_prices_with_capacity_fixed_take_the_low_ends():
    prices = settled(eight_hours(500, 300), (1, 1), "scalable").prices
    assert prices.energy_per_mwh == approx([500, 60, 60, -115, 130, 60, 20, 20])


def test_six_hours_with_fractional_units():
    study = six_hours()
    found, curves = plan_continuous(Operator(study)), screen(study)
    assert found.units == approx([4 / 3, 3.2])
    assert found.unserved_mw == approx([0, 0, 0, 0, 0, 20])
    assert found.prices.energy_per_mwh == approx([5, 19 / 3, 10, 10, 332, 1000])
    assert found.margin == approx(study.annuity * found.units)
    assert curves.capacity_mw == approx([200, 480])
    assert [found.total_cost, curves.total_cost] == approx([940_626.67] * 2, abs=0.01)


def test_six_hours_short_run_prices_leave_that_fleet_a_loss():
    fleet = settled(six_hours(size_mw=(200, 480)), (1, 1))
    assert fleet.prices.energy_per_mwh == approx([5, 5, 10, 10, 10, 1000])
    assert figure(fleet.score, "worst_profit_share") == approx([-0.2376, -0.2383], abs=5e-5)


@pytest.mark.parametrize("model", ["clustered", "units"])
def test_six_hours_with_whole_units(model):
    study = six_hours(scale=10)
    trials = trials_of(study)
    found = plan(trials, Ranking(trials.operator), model)
    assert (found.mix, found.total_cost) == ((14, 32), approx(9_438_600))
    fleet = settled(study, found.mix)
    assert fleet.score.unserved_mwh == approx(100)
    assert fleet.prices.energy_per_mwh == approx([5, 5, 10, 10, 10, 1000])
    assert figure(fleet.score, "worst_profit_share") == approx([-0.2377, -0.2385], abs=5e-5)


def test_six_hours_with_commitment():
    first, second = {"min_mw": 100, "start_cost": 10_000}, {"min_mw": 50, "start_cost": 500}
    found = plan_continuous(Operator(six_hours(first=first, second=second)))
    assert found.units == approx([0, 4.5333], abs=1e-4)
    assert found.total_cost == approx(944_126.67, abs=0.01)


@pytest.fixture(scope="module")
def toy():
    trials = trials_of(builtin.toy_day(), "fixed", "relaxed")
    ranking = Ranking(trials.operator)
    return trials, ranking, plan(trials, ranking)


def test_toy_day_planner(toy):
    trials, _, found = toy
    assert (found.mix, found.total_cost, trials.study.weight) == ((2, 6, 0), approx(2_619_450_100, abs=0.01), 730)
    dispatch = trials.operator.operate(found.mix).dispatch
    assert dispatch.on[1].tolist() == [1, 1, 2, 3, 5, 6, 6, 6, 6, 6, 6, 3]
    assert dispatch.unserved_mw[0] == approx([0] * 10 + [120, 0])


@pytest.mark.parametrize(
    ("pricing", "prices", "ratios", "shares", "ratios_when_adapted"),
    [
        ("fixed", [57] * 10 + [300, 57], [0.9985, 0.5060], [-0.0013, -0.1133], [1.3573, 1.9885, 1.5910]),
        (
            "relaxed",
            [69.2, 57, 63.1, 63.1, 63.1, 81.4, 57, 57, 57, 63.1, 300, 63.1],
            [1.0815, 0.7799],
            [0.0710, -0.0556],
            [1.5268, 2.6342, 2.3994],
        ),
    ],
)
def test_toy_day_scores_and_search(toy, pricing, prices, ratios, shares, ratios_when_adapted):
    trials, ranking, reference = toy
    planned = settled(trials.study, reference.mix, pricing)
    assert planned.prices.energy_per_mwh == approx(prices, abs=0.05)
    assert figure(planned.score, "recovery_ratio")[:2] == approx(ratios, abs=5e-5)
    assert figure(planned.score, "worst_profit_share")[:2] == approx(shares, abs=5e-5)

    kept = search(trials, ranking, pricing, reference).kept
    near_the_planners = [score for score in kept if np.abs(np.subtract(score.mix, reference.mix)).max() <= 2]
    assert [score.mix for score in near_the_planners] == [(2, 5, 2), (1, 8, 1)]
    assert [score.total_cost for score in near_the_planners] == approx([2_647_085_400, 2_692_538_100], abs=0.01)
    assert figure(kept[0], "recovery_ratio") == approx(ratios_when_adapted, abs=5e-5)


@pytest.mark.parametrize(
    ("pricing", "band", "path"),
    [
        ("fixed", 0, [(1, 6, 0), (1, 7, 0), (1, 7, 1), (1, 8, 1)]),
        ("fixed", 0.05, [(2, 5, 0), (2, 5, 1), (2, 5, 2)]),
        ("relaxed", 0, [(2, 5, 0), (2, 5, 1), (2, 5, 2)]),
        ("relaxed", 0.05, [(2, 5, 0), (2, 5, 1), (2, 5, 2)]),
    ],
)
def test_toy_day_entry_and_exit(toy, pricing, band, path):
    trials, _, reference = toy
    assert [score.mix for score in adapt(trials, pricing, reference.mix, band).path[1:]] == path


@pytest.mark.parametrize(
    ("study", "hours"),
    [(builtin.solar_year, [8421.85, 1237.38, 16.09]), (builtin.four_weeks, [6923.08, 562.35, 10.71])],
)
def test_swap_hours(study, hours):
    units = study()
    thermal = [units.case.units[k] for k in units.thermal]
    annuities = {each.name: each.annuity_per_mw for each in units.technologies}
    ramp = study_of(thermal, annuities, np.arange(1.0, 8761), value_of_lost_load=units.case.value_of_lost_load)
    assert [swap for _, _, swap in screen(ramp).swaps] == approx(hours, abs=0.005)


@pytest.fixture(scope="module")
def stand_in(shared_data):
    year = builtin.solar_year()
    return {fit: variants.with_rts_gmlc(year, shared_data / "rts-gmlc", fit) for fit in ("scaled", "flattened")}


@pytest.mark.parametrize(
    ("fit", "pv_mw", "capacity_mw", "shed_mw", "cost_millions"),
    [
        ("scaled", 3200, [14_657.2, 11_444.8, 10_623.0], 2233.8, 15_777.06),
        ("scaled", 19_200, [2410.4, 19_726.1, 11_674.7], 1920.9, 12_752.93),
        ("flattened", 3200, [23_264.8, 7465.7, 6754.2], 1474.1, 19_652.86),
        ("flattened", 19_200, [10_170.7, 18_179.2, 7795.0], 1249.5, 16_871.84),
        ("flattened", 28_800, [1993.3, 26_209.0, 7942.6], 1249.5, 15_368.62),
    ],
)
def test_screening_on_the_stand_in_year(stand_in, fit, pv_mw, capacity_mw, shed_mw, cost_millions):
    study = variants.with_renewables(stand_in[fit], pv_mw)
    found = screen(study)
    assert (study.case.periods, study.weight) == (8784, 1)
    assert found.capacity_mw[study.thermal] == approx(capacity_mw, abs=0.051)
    assert found.peak_shed_mw == approx(shed_mw, abs=0.051)
    assert found.total_cost / 1e6 == approx(cost_millions, abs=0.0051)


@pytest.mark.slow
def test_continuous_planner_on_the_stand_in_year(stand_in):
    study = stand_in["scaled"]
    found = plan_continuous(Operator(study))
    assert (study.size_mw * found.units)[study.thermal] == approx([1740.3, 20_713.0, 11_357.8], abs=0.051)
    assert found.total_cost / 1e6 == approx(13_229.05, abs=0.0051)
    assert found.margin[study.thermal] == approx((study.annuity * found.units)[study.thermal])
