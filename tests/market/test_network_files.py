"""Buses and lines in case files."""

from dataclasses import replace

import pytest
from cases.saved import read, refusal, save

import bidgame
from bidgame import Case, InputError, Unit
from bidgame.market.formats import write_case
from bidgame.market.parts import Bus, DemandBid, Line

FILES = {
    "units": "name,bus,max_mw,cost_per_mwh\nCheap,North,300,10\nDear,South,300,50\n",
    "hours": "hour,demand_mw:North,demand_mw:South\n1,50,100\n2,60,200\n",
    "lines": "name,from_bus,to_bus,limit_mw,reactance\nNS,North,South,120,\n",
}
LINES = "name,from_bus,to_bus,limit_mw,reactance\n"
RICH = Case(
    name="rich",
    units=[Unit(name="G", bus="007", max_mw=90, cost_per_mwh=1), Unit(name="H", bus="Isle", max_mw=9, cost_per_mwh=2)],
    bids=[DemandBid(name="Pump", bus="=B", value_per_mwh=5, size_mw=[1, 2])],
    buses=[Bus(name="007", demand_mw=[-1.5, 4], x=-3.5, y=2), Bus(name="W", demand_mw=[30, 0.1]), Bus(name="Isle")],
    lines=[
        Line(name="a", from_bus="=B", to_bus="W"),
        Line(name="b: 1", from_bus="007", to_bus="=B", limit_mw=50, limit_by_period_mw=[40, 40], reactance=-1e-7),
        Line(name="c", from_bus="W", to_bus="007", reactance=0.2, shift_mw=-3, reverse_limit_by_period_mw=[0, 7]),
        Line(name="d", from_bus="W", to_bus="007", limit_mw=0, reverse_limit_mw=5),
    ],
)


def network(tmp_path, **files):
    return save(tmp_path, **FILES | files)


def test_two_zones(tmp_path):
    case, notices = read(network(tmp_path))
    assert (case.demand_mw, notices) == ((150, 260), "")
    assert case.lines == (Line(name="NS", from_bus="North", to_bus="South", limit_mw=120),)
    assert case.buses == (Bus(name="North", demand_mw=(50, 60)), Bus(name="South", demand_mw=(100, 200)))


@pytest.mark.parametrize(
    "files",
    [
        {"units": "Name;Zone;Max (MW);Cost (€/MWh)\nCheap;north;300;10\nDear;SOUTH;300;50\n"},
        {"hours": "hour,Demand (GW): north,load_mw:South\n1,0.05,100\n2,0.06,200\n"},
        {"hours": "hour,demand_mw,demand_mw:North,demand_mw:South\n1,150,50,100\n2,260,60,200\n"},
        {"lines": "Line,From,To,Limit (GW)\nNS,North,South,0.12\n"},
        {"lines": "name,from_bus,to_bus,limit\n,,,MW\nNS,north,south,120\n", "buses": "bus\nNorth\nSouth\n"},
    ],
)
def test_other_ways_to_write_them(tmp_path, files):
    plain = read(network(tmp_path))
    assert read(network(tmp_path, **files)) == plain


def test_shares_split_one_demand(tmp_path):
    folder = network(tmp_path, hours="hour,demand_mw\n1,200\n", buses="name,demand_share\nNorth,25%\nSouth,75%\n")
    assert read(folder)[0].network.demand_mw.tolist() == [[50], [150]]


def test_a_gap_in_a_changing_limit_is_the_lines_own_limit(tmp_path):
    hours = "hour,demand_mw:South,limit_mw:NS\n1,100,\n2,200,0\n"
    assert read(network(tmp_path, hours=hours))[0].network.limit_mw.tolist() == [[120, 0]]
    message = refusal(network(tmp_path, hours=hours, lines=LINES + "NS,North,South,,\n"))
    assert "hours.csv, row 2, column limit_mw:NS: is empty" in message


@pytest.mark.parametrize("case", [RICH, "pjm5", "utility-pocket"], ids=["rich", "pjm5", "utility-pocket"])
def test_a_network_reads_back_equal(tmp_path, case):
    case = read(case)[0]
    for path in (tmp_path / "folder", tmp_path / "book.xlsx"):
        write_case(case, path)
        assert read(path) == (case, "")
    assert Case.from_tables(**case.tables()) == case


def test_an_edit_to_one_buss_demand_moves_the_total():
    tables = RICH.tables()
    tables["hours"]["demand_mw:W"] += 10
    assert Case.from_tables(**tables).demand_mw == (38.5, 14.1)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            {"units": FILES["units"].replace("South", "Suoth")},
            "units.csv, row 3, column bus: there is no bus 'Suoth'. The nearest is 'South'.",
        ),
        ({"units": FILES["units"].replace("South", "")}, "units.csv, row 3, column bus: is needed"),
        ({"units": "name,max_mw,cost_per_mwh\nA,1,1\nB,1,1\n"}, "saved: units.csv, row 1, column bus: is needed"),
        ({"bids": "name,bus,value_per_mwh,size_mw\nP,East,9,9\n"}, "bids.csv, row 2, column bus: there is no bus"),
        ({"hours": "hour,demand_mw:East\n1,5\n"}, "hours.csv, row 1, column demand_mw:East: there is no bus 'East'"),
        (
            {"lines": FILES["lines"] + "NE,North,East,5,\n", "buses": "name\nNorth\nSouth\n"},
            "lines.csv, row 3, column to_bus: there is no bus 'East'",
        ),
        ({"lines": FILES["lines"] + "NN,North,North,5,\n"}, "lines.csv, row 3, column to_bus: the line leads from"),
        ({"lines": LINES + "NS,North,South,5,0\n"}, "lines.csv, row 2, column reactance: cannot be 0"),
        ({"lines": LINES + "NS,North,South,-5,\n"}, "lines.csv, row 2, column limit_mw: must be 0 or more"),
        ({"lines": LINES + "NS,North,,5,\n"}, "lines.csv, row 2, column to_bus: is empty"),
        ({"lines": FILES["lines"] + "NS,North,South,5,\n"}, "lines.csv, row 3, column name: duplicate name"),
        ({"buses": "name\nNorth\nNorth\n"}, "buses.csv, row 3, column name: duplicate name"),
        ({"hours": "hour,demand_mw\n1,5\n"}, "hours.csv, row 2, column demand_mw: has no bus"),
        ({"hours": "hour,demand_mw,demand_mw:North\n1,5,5\n2,9,5\n"}, "hours.csv, row 3, column demand_mw: is 9, but"),
        ({"hours": "hour,demand_mw:North\n1,5\n2,x\n"}, "hours.csv, row 3, column demand_mw:North: 'x' is not"),
        ({"hours": "hour,demand_mw:North,South\n1,5,5\n"}, "head it demand_mw:South"),
        ({"hours": "hour,demand_mw:North,demand_South\n1,5,5\n"}, "Did you mean demand_mw:NAME?"),
        ({"hours": "hour,demand_mw:North,limit_mw:SN\n1,5,5\n"}, "column limit_mw:SN: there is no line 'SN'"),
        ({"hours": "hour,demand_mw:North,limit_mw:NS\n1,5,5\n2,5,-1\n"}, "row 3, column limit_mw:NS: must be 0 or"),
        ({"lines": "name,from_bus,to_bus,NTC\nNS,North,South,5\n"}, "Did you mean limit_mw?"),
        ({"lines": "name,from_bus,to_bus,x\nNS,North,South,5\n"}, "Did you mean reactance?"),
        ({"lines": "name,from_bus,to_bus,susceptance\nNS,North,South,5\n"}, "which is 1 over this"),
        ({"lines": None, "links": FILES["lines"]}, "Did you mean lines.csv?"),
    ],
)
def test_a_fault_names_its_cell(tmp_path, files, message):
    assert message in refusal(network(tmp_path, **files))


def test_a_fault_in_a_dataframe_names_its_cell():
    tables = read("pjm5")[0].tables()
    tables["lines"].loc[2, "reactance"] = 0
    with pytest.raises(InputError, match="table lines, row 4, column reactance"):
        Case.from_tables(**tables)


def test_a_bus_that_is_named_once_gets_a_warning(tmp_path):
    _, notices = read(network(tmp_path, lines=FILES["lines"] + "NS2,North,Sout,5,\n"))
    assert notices == "lines.csv, row 3, column to_bus: the bus 'Sout' is named only here. Did you mean 'South'?"


def test_an_island_is_allowed(tmp_path):
    units, hours = FILES["units"] + "Diesel,Isle,9,200\n", "hour,demand_mw:South,demand_mw:Isle\n1,50,4\n"
    case, notices = read(network(tmp_path, units=units, hours=hours))
    assert (bidgame.clear(case, engine="milp").true_cost, notices) == (50 * 10 + 4 * 200, "")


def test_without_lines_a_bus_is_a_label(tmp_path):
    case, notices = read(network(tmp_path, lines=None))
    assert (case.network.buses, case.demand_mw, case.unit("Dear").bus, notices) == (1, (150, 260), "South", "")


def test_names_that_merely_resemble_a_networks_stay_unread(tmp_path):
    hours = "hour,demand_mw,demand_forecast,limit_price\n1,4000,1,1\n"
    _, notices = read(save(tmp_path, hours=hours, fuels="a\n1\n", times="a\n1\n"))
    assert all(name in notices for name in ("demand_forecast", "limit_price", "fuels.csv", "times.csv"))


def test_the_pocket_case_is_the_winter_day_on_a_network():
    pocket, winter = read("utility-pocket")[0], read("utility-winter")[0]
    units = [replace(unit, bus=None) for unit in pocket.units]
    assert replace(pocket, units=units, buses=(), lines=(), name=winter.name) == winter
