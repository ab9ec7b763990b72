import math
from dataclasses import replace

import pytest
from cases.generator import random_game

import bidgame
from bidgame import Case, InputError, Step, Unit

LADDER = Case(
    units=(
        Unit(name="a", max_mw=60, cost_per_mwh=10, start_cost=100, initial_state_h=-1),
        Unit(name="b", max_mw=60, cost_per_mwh=20),
        Unit(name="c", max_mw=100, cost_per_mwh=50),
    ),
    demand_mw=(100,),
)


def test_pay_as_bid_pays_the_bids_and_has_no_uplift():
    day = bidgame.clear(LADDER, {"a": 15}, pricing="pay-as-bid")
    assert day.settlements["profit"].tolist() == [300, 0, 0]
    assert day.consumer_payment == 100 + 60 * 15 + 40 * 20
    assert math.isnan(day.total_uplift_per_mwh)
    assert math.isnan(day.reserve_uplift_per_mwh)


def test_vcg_pays_each_owner_what_it_saves():
    case = random_game(2, firms=("F", None, "F"))
    case = case.with_unit("G1", steps=(Step(45, 40),))
    profit = bidgame.clear(case, pricing="vcg").settlements.set_index("unit")["profit"]

    def least_cost(*absent):
        rest = replace(case, units=[unit for unit in case.units if unit.name not in absent])
        return bidgame.clear(rest, engine="milp").true_cost

    assert profit["G0"] + profit["G2"] == pytest.approx(least_cost("G0", "G2") - least_cost())
    assert profit["G1"] == pytest.approx(least_cost("G1") - least_cost())


def test_a_pivotal_owner_needs_a_value_of_lost_load():
    case = replace(LADDER, demand_mw=(130,))
    with pytest.raises(InputError, match=r"vcg cannot pay 'c'.*value_of_lost_load"):
        bidgame.clear(case, pricing="vcg")
    day = bidgame.clear(case, pricing="vcg", pricing_option={"value_of_lost_load": 1000})
    assert day.settlements["profit"][2] == pytest.approx(10 * (1000 - 50))
    alone = replace(case, units=case.units[2:], demand_mw=(10,), value_of_lost_load=1000)
    assert bidgame.clear(alone, pricing="vcg").producer_surplus == pytest.approx(10 * (1000 - 50))


@pytest.mark.parametrize(
    "lever",
    [
        {},
        {"blocks": "hourly", "price_step": 14},
        {"min_markup": -14},
        {"overstate": "0+0.5+2"},
        {"withhold": "0.2+0.5"},
        {"raise_minimum": "0.5+1"},
        {"min_up": "3"},
        {"reserve_markups": "2+9"},
    ],
    ids=str,
)
def test_under_vcg_the_truth_is_a_best_response(lever):
    case = replace(random_game(3, firms=("F", None, "F")), value_of_lost_load=300, demand_mw=(70, 190, 90))
    if "reserve_markups" in lever:
        case = replace(case, units=[replace(unit, reserve_max_mw=30) for unit in case.units], reserve_mw=(20, 45, 20))
    game = bidgame.BiddingGame(case, pricing="vcg", start=2, **lever)
    game.step()
    profile, nudge_worth = game.history[0].profile, 1e-3 * sum(case.demand_mw)
    curves = game.stage.payoffs(range(len(profile)), profile)  # against rivals that lie
    for payoffs, generator in zip(curves, game.generators, strict=True):
        assert payoffs[0] >= payoffs.max() - nudge_worth
        assert payoffs[generator.last_choice] == pytest.approx(generator.last_payoff)
    assert any(payoffs.min() < payoffs[0] - nudge_worth for payoffs in curves)


def test_on_a_network_consumers_pay_the_tickets_and_no_rent():
    day = bidgame.clear("pjm5", pricing="vcg", pricing_option={"value_of_lost_load": 1000}, engine="milp")
    assert day.congestion_rent == 0
    assert day.consumer_payment == pytest.approx(day.true_cost + day.producer_surplus)
    assert day.producer_surplus > 0
