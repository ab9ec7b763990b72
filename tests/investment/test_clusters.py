"""Every shortcut for clusters against the general model, rules and settlement on the single units."""

from dataclasses import replace

import numpy as np
import pytest
from oracles import validator
from small_studies import FEATURES, random_mix, random_study, rules

from bidgame import InfeasibleError, NoResultError
from bidgame.investment.builtin import solar_year
from bidgame.investment.fleet import fleet, fleet_during
from bidgame.investment.operation import Operator
from bidgame.investment.score import settle_mix
from bidgame.investment.variants import first_hours
from bidgame.market import costs
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.clusters import engine, merit
from bidgame.market.errors import InputError
from bidgame.market.horizon import during
from bidgame.market.offers import Offers
from bidgame.market.schedule import Prices
from bidgame.mechanisms.accounts import offered_profits
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import PRICING_RULES
from bidgame.mechanisms.pricing.declared import declared_lp
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS
from bidgame.mechanisms.settlement import settle

MILP = SolverOptions(engine="milp")


def least_cost(operator, mix):
    try:
        return operator.operate(mix).dispatch.cost
    except InfeasibleError:
        return np.inf


@pytest.mark.parametrize("seed", range(25))
def test_dynamic_programme_matches_the_clustered_milp(seed):
    study = random_study(seed, periods=10)
    if seed % 4 == 0:  # nothing may be shed
        study = replace(study, case=replace(study.case, value_of_lost_load=None))
    fast, milp = Operator(study), Operator(study, MILP)
    assert fast.choice.name == "fast"
    for mix in [random_mix(study, seed), study.mix({"mid": 4, "peak": 9}), study.mix({"base": 1, "peak": 6})]:
        assert least_cost(fast, mix) == pytest.approx(least_cost(milp, mix), rel=1e-9)


def test_dynamic_programme_matches_the_milp_on_a_large_fleet():
    study = first_hours(solar_year(), 40)
    mix = study.mix({"Nuclear": 12, "CCGT": 40, "OCGT": 50})
    fast, milp = (Operator(study, options).operate(mix) for options in (None, MILP))
    assert fast.total_cost == pytest.approx(milp.total_cost, rel=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_surcharges_of_either_sign_sway_both_engines_alike(seed):
    study = random_study(seed)
    mix, surcharge = random_mix(study, seed, 1), np.random.default_rng(seed).uniform(-900, 900, (4, 6))
    fast, milp = (Operator(study, options).operate(mix, surcharge).dispatch for options in (None, MILP))
    assert fast.cost == pytest.approx(milp.cost)
    assert (fast.on == milp.on).all()


def test_the_milp_takes_over_when_the_states_are_too_many(monkeypatch):
    def too_many(*_):
        raise merit.TooManyStatesError

    study = random_study(1)
    mix = random_mix(study, 1, 1)
    expected = Operator(study).operate(mix).dispatch.cost
    monkeypatch.setattr("bidgame.investment.operation.clear_by_merit", too_many)
    dispatch = Operator(study).operate(mix).dispatch
    assert dispatch.solved_by_milp
    assert dispatch.cost == pytest.approx(expected)


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("seed", range(3))
def test_a_mix_clears_and_prices_as_its_single_units_do(feature, seed):
    study = random_study(seed, feature)
    mix, operator = random_mix(study, seed, 1), Operator(study)
    operation, market = operator.operate(mix), Market(fleet(study.case, mix), MILP)
    case, offers = market.case, Offers.truthful(market.case)
    validator.check_schedule(case, operation.schedule)
    assert validator.total_cost(case, operation.schedule) == pytest.approx(operation.dispatch.cost)
    assert costs.offered_cost(case, offers, market.clear(offers)) == pytest.approx(operation.dispatch.cost)

    for name in (name for name, rule in PRICING_RULES.items() if declared_lp(rule())):
        settled = settle_mix(operator, operation, rules(name, make_whole="horizon"))
        expected = PRICING_RULES[name]().pricer(market)(offers.stacked(), operation.schedule.stacked())[0]
        assert settled.prices.energy_per_mwh == pytest.approx(expected.energy_per_mwh, abs=1e-6), name
        assert settled.prices.reserve_per_mwh == pytest.approx(expected.reserve_per_mwh, abs=1e-6), name


@pytest.mark.parametrize("pricing", PRICING_RULES)
def test_every_rule_and_mechanism_settles_as_in_the_market(pricing):
    study = random_study(7)
    mix, operator = study.mix({"base": 1, "mid": 2, "peak": 3}), Operator(study)
    operation, market = operator.operate(mix), Market(fleet(study.case, mix), MILP)
    auction = Auction(market, PRICING_RULES[pricing]())
    day = auction.price(Offers.truthful(market.case), operation.schedule)
    for recovery, mechanism in RECOVERY_MECHANISMS.items():
        if recovery in ("capped", "lost-opportunity"):
            with pytest.raises(InputError, match="has only totals"):
                settle_mix(operator, operation, rules(pricing, recovery))
            continue
        expected, settled = settle(auction, mechanism(), day), settle_mix(operator, operation, rules(pricing, recovery))
        assert settled.margin == pytest.approx(study.weight * expected.profit, abs=0.01)
        assert settled.score.consumer_payment == pytest.approx(study.weight * expected.figures.consumer_payment)
        assert settled.score.total_cost - settled.score.annuities == pytest.approx(
            study.weight * expected.figures.true_cost
        )


@pytest.mark.parametrize("seed", range(8))
def test_make_whole_by_day_counts_each_start_on_its_own_day(seed):
    study = random_study(seed, periods=11, period_minutes=360)  # two days and three quarters
    mix, operator = random_mix(study, seed, 1), Operator(study)
    operation, case = operator.operate(mix), fleet(study.case, mix)
    by_day, at_once = (settle_mix(operator, operation, rules(make_whole=window)) for window in ("day", "horizon"))
    prices = Prices(**vars(by_day.prices) | {"ticket": np.zeros(sum(mix))})
    profit = offered_profits(case, Offers.truthful(case), operation.schedule, prices)
    daily = np.add.reduceat(profit, [0, 4, 8], axis=1)
    assert by_day.margin == pytest.approx(study.weight * np.maximum(daily, 0).sum(axis=1), abs=1e-4)
    assert at_once.margin == pytest.approx(study.weight * np.maximum(daily.sum(axis=1), 0), abs=1e-4)
    # Fixed prices do not depend on other periods, so pricing day by day, as under `ip`, gives the same ones.
    tickets = settle_mix(operator, operation, rules("ip"))
    assert tickets.prices.energy_per_mwh == pytest.approx(prices.energy_per_mwh)
    assert pytest.approx(-daily * ~case.arrays.is_convex[:, None], abs=1e-6) == tickets.prices.ticket.T


@pytest.mark.parametrize("feature", ["minimum-times", "ramps"])
@pytest.mark.parametrize("seed", range(2))
def test_a_part_of_the_horizon_goes_on_from_the_schedule(feature, seed):
    study = random_study(seed, feature)
    mix = random_mix(study, seed, 1)
    operation, total = Operator(study).operate(mix), 0.0
    for periods in (slice(0, 1), slice(1, 4), slice(4, 6)):
        part, schedule = fleet_during(study.case, mix, operation.schedule, periods), during(operation.schedule, periods)
        validator.check_schedule(part, schedule)
        total += validator.total_cost(part, schedule)
    assert total == pytest.approx(operation.dispatch.cost)


@pytest.mark.parametrize("seed", range(6))
def test_the_cluster_engine_clears_bidders_as_the_milp_does(seed):
    study = random_study(seed, periods=8)
    mix = study.mix({"base": 1, "mid": 3, "peak": 4})
    case = fleet_during(study.case, mix, Operator(study).operate(mix).schedule, slice(2, 8))
    line = Offers.truthful(case).along(case, [2, 3, len(case.units) - 1], np.array([0.0, 13.0, 70.0]), 1.5)
    clustered, general = Market(case, SolverOptions(clustered=True)).engine, Market(case, MILP).engine
    assert isinstance(clustered, engine.ClusterEngine)
    offers, schedules = line.offers, clustered.clear_along(line)
    for schedule in schedules:
        validator.check_schedule(case, schedule)
    assert costs.offered_cost(case, offers, schedules) == pytest.approx(
        costs.offered_cost(case, offers, general.clear_along(line))
    )
    expected = general.marginal_prices(offers, schedules).energy_per_mwh
    assert clustered.marginal_prices(offers, schedules).energy_per_mwh == pytest.approx(expected)


def test_a_model_of_too_many_single_units_is_refused(monkeypatch):
    monkeypatch.setattr(merit, "MAX_MODELLED_UNIT_PERIODS", 20)
    study = random_study(0)
    operator = Operator(study)
    with pytest.raises(NoResultError, match=r"5 single units over 6 periods.*by day"):
        settle_mix(operator, operator.operate(study.mix({"mid": 2, "peak": 2})), rules("aic"))
