"""Who is pivotal behind which line."""

import random
from dataclasses import replace

import pytest

import bidgame
from bidgame import Case, Unit
from bidgame.market.parts import Bus, Line
from bidgame.market.pockets import pivotal_behind_lines
from bidgame.runs.printed import spans


def unit(name, bus, max_mw, firm=None):
    return Unit(name=name, bus=bus, max_mw=max_mw, cost_per_mwh=1, firm=firm)


def line(name, limit_mw=None, reactance=None):
    return Line(name=name, from_bus=name[0], to_bus=name[1], limit_mw=limit_mw, reactance=reactance)


def pivotal(units, lines, **demand_mw):
    outside = [unit("far1", "A", 900), unit("far2", "A", 900)]
    buses = [Bus(name=name, demand_mw=mw) for name, mw in demand_mw.items()]
    return pivotal_behind_lines(Case(units=[*outside, *units], lines=lines, buses=buses))


def test_a_pocket_of_two_buses_needs_one_of_a_firms_two_plants():
    units = [unit("b", "B", 50, "F"), unit("c", "C", 50, "F"), unit("a", "A", 50, "F")]
    found = pivotal(units, [line("AB", 100), line("BC")], B=[50, 60], C=[50, 70])
    assert found == [("F", "AB", 1, ("b", "c"), 30)]


def test_mitigation_sees_such_a_pocket():
    units = [unit(f"far{n}", "A", 900) for n in range(2)] + [unit("c", "C", 50)]
    case = Case(units=units, lines=[line("AB", 100), line("BC")], buses=[Bus(name="B", demand_mw=[120])])
    day = bidgame.clear(case, offers={"c": 50}, mitigation="pivotal", mitigation_option={"suppliers": 1}, engine="milp")
    assert day.summary["bus_price"]["B"] == pytest.approx([1.1])


def test_a_loop_flow_fills_a_line_before_the_sum_of_the_limits_is_reached():
    """Two thirds of what A sends to C take the direct line, so C can import 90 MW."""
    lines = [line("AB", 500, 1), line("BC", 500, 1), line("AC", 60, 1)]
    assert pivotal([unit("c", "C", 50)], lines, C=[90, 100]) == [("c", "AC", 1, ("c",), 10)]


def test_an_owner_that_is_only_large_is_behind_no_line():
    assert pivotal([], [line("AB", 5000)], B=[1000]) == []


def test_a_large_owner_is_still_pivotal_where_its_small_plant_stands():
    units = [unit("huge", "A", 5000, "F"), unit("b", "B", 50, "F")]
    assert pivotal(units, [line("AB", 100)], A=[4000], B=[120]) == [("F", "AB", 0, ("b",), 20)]


def test_an_outage_and_an_island():
    cable = replace(line("AB"), limit_by_period_mw=(50, 0))
    found = pivotal([unit("b", "B", 50), unit("i", "I", 9)], [cable], B=[20, 20], I=[4, 0])
    assert found == [("b", "AB", 1, ("b",), 20), ("i", "(island)", 0, ("i",), 4)]


@pytest.mark.parametrize("seed", range(3))
def test_the_shortages_are_those_of_the_market_without_the_unit(seed):
    rng = random.Random(seed)
    units = [Unit(name=bus, bus=bus, max_mw=rng.randint(120, 200), cost_per_mwh=0) for bus in "ABCD"]
    lines = [line(ends, rng.randint(10, 50), rng.choice([1, 2, 3, None])) for ends in ("AB", "BC", "CA", "CD", "DA")]
    buses = [Bus(name=bus, demand_mw=[rng.randint(0, 90) for _ in range(3)]) for bus in "ABCD"]
    case = Case(units=units, lines=lines, buses=buses, value_of_lost_load=1)
    expected = {}
    for name in "ABCD":
        unserved_mw = bidgame.clear(case.with_unit(name, max_mw=0), engine="milp").prices["unserved_mw"]
        expected |= {(name, period): mw for period, mw in enumerate(unserved_mw) if mw > 1e-4}
    assert expected
    assert {(row.owner, row.period): row.short_mw for row in pivotal_behind_lines(case)} == pytest.approx(expected)


def test_check_names_the_plant_in_the_pocket(cli):
    """The city has 22 % of the demand, and 650 MW of imports and 80 MW of oil beside the steam plant."""
    demand_mw = bidgame.load_case("utility-pocket").demand_mw
    facts = cli("check", "utility-pocket", "--engine", "milp", "--json").json
    short_mw = {row["hour"]: row["short_mw"] for row in facts["pivotal"] if row["owner"] == "Delta"}
    assert short_mw == pytest.approx({t: 0.22 * mw - 730 for t, mw in enumerate(demand_mw, 1) if 0.22 * mw > 730})
    assert (facts["buses"], facts["lines"], spans(short_mw)) == (4, 4, "8–11, 17–21")
