"""Small networks that can be worked by hand."""

import math
from dataclasses import replace

import pyomo.environ as pyo
import pytest
from cases.networks import example_case
from oracles.validator import check_money, check_schedule

import bidgame
from bidgame import Bus, Case, DemandBid, InfeasibleError, InputError, Line, Unit


def line(ends, **fields):
    return Line(name=fields.pop("name", ends), from_bus=ends[0], to_bus=ends[1], **fields)


def network(lines, demand_mw, **fields):
    """A cheap unit at A and a dear one at C."""
    units = [Unit(name=bus, bus=bus, max_mw=100, cost_per_mwh=cost) for bus, cost in (("A", 10), ("C", 50))]
    buses = [Bus(name=bus, demand_mw=series) for bus, series in demand_mw.items()]
    return Case(**{"units": units, "lines": lines, "buses": buses} | fields)


def cleared(case, **options):
    result = bidgame.clear(case, **{"engine": "milp"} | options)
    check_schedule(result.case, result.settlement.day.schedule)
    check_money(result.case, result.settlement)
    return result


def flows(case, **options):
    return {name: pytest.approx(series) for name, series in cleared(case, **options).summary["flow_mw"].items()}


def triangle(**of_ac):
    return [line("AB", reactance=1), line("BC", reactance=1), line("AC", **{"reactance": 1} | of_ac)]


@pytest.mark.parametrize(
    ("of_ac", "direct_mw"),
    [
        ({}, [60, 60]),
        ({"shift_mw": -30}, [50, 50]),
        ({"reactance": -0.5}, [120, 120]),
        ({"limit_by_period_mw": [70, 0]}, [60, 0]),  # out of service, so it does not hold the others' angles equal
        ({"reactance": None, "limit_mw": 20}, [0, 0]),  # a link carries no more than it must
    ],
)
def test_flows_around_a_loop(of_ac, direct_mw):
    around_mw = [90 - mw for mw in direct_mw]
    assert flows(network(triangle(**of_ac), {"C": [90, 90]})) == {"AC": direct_mw, "AB": around_mw, "BC": around_mw}


@pytest.mark.parametrize("engine", ["milp", "fast"])
def test_links_take_the_shortest_way_and_never_circle(engine):
    lines = [line("AB"), line("BC"), line("CA", limit_mw=500, reverse_limit_mw=60)]
    expected = {"CA": [-40, -60], "AB": [0, 30], "BC": [0, 30]}
    assert flows(network(lines, {"C": [40, 90]}), engine=engine) == expected


@pytest.mark.parametrize("engine", ["milp", "fast"])
def test_load_is_lost_where_that_needs_the_least_flow(engine):
    result = cleared(
        network([line("AB"), line("BC")], {"A": [90], "B": [40], "C": [100]}, value_of_lost_load=900), engine=engine
    )
    assert result.bus_prices["unserved_mw"].tolist() == pytest.approx([0, 30, 0])
    assert result.bus_prices["price"].tolist() == [900] * 3


def test_load_and_bids_behind_a_full_line_set_its_price():
    bid = DemandBid(name="mill", bus="B", value_per_mwh=30, size_mw=[20, 20])
    case = network([line("AB", limit_mw=25)], {"B": [10, 40], "C": [0, 0]}, value_of_lost_load=900, bids=[bid])
    result = cleared(case)
    assert result.summary["bus_price"]["B"] == [30, 900]
    assert result.congestion_rent == pytest.approx(25 * 20 + 25 * 890)
    assert result.total_lost_opportunity == 0


def test_negative_demand_is_an_injection_and_no_demand_has_a_plain_mean():
    result = cleared(network([line("AC", limit_mw=30)], {"A": [-20, -30], "C": [70, 30]}))
    assert result.summary["units"]["A"]["output_mw"] == [10, 0]
    assert result.prices["energy_price"][0] == pytest.approx((70 * 50 - 20 * 10) / 50)
    assert result.prices["energy_price"][1] == result.bus_prices.query("hour == 2")["price"].mean()


def test_the_mean_price_has_a_range_of_its_own():
    result = cleared(network([line("AC", limit_mw=30)], {"A": [10], "C": [30]}))
    assert result.bus_price_ranges[["lowest_price", "highest_price"]].to_numpy().tolist() == [[10, 10], [10, 50]]
    assert (result.summary["lowest_energy_price"], result.summary["highest_energy_price"]) == ([10], [40])


def test_another_total_keeps_each_buss_part():
    case = network([line("AC")], {"A": [10, 10], "C": [30, 10]})
    assert case.demand_mw == (40, 20)
    assert case.with_demand([80, 10]).network.demand_mw.tolist() == [[20, 5], [60, 5]]
    assert cleared(case, demand_scale=2).bus_prices["demand_mw"].tolist() == [20, 60, 20, 20]
    with pytest.raises(InputError, match="period 1: is 80, but the buses' own demand adds up to 40"):
        replace(case, demand_mw=[80, 10])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"lines": [line("AC"), line("AA")]}, "line 'AA', to_bus: the line leads from 'A' to itself"),
        ({"lines": [line("AC", reactance=0)]}, "line 'AC', reactance: cannot be 0"),
        ({"lines": [line("AC", shift_mw=5)]}, "shift_mw: needs a reactance"),
        ({"lines": [line("AC", limit_mw=-1)]}, "limit_mw: must be 0 or more"),
        ({"lines": [line("AC", limit_by_period_mw=[1, 2])]}, "has 2 values, but demand_mw has 1"),
        ({"lines": [line("AC"), line("AC")]}, "duplicate name"),
        ({"units": [Unit(name="G", bus="c", max_mw=9, cost_per_mwh=1)]}, "no bus 'c'. The nearest is 'C'"),
        ({"lines": ["AC"]}, "must be a sequence of Line objects"),
        ({"buses": [], "demand_mw": [5]}, "demand_mw, period 1: has no bus"),
        ({"buses": [Bus(name="C", demand_mw=[math.nan])]}, "bus 'C', demand_mw, period 1: must be a finite number"),
        ({"buses": [Bus(name="C", demand_mw=["5"])]}, "bus 'C', demand_mw, period 1: must be a number"),
        ({"bids": [DemandBid(name="mill", value_per_mwh=1, size_mw=[1])]}, "bid 'mill', bus: is needed"),
    ],
)
def test_a_faulty_network_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        replace(network([line("AC")], {"C": [5]}), **{"demand_mw": ()} | fields)


def test_an_extension_can_limit_an_interface():
    def limit(model, case):
        model.interface = pyo.Constraint(expr=model.flows["AB"][0] + model.flows["AC"][0] <= 50)

    result = cleared(network([line("AB"), line("BC"), line("AC", limit_mw=80)], {"C": [90]}), extend=limit)
    assert result.summary["flow_mw"] == {"AB": [0], "AC": [50], "BC": [0]}
    assert (result.summary["bus_price"]["A"], result.summary["bus_price"]["C"]) == ([10], [50])
    assert result.network_lost_opportunity == math.inf


POCKET = example_case("load-pocket-game")
REMOTE = Unit(name="G", bus="A", min_mw=100, max_mw=200, cost_per_mwh=1)


@pytest.mark.parametrize("engine", ["milp", "auto"])
@pytest.mark.parametrize(
    ("case", "message"),
    [
        (
            replace(POCKET, units=POCKET.units[:2]),
            "in hour 2, supply is 22 MW short of demand at bus City. In the way: the limit of line feeder.",
        ),
        (
            replace(POCKET, units=[POCKET.units[0], replace(POCKET.units[2], min_mw=200, max_mw=300, must_run=True)]),
            "in hour 1, supply is 9 MW in excess of demand at bus City. In the way: the limit of line feeder; "
            "the must-run status of Pocket; the minimum output of Pocket.",
        ),
        (
            network([line("AB", limit_mw=5), line("CB", limit_mw=7), line("BD")], {"B": [5, 10], "D": [5, 10]}),
            "in hour 2, supply is 8 MW short of demand at buses B and D. In the way: the limits of lines AB and CB.",
        ),
        (network([line("AC")], {"B": [5]}), "in hour 1, supply is 5 MW short of demand at bus B."),
        (
            network([line("AB", limit_mw=50)], {"B": [120]}, units=[REMOTE]),
            "in hour 1, supply is 120 MW short of demand at bus B. In the way: the limit of line AB; "
            "the minimum output of G.",
        ),
        (
            network(
                [line("AC", reactance=1, limit_mw=9, shift_mw=50), line("CA", reactance=2, limit_mw=9)], {"C": [5]}
            ),
            "in hour 1, a phase shift drives more through line CA than the limits allow.",
        ),
        (replace(POCKET, reserve_mw=[0, 1, 1]), "in hour 2, reserve is 1 MW short of its requirement of 1 MW."),
    ],
)
def test_an_infeasible_network_is_explained(case, message, engine):
    with pytest.raises(InfeasibleError) as refusal:
        bidgame.clear(case, engine=engine)
    assert str(refusal.value) == f"The market is infeasible: {message}"
