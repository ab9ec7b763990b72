"""An infeasible day is explained by its hour, its MW and its cause."""

import pytest

from bidgame.market.case import Case, ReserveOffer, ReserveProduct, Reservoir, Unit
from bidgame.market.errors import InfeasibleError
from bidgame.market.milp import infeasibility
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.offers import Offers


def unit(name="A", max_mw=100, **fields):
    return Unit(name=name, max_mw=max_mw, cost_per_mwh=10, **fields)


def reason(units, demand_mw, **market):
    case = Case(units=tuple(units), demand_mw=tuple(demand_mw), **market)
    with pytest.raises(InfeasibleError) as raised:
        MilpEngine(case).clear(Offers.truthful(case))
    return str(raised.value).removeprefix("The market is infeasible: ")


def test_too_little_capacity():
    assert reason([unit(reserve_max_mw=20)], [50, 130.5, 60, 101], reserve_mw=(5, 5, 5, 5)) == (
        "in hour 2, supply is 30.5 MW short of demand. The units can give 100 MW of 130.5 MW. "
        "With 5 MW of reserve, 35.5 MW are missing. Supply cannot match demand in hour 4 either."
    )


def test_availability_and_owed_down_time():
    fleet = [unit(available_mw=(100, 40)), unit("B", min_mw=10, min_down_h=3, initial_state_h=-1)]
    assert reason(fleet, [50, 50]) == (
        "in hour 2, supply is 10 MW short of demand. The units can give 40 MW of 50 MW. "
        "In the way: the minimum down time still owed by B; the availability of A."
    )


def test_owed_up_time():
    text = reason([unit(min_mw=60, min_up_h=3, initial_state_h=1)], [70, 45, 0])
    assert text.startswith("in hour 2, supply is 15 MW in excess of demand.")
    assert "the minimum up time still owed by A" in text


def test_a_minimum_up_time_that_the_day_itself_starts():
    assert reason([unit(min_mw=60, min_up_h=3), unit("B", 30)], [20, 80, 80, 20]) == (
        "in hour 4, supply is 40 MW in excess of demand. In the way: the minimum up time of A; the minimum output of A."
    )


def test_a_minimum_down_time_that_the_day_itself_starts():
    text = reason([unit(min_mw=60, min_down_h=3, initial_state_h=9), unit("B", 30)], [80, 20, 80])
    assert text.startswith("in hour 3, supply is 50 MW short of demand. In the way: the minimum down time of A")


def test_a_gap_between_ranges():
    assert reason([unit(min_mw=60), unit("B", 30)], [20, 42]) == (
        "in hour 2, demand falls in a gap between the units' ranges: supply is either 12 MW short or 18 MW in excess. "
        "In the way: the minimum output of A."
    )


def test_a_ramp_names_only_the_units_that_it_holds_back():
    fleet = [unit(ramp_up_mw_per_h=10), unit("B", 20, ramp_up_mw_per_h=20)]
    assert reason(fleet, [30, 30, 90], period_minutes=60) == (
        "in hour 3, supply is 30 MW short of demand. In the way: the ramp limits of A."
    )


def test_a_ramp_down_from_the_day_before():
    slow = unit(ramp_down_mw_per_h=40, initial_state_h=1, initial_output_mw=100)
    assert reason([slow], [90, 90, 90, 90, 50], period_minutes=15) == (
        "in period 5 (hour 2), supply is 30 MW in excess of demand. In the way: the ramp limits of A."
    )


def test_a_reservoir_that_runs_dry():
    assert reason([unit(reservoir=Reservoir(max_mwh=100, initial_mwh=100))], [40, 40, 40]) == (
        "in hour 3, supply is 20 MW short of demand. In the way: the reservoir of A."
    )


@pytest.mark.parametrize("reserve_max_mw", [0, 10])
def test_a_reservoir_that_cannot_feed_its_own_unit(reserve_max_mw):
    lake = Reservoir(max_mwh=100, initial_mwh=50, min_mwh=5)
    assert reason([unit(min_mw=20, must_run=True, reserve_max_mw=reserve_max_mw, reservoir=lake)], [20] * 4) == (
        "the reservoir of A is 15 MWh short of the 5 MWh that it must hold at the end of hour 3."
    )


def test_a_unit_that_cannot_ramp_down_to_its_availability():
    slow = unit(ramp_down_mw_per_h=10, initial_state_h=1, initial_output_mw=100, available_mw=(100, 100, 20, 100))
    assert reason([slow], [90] * 4, value_of_lost_load=500) == (
        "in hour 3, A cannot keep to its own limits, whatever the demand. "
        "In the way: the ramp limits of A; the availability of A."
    )


def test_an_outage_while_up_time_is_owed():
    owing = unit(min_mw=30, min_up_h=4, initial_state_h=1, available_mw=(100, 10))
    assert reason([owing, unit("B")], [50, 50]) == (
        "in hour 2, A still owes minimum up time, but its availability is 20 MW short of its minimum of 30 MW."
    )


def test_reserve_is_named_by_its_product():
    assert reason([unit(reserve_max_mw=50)], [50, 95], reserve_mw=(20, 20)) == (
        "in hour 2, reserve is 15 MW short of its requirement of 20 MW."
    )
    down = ReserveProduct(name="down", direction="down", requirement_mw=(30,), offers=(ReserveOffer("A", 50),))
    assert reason([unit(min_mw=40)], [50], other_reserves=(down,)) == (
        "in hour 1, reserve 'down' is 20 MW short of its requirement of 30 MW. In the way: the minimum output of A."
    )


def test_products_that_fit_one_at_a_time_but_not_together():
    fast = ReserveProduct(name="fast", requirement_mw=(20,), offers=(ReserveOffer("A", 50),))
    assert reason([unit(reserve_max_mw=50)], [70], reserve_mw=(20,), other_reserves=(fast,)) == (
        "in hour 1, reserve and reserve 'fast' together are 10 MW short."
    )


def test_an_explanation_that_runs_out_of_time_gives_what_it_has(monkeypatch):
    monkeypatch.setattr(infeasibility, "CAUSE_TIME_S", 0.0)
    assert reason([unit(ramp_up_mw_per_h=10)], [30, 90]) == "in hour 2, supply is 50 MW short of demand."
    monkeypatch.setattr(infeasibility, "SEARCH_TIME_S", 0.0)
    assert "ran out of time" in reason([unit(ramp_up_mw_per_h=10)], [30, 90])
