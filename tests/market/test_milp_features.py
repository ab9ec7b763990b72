"""Each feature of the market model, in a case that can be worked by hand."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from oracles.validator import check_money, check_schedule

from bidgame.market.case import Case, ColdStart, DemandBid, ReserveOffer, ReserveProduct, Reservoir, Step, Unit
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.formats import load_case
from bidgame.market.lp.highs import solve_milp
from bidgame.market.offers import Offers
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.recovery.cost import CostRecovery
from bidgame.mechanisms.settlement import settle

BACKUP = Unit(name="backup", max_mw=500, cost_per_mwh=100)


def unit(name="A", max_mw=100, cost_per_mwh=10, **fields):
    return Unit(name=name, max_mw=max_mw, cost_per_mwh=cost_per_mwh, **fields)


class Cleared:
    def __init__(self, units, demand_mw, offers=None, **market):
        self.case = Case(units=tuple(units), demand_mw=tuple(demand_mw), **market)
        auction = Auction(Market(self.case, SolverOptions(engine="milp")))
        day = auction.hold(offers or Offers.truthful(self.case))
        self.schedule, self.settlement = day.schedule, settle(auction, CostRecovery(), day)
        check_schedule(self.case, day.schedule)
        check_money(self.case, self.settlement)
        self.cost = pytest.approx(self.settlement.figures.offered_cost, abs=1e-6)
        self.price, self.reserve_price = day.prices.energy_per_mwh.tolist(), day.prices.reserve_per_mwh.tolist()

    def of(self, name, field="output_mw"):
        return getattr(self.schedule, field)[..., self.case.unit_names.index(name), :].tolist()


def test_the_truthful_greek_day():
    auction = Auction(Market(load_case("greece"), SolverOptions(engine="milp")))
    day = auction.hold(Offers.truthful(auction.case))
    settlement = settle(auction, CostRecovery(), day)
    check_schedule(auction.case, day.schedule)
    check_money(auction.case, settlement)
    figures = settlement.figures
    assert figures.producer_surplus == pytest.approx(860_149, abs=1e-3)
    assert (round(figures.total_uplift_per_mwh, 3), round(figures.reserve_uplift_per_mwh, 3)) == (2.101, 0.430)
    assert round(figures.surplus_over_cost_pct, 2) == 16.78
    assert day.schedule.gap == 0 and day.schedule.solved_by_milp


def test_steps_fill_in_order_and_share_one_markup():
    fleet = [unit(steps=(Step(40, 30),)), unit("B", cost_per_mwh=33)]
    truthful = Cleared(fleet, [30, 70])
    assert (truthful.of("A"), truthful.price, truthful.cost) == ([30, 70], [10, 30], 300 + 400 + 900)
    marked_up = Cleared(fleet, [30, 70], Offers.at(Case(units=fleet, demand_mw=[1]), [15, 33]))
    assert (marked_up.of("A"), marked_up.price) == ([30, 40], [15, 33])


def test_an_overstated_start_cost_keeps_a_unit_off():
    fleet = [unit(start_cost=3000), BACKUP]
    assert Cleared(fleet, [50]).of("A") == [50]
    assert Cleared(fleet, [50], Offers.at(Case(units=fleet, demand_mw=[1]), [10, 100], [2, 1])).of("A") == [0]


def test_minimum_times_hold_and_end_with_the_day():
    day = Cleared([unit(min_mw=50, min_up_h=2), BACKUP], [60, 10, 60, 60, 10, 60])
    assert day.of("A") == [0, 0, 60, 60, 0, 60]
    day = Cleared([unit(min_mw=50, min_down_h=2, initial_state_h=-1), BACKUP], [60, 70, 10, 60, 60])
    assert day.of("A") == [0, 70, 0, 0, 60]


def test_owed_time_holds_a_dear_unit_on_and_its_stop_is_paid():
    day = Cleared([unit(cost_per_mwh=200, min_mw=10, min_up_h=3, initial_state_h=1, stop_cost=7), BACKUP], [10] * 3)
    assert (day.of("A"), day.cost) == ([10, 10, 0], 4000 + 1000 + 7)


def test_a_ramp_carries_a_price_from_one_hour_to_another():
    slow = unit(ramp_up_mw_per_h=20, ramp_down_mw_per_h=20, initial_state_h=5, initial_output_mw=40)
    day = Cleared([slow, BACKUP], [50, 90])
    # One more MW in hour 1 costs 10, and lets A replace a MW of backup in hour 2, which saves 90.
    assert (day.of("A"), day.price) == ([50, 70], [-80, 100])


def test_start_and_stop_ramps():
    slow = unit(min_mw=20, ramp_up_mw_per_h=30, ramp_down_mw_per_h=50, start_ramp_mw=25, stop_ramp_mw=40)
    assert Cleared([slow, BACKUP], [100] * 5 + [0]).of("A") == [25, 55, 85, 90, 40, 0]


def test_start_and_stop_floors():
    dear = unit(cost_per_mwh=200, min_mw=10, start_floor_mw=30, stop_floor_mw=20)
    assert Cleared([dear, BACKUP], [0, 505, 505, 505, 0]).of("A") == [0, 30, 10, 20, 0]
    running = replace(dear, initial_state_h=1, initial_output_mw=15)
    assert Cleared([running, BACKUP], [50, 50]).of("A") == [20, 0]


def test_a_unit_above_its_stop_ramp_cannot_stop_at_once():
    dear = unit(cost_per_mwh=200, min_mw=20, ramp_down_mw_per_h=30, initial_state_h=5, initial_output_mw=80)
    assert Cleared([dear, BACKUP], [100] * 3).of("A") == [50, 20, 0]


@pytest.mark.parametrize(("initial_state_h", "first_mw"), [(None, 100), (5, 100), (-5, 30)])
def test_the_first_ramp_of_an_always_on_unit_is_free_unless_it_was_off(initial_state_h, first_mw):
    assert Cleared([unit(ramp_up_mw_per_h=30, initial_state_h=initial_state_h), BACKUP], [100]).of("A") == [first_mw]


def test_reserve_counts_against_the_ramp():
    slow = unit(ramp_up_mw_per_h=30, reserve_max_mw=50, initial_state_h=1, initial_output_mw=40)
    day = Cleared([slow, BACKUP], [90], reserve_mw=(10,))
    assert (day.of("A"), day.reserve_price) == ([60], [[90]])


@pytest.mark.parametrize("start_costs", [(100, 200, 300), (300, 200, 100), (0, 200, 0), (100, 0, 300), (0, 0, 0)])
def test_a_start_costs_what_its_time_off_says(start_costs):
    hot, warm, cold = start_costs
    colder = (ColdStart(2, warm), ColdStart(4, cold))
    only = unit(cost_per_mwh=0, min_mw=10, start_cost=hot, cold_starts=colder, initial_state_h=-2)
    case = Case(units=(only,), demand_mw=(10, 0, 10, 0, 10, 0, 0, 0, 10, 0, 0, 0, 0, 10))
    engine = Market(case).milp
    cost = engine.program.cost(Offers.truthful(case))
    assert Cleared(case.units, case.demand_mw).cost == 2 * hot + 2 * warm + cold
    assert solve_milp(engine.program.tight_problem, cost).objective == pytest.approx(2 * hot + 2 * warm + cold)


def test_must_run_holds_while_the_unit_is_available():
    dear = unit(cost_per_mwh=200, min_mw=20, must_run=True, available_mw=(100, 10, 100))
    assert Cleared([dear, BACKUP], [50] * 3).of("A") == [20, 0, 20]


def test_wind_is_spilled_down_to_its_floor():
    wind = unit("wind", cost_per_mwh=0, available_mw=(80, 80, 30), floor_mw=(0, 25, 0))
    day = Cleared([wind, unit(max_mw=40, cost_per_mwh=-5), BACKUP], [50, 50, 90])
    assert (day.of("wind"), day.price) == ([10, 25, 30], [0, -5, 100])


def test_bids_and_lost_load_set_the_price_when_they_are_cut():
    bids = (DemandBid(name="smelter", value_per_mwh=40, size_mw=(30, 30, 30)),)
    day = Cleared([unit()], [50, 80, 120], bids=bids, value_of_lost_load=900)
    assert (day.price, day.schedule.unserved_mw.tolist()) == ([10, 40, 900], [[0, 0, 20], [0, 10, 30]])


def test_spare_reserve_is_shared_pro_rata_among_equal_offers():
    fleet = [
        unit(reserve_max_mw=50),
        unit("B", cost_per_mwh=20, reserve_max_mw=60),
        unit("C", cost_per_mwh=30, reserve_max_mw=60, reserve_cost_per_mwh=2),
    ]
    day = Cleared(fleet, [80, 80], reserve_mw=(40, 81))
    assert [day.of(name, "reserve_mw")[0] for name in "ABC"] == [[10, 20], [30, 60], [0, 1]]
    assert day.reserve_price == [[0, 2]]


def test_upward_products_share_headroom_and_downward_ones_footroom():
    fast = ReserveProduct(name="fast", requirement_mw=(15,), offers=(ReserveOffer("A", 20, 1),))
    down = ReserveProduct(name="down", direction="down", requirement_mw=(30,), offers=(ReserveOffer("backup", 50, 3),))
    day = Cleared([unit(reserve_max_mw=20), BACKUP], [150], reserve_mw=(10,), other_reserves=(fast,))
    assert (day.of("A"), day.reserve_price) == ([75], [[90], [91]])
    day = Cleared([unit(), BACKUP], [80], other_reserves=(down,))
    assert (day.of("backup"), day.price, day.reserve_price) == ([30], [10], [[0], [93]])


def test_hydro_saves_its_water_for_the_dear_hour():
    lake = Reservoir(max_mwh=200, initial_mwh=50, min_mwh=20, final_mwh=50, inflow_mw=(20, 20, 20))
    day = Cleared([unit("hydro", cost_per_mwh=0, reservoir=lake), unit(), BACKUP], [50, 200, 50])
    # The last inflow comes too late to be used, but it restores the final volume.
    assert (day.of("hydro"), day.of("hydro", "stored_mwh")) == ([0, 60, 0], [70, 30, 50])


def test_water_is_worth_its_value_unless_it_would_overflow():
    lake = Reservoir(max_mwh=100, initial_mwh=100, water_value_per_mwh=30, inflow_mw=(50, 0))
    day = Cleared([unit("hydro", cost_per_mwh=0, reservoir=lake), unit(), BACKUP], [20, 110])
    assert (day.of("hydro"), day.price, day.cost) == ([20, 10], [0, 30], 1000 + 300)
    assert day.of("hydro", "stored_mwh") == [100, 90]


def test_water_of_no_value_is_not_spilled_without_need():
    lake = Reservoir(max_mwh=100, initial_mwh=40, inflow_mw=(50, 50))
    day = Cleared([unit("hydro", cost_per_mwh=50, reservoir=lake), unit()], [20, 20])
    assert day.of("hydro", "stored_mwh") == [90, 100]


def test_storage_shifts_energy_at_a_loss():
    cells = Reservoir(max_mwh=100, initial_mwh=0, charge_max_mw=100, charge_efficiency=0.8, discharge_efficiency=0.5)
    day = Cleared([unit("battery", cost_per_mwh=0, reservoir=cells), unit(), BACKUP], [20, 110])
    assert (day.of("battery", "charge_mw"), day.of("battery"), day.price) == ([25, 0], [0, 10], [10, 25])


def test_charging_and_discharging_share_a_period_at_negative_prices():
    cells = Reservoir(max_mwh=10, initial_mwh=10, charge_max_mw=30, charge_efficiency=0.5)
    paid_to_run = unit(cost_per_mwh=-20)
    day = Cleared([unit("battery", max_mw=30, cost_per_mwh=0, reservoir=cells), paid_to_run], [10])
    assert (day.of("battery", "charge_mw"), day.of("battery")) == ([20], [10])
    day = Cleared([unit("pumped", max_mw=30, min_mw=5, cost_per_mwh=0, reservoir=cells), paid_to_run], [10])
    assert (day.of("pumped", "charge_mw"), day.of("pumped")) == ([0], [0])


def test_an_empty_reservoir_holds_no_reserve():
    hydro = unit("hydro", cost_per_mwh=90, reserve_max_mw=50, reservoir=Reservoir(max_mwh=50, initial_mwh=4))
    day = Cleared([hydro, unit(reserve_max_mw=50, reserve_cost_per_mwh=5)], [20], reserve_mw=(10,))
    assert day.of("hydro", "reserve_mw") == [[4]]


def test_short_periods_keep_prices_per_mwh_and_times_in_hours():
    slow = unit(min_mw=10, no_load_cost=40, ramp_up_mw_per_h=80, min_down_h=1, initial_state_h=-0.5)
    day = Cleared([slow, BACKUP], [50] * 5, period_minutes=15)
    assert (day.of("A"), day.price) == ([0, 0, 20, 40, 50], [100, 100, 100, 100, 10])
    assert day.cost == (110 * 10 + 140 * 100 + 3 * 40) / 4


def test_ties_go_by_true_cost_and_then_by_name_however_large_the_day():
    base = unit("base", max_mw=5000, min_mw=5000, cost_per_mwh=40, must_run=True, no_load_cost=1e6)
    twins = [unit(name, max_mw=1, min_mw=1, cost_per_mwh=50, start_cost=1000) for name in "ZYXWVUTSR"]
    day = Cleared([base, *twins], [5001, 5003, 5003, 5003])
    assert [name for name in day.case.unit_names if any(day.of(name))] == ["base", "R", "S", "T"]
    assert day.of("R") == [1, 1, 1, 1]


def test_the_example_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "reference" / "market.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert names["day"].prices["energy_price"].tolist() == [-80, 100]
