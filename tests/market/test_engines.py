"""What holds for every engine in the list, and which cases each one gets."""

from dataclasses import fields, replace

import numpy as np
import pytest
from cases.generator import random_case, random_fleet, random_offers
from oracles.validator import check_schedule

import bidgame
from bidgame import Case, InfeasibleError, Unit
from bidgame.market import features
from bidgame.market.clearing import FAST_METHODS, LazyMilp, Market, SolverOptions, choose_engine
from bidgame.market.offers import Offers

MILP = SolverOptions(engine="milp")
PARTS = ("Case", "Unit", "Reservoir", "Step", "ColdStart", "DemandBid", "ReserveProduct", "ReserveOffer", "Bus", "Line")


@pytest.mark.parametrize("part", PARTS)
def test_every_field_is_plain_or_belongs_to_one_feature(part):
    listings = [features.PLAIN_FIELDS, *(feature.fields for feature in features.FEATURES.values())]
    classified = [name for listing in listings for name in listing.get(part, "").split()]
    assert sorted(classified) == sorted(field.name for field in fields(getattr(bidgame, part)))


def tied_case(seed, takes):
    """Units that differ in size but often not in price, so that only the nudge tells schedules apart."""
    alike = {"min_mw": 20, "start_cost": 1000, "no_load_cost": 0, "stop_cost": 0}
    shape = {"switching": 4, "convex": 0, "periods": 3, "is_round": True, "value_of_lost_load": 500}
    case = random_case(seed, takes & {"minimum_times", "ramps"}, costs=(50, 55), each=alike, **shape)
    return replace(case, units=[replace(unit, max_mw=70 + 10 * rank) for rank, unit in enumerate(case.units)])


@pytest.mark.parametrize("name", FAST_METHODS)
def test_schedules_and_prices_are_those_of_the_milp_in_ties_too(name):
    method = FAST_METHODS[name]
    assert method.takes <= features.FEATURES.keys()
    for seed in range(10):
        case = tied_case(seed, method.takes)
        assert method.obstacle(case) is None
        engine, general = method.build(LazyMilp(case, SolverOptions())), Market(case, MILP)
        line = Offers.truthful(case).along(case, [seed % 4], np.array([0.0, 5.0, 10.0]))
        found, wanted = engine.clear_along(line), general.clear(line.offers)
        assert np.array_equal(found.on, wanted.on)
        assert np.array_equal(engine.clear(line.offers[0]).on, wanted.on[0])
        assert found.output_mw == pytest.approx(wanted.output_mw, abs=1e-6)
        prices = general.engine.marginal_prices(line.offers, wanted).energy_per_mwh
        assert engine.marginal_prices(line.offers, found).energy_per_mwh == pytest.approx(prices)


def ramped(**limits):
    unit = Unit(name="A", min_mw=40, max_mw=100, cost_per_mwh=10, initial_state_h=5, **limits)
    return Case(units=[unit], demand_mw=[50, 90])


FREE_EDGES = {"start_ramp_mw": 100, "stop_ramp_mw": 100}


@pytest.mark.parametrize(
    ("limits", "binds"),
    [
        ({"ramp_up_mw_per_h": 100, "ramp_down_mw_per_h": 100, "initial_output_mw": 40}, False),
        ({"ramp_up_mw_per_h": 60, "ramp_down_mw_per_h": 60, "start_floor_mw": 40, **FREE_EDGES}, False),
        ({"ramp_up_mw_per_h": 60, "must_run": True}, False),
        ({"ramp_up_mw_per_h": 60}, True),  # it limits a start too
        ({"ramp_down_mw_per_h": 59, **FREE_EDGES}, True),
        ({"stop_floor_mw": 41}, True),
        ({"ramp_down_mw_per_h": 50, "available_mw": (90, 90), "initial_output_mw": 100, **FREE_EDGES}, True),
    ],
)
def test_a_limit_that_cannot_bind_is_no_feature(limits, binds):
    assert (choose_engine(ramped(**limits)).method != "subsets") == binds


def test_ramps_that_just_cannot_bind_change_neither_dispatch_nor_prices():
    compared = 0
    for seed in range(12):
        case = random_fleet(seed, periods=4)
        units = [
            replace(unit, start_ramp_mw=unit.max_mw, stop_ramp_mw=unit.max_mw, ramp_down_mw_per_h=room_mw)
            for unit in case.units
            for room_mw in [unit.max_mw - unit.min_mw or None]
        ]
        case = replace(case, units=units)
        fast, general, offers = Market(case), Market(case, MILP), random_offers(case, seed).stacked()
        assert fast.choice.method == "subsets"
        try:
            found = fast.clear(offers)
        except InfeasibleError:
            continue
        check_schedule(case, found[0])
        for name, values in vars(general.engine.marginal_prices(offers, found)).items():
            assert getattr(fast.engine.marginal_prices(offers, found), name) == pytest.approx(values)
        compared += 1
    assert compared >= 4
