"""Other tools' networks: the public cases against their known results, and each format's traps on cases of our own."""

import json
import math
import re

import pytest
from cases.saved import read, refusal

import bidgame
from bidgame import InputError
from bidgame.market.formats import write_case

TABLES = {
    "bus": "1 3 0 0 0; 2 1 90 0 10; 70 1 50 0 0",
    "gen": "1 0 0 0 0 1 100 1 300 0; 70 0 0 0 0 1 100 1 100 20",
    "gencost": "2 0 0 2 10 0; 2 0 0 2 30 7",
    "branch": "1 2 0 0.1 0 0 0 0 0 0 1 -360 360; 2 70 0 0.1 0 0 0 0 2 0 1 0 0; 1 70 0 0.1 0 40 0 0 0 0 1 0 0",
}
DCLINE = "1 70 1 0 0 0 0 1 1 {} 15 0 0 0 0 0 {}"


def cleared(source, **options):
    """Return the offered cost, and the first price at each bus."""
    result = bidgame.clear(read(source, **options)[0], engine="milp")
    return result.offered_cost, {bus: prices[0] for bus, prices in result.summary.get("bus_price", {}).items()}


def matpower(tmp_path, more="", **tables):
    body = "".join(
        f"mpc.{name} = [\n{rows.replace('; ', ';  % a row ]' + chr(10))}\n];\n"
        for name, rows in (TABLES | tables).items()
    )
    (path := tmp_path / "three.m").write_text(
        f"function mpc = three\nmpc.version = '2';\nmpc.baseMVA = 100;\n{body}{more}"
    )
    return path


def changed(table, old, new):
    assert old in TABLES[table]
    return {table: TABLES[table].replace(old, new, 1)}


@pytest.mark.parametrize(
    ("name", "cost"),
    [("5_pjm", 17479.90), ("14_ieee", 2051.53), ("30_ieee", 7504.44), ("118_ieee", 93132.68), ("300_ieee", 517585.53)],
)
def test_pglib_opf_costs_under_matpowers_dc_model(shared_data, tmp_path, name, cost):
    case, notices = read(shared_data / "pglib-opf" / f"pglib_opf_case{name}.m")
    write_case(case, tmp_path)
    assert (read(tmp_path), notices) == ((case, ""), "")
    assert cleared(case)[0] == pytest.approx(cost, abs=0.006)


def test_steps_overstate_a_quadratic_by_no_more_than_the_notice_says(shared_data):
    case, notices = read(shared_data / "pglib-opf" / "pglib_opf_case3_lmbd.m", drop="quadratic-costs")
    assert 5693.8 <= cleared(case)[0] <= 5693.81 + sum(map(float, re.findall(r"up to (\S+) an hour", notices))) < 5720


def test_the_built_in_five_bus_system_has_its_published_prices():
    cost, prices = cleared("pjm5")
    assert [cost, *prices.values()] == pytest.approx([17479.90, 16.98, 26.38, 30, 39.94, 10], abs=0.006)


@pytest.mark.parametrize(
    ("name", "drop", "cost"),
    [
        ("tc", "ancillary-services", 488012.7579),
        ("tc_4", "soft-limits", 488012.7579),
        ("tc_7", "ancillary-services", 493734.2190),
        ("tc_disconnected", "ancillary-services", 488012.7579),
        ("tc_3", "interfaces", 481879.5085),
    ],
)
def test_egrets_costs_with_hard_limits(shared_data, name, drop, cost):
    path = shared_data / "egret" / f"tiny_uc_{name}.json"
    assert refusal(path).endswith(f"--drop {drop}")
    assert cleared(path, drop=drop)[0] == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize(("name", "drop"), [("tc", "all"), ("tc_3", "network"), ("tc_4", "network")])
def test_a_dropped_network_takes_its_features_with_it(shared_data, name, drop):
    case, notices = read(shared_data / "egret" / f"tiny_uc_{name}.json", drop=drop)
    assert (case.buses, case.lines, {unit.bus for unit in case.units}) == ((), (), {None})
    assert "Dropped network" in notices
    assert cleared(case)[0] == pytest.approx(481879.5085, abs=1e-3)


@pytest.mark.parametrize(
    ("number", "cost", "prices"),
    [(1, 5000, [50, 50]), (2, 5600, [50, 60]), (3, 11500, [50, 70, 100]), (4, 8900, [50, 70, 90])],
)
def test_unitcommitment_jls_recorded_prices(shared_data, number, cost, prices):
    found = cleared(shared_data / "unitcommitment-jl" / f"lmp_simple_test_{number}.json")
    assert found == (pytest.approx(cost), pytest.approx(dict(zip("ABC", prices, strict=False))))


def test_unitcommitment_jls_contingencies_and_soft_limits_are_named(shared_data):
    path = shared_data / "unitcommitment-jl" / "case14.json"
    assert refusal(path).endswith("--drop contingencies,soft-limits")
    case, _ = read(path, drop="contingencies,soft-limits")
    assert (len(case.buses), len(case.lines), case.reserve_mw, case.bids[0].bus) == (14, 20, (100,) * 4, "b3")


def test_rts_gmlc_on_its_buses(shared_data):
    case, _ = read(shared_data / "rts-gmlc", day="2020-07-06", drop="csp,storage")
    one_bus, _ = read(shared_data / "rts-gmlc", day="2020-07-06", drop="all")
    lines, buses = {line.name: line for line in case.lines}, {bus.name: bus for bus in case.buses}
    assert (len(buses), len(lines), sum(bool(bus.demand_mw) for bus in case.buses)) == (73, 121, 51)
    assert case.demand_mw == pytest.approx(one_bus.demand_mw)
    area_mw = sum(bus.demand_mw[0] for bus in case.buses if bus.demand_mw and bus.name.startswith("1"))
    assert buses["101"].demand_mw[0] == pytest.approx(area_mw * 108 / 2850)
    assert (lines["DC1"].limit_mw, lines["DC1"].reactance, lines["A7"].reactance) == (
        100,
        None,
        0.08526,
    )  # 0.084 × 1.015
    assert (case.unit("101_CT_1").bus, round(buses["101"].x)) == ("101", -114)


def test_a_matpower_case_worked_by_hand(tmp_path):
    """A quarter of bus 2's 100 MW, and three quarters of what bus 70 lacks, take the 40 MW line. So G2 makes 30 MW."""
    case, notices = read(matpower(tmp_path))
    assert [(line.name, line.limit_mw, line.reactance) for line in case.lines] == [
        ("L1", None, 0.1),
        ("L2", None, 0.2),
        ("L3", 40, 0.1),
    ]
    assert (case.name, case.demand_mw, notices) == ("three", (150,), "")
    assert cleared(case) == (
        pytest.approx(120 * 10 + 30 * 30 + 7),
        pytest.approx({"1": 10, "2": 10 + 20 / 3, "70": 30}),
    )


@pytest.mark.parametrize(
    ("tables", "cost"),
    [
        (changed("branch", "0.1 0 40 0 0 0 0 1", "0.1 0 40 0 0 0 0 0"), 130 * 10 + 20 * 30 + 7),  # G2 stays on
        (changed("bus", "70 1", "70 4"), 100 * 10),
        ({"gen": "2 0 0 0 0 1 100 0 99 0; " + TABLES["gen"], "gencost": "2 0 0 2 1 0; " + TABLES["gencost"]}, 2107),
        ({"gencost": TABLES["gencost"] + "; 2 0 0 2 999 0" * 2}, 2107),
        ({"gencost": "1 0 0 3 0 0 100 500 110 600; 2 0 0 3 0 30 7"}, 2107 - 500),
        ({"dcline": DCLINE.format(-15, 0)}, 130 * 10 + 20 * 30 + 7),
        (changed("branch", "40 0 0 0 0 1 0 0", f"0 0 0 0 0 1 -30 {math.degrees(0.04)}"), 2107),
        (changed("branch", "40 0 0 0 0 1", f"40 0 0 0 {math.degrees(0.012)} 1"), 2107 - 4 * 20),  # 3 MW circle
        (changed("bus", "1 3 0", "1 3 -20"), 2107 - 200),
    ],
)
def test_what_matpowers_columns_mean(tmp_path, tables, cost):
    assert cleared(matpower(tmp_path, **tables))[0] == pytest.approx(cost)


def test_a_dispatchable_load_bids_each_segment_of_its_cost(tmp_path):
    gen, gencost = TABLES["gen"] + "; 1 0 0 0 0 1 100 1 0 -30", TABLES["gencost"] + "; 1 0 0 3 -30 -600 -10 -500 0 0"
    case, notices = read(matpower(tmp_path, gen=gen, gencost=gencost))
    assert [(bid.value_per_mwh, bid.size_mw, bid.bus) for bid in case.bids] == [(50, (10,), "1"), (5, (20,), "1")]
    assert "by a constant, +600.00" in notices
    assert cleared(case)[0] - 600 == pytest.approx(2107 + 10 * (10 - 50))


def test_matlabs_other_ways_to_write_a_file(tmp_path):
    plain = read(path := matpower(tmp_path))
    text = path.read_text().replace("70 1 50 0 0", "7e1, 1, ... the load\n 50.0, 0, 0").replace("mpc", "grid")
    more = "%{\ngrid.baseMVA = oops(\n%}\ngrid.bus_name = {'50 % [é'; 'it''s'};\nend"
    path.write_bytes((text + more).replace("\n", "\r\n").encode("cp1252"))
    assert read(path) == plain


def test_statements_are_named_and_never_run(tmp_path):
    path = matpower(tmp_path, "mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;\n")
    assert f"code: statements that compute, which are never run (line {path.read_text().count(chr(10))})" in refusal(
        path
    )
    assert read(path, drop="code")[0].demand_mw == (150,)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (changed("gen", "70 0", "71 0"), "three.m, mpc.gen, row 2, column bus: there is no bus '71'"),
        (changed("branch", "2 70", "2 2"), "mpc.branch, row 2, column tbus: the line leads from '2' to itself"),
        (changed("branch", "2 70 0 0.1", "2 70 0 0"), "mpc.branch, row 2, column x: a line in a loop cannot"),
        (changed("branch", " 40 ", " -40 "), "mpc.branch, row 3, column rateA: a limit must be 0 or more"),
        (changed("bus", "90", "9*10"), "mpc.bus, row 2, column Pd: must be a finite number"),
        (changed("bus", "90", "100 - 10"), "mpc.bus, row 2: has 7 cells"),
        (changed("bus", "70 1", "2 1"), "mpc.bus, row 3, column bus_i: duplicate"),
        (changed("gencost", "2 30", "9 30"), "mpc.gencost, row 2, column n"),
        ({"gencost": "2 0 0 2 10 0"}, "has 1 rows for the 2 of mpc.gen"),
        ({"gencost": ""}, "has no mpc.gencost"),
        ({"gen": "[ 1 2"}, "the brackets of this statement do not match"),
        ({"dcline": DCLINE.format(-15, 0.01)}, "--drop link-rules"),
        ({"dcline": DCLINE.format(5, 0)}, "--drop forced-flows"),
        ({"reserves.req": "50"}, "--drop other-tables"),
        ({"softlims.idx": "1"}, "--drop soft-limits"),
    ],
)
def test_a_matpower_fault_names_its_place(tmp_path, tables, message):
    assert message in refusal(matpower(tmp_path, **tables))


def test_a_matpower_file_that_is_cut_short_is_refused_or_whole(tmp_path):
    text = (path := matpower(tmp_path)).read_text()
    for end in range(0, len(text) - 3, 7):
        path.write_text(text[:end])
        with pytest.raises(InputError, match=r"three\.m"):
            read(path)


def instance(tmp_path, **sections):
    """Two half-hours, in which every cost is for half an hour."""
    coal = {"Bus": "A", "Production cost curve (MW)": [20, 100], "Production cost curve ($)": [300, 700]}
    coal |= {"Ramp up limit (MW)": 15, "Initial status (h)": 3, "Initial power (MW)": 20}
    gas = {"Bus": "B", "Type": "Profiled", "Cost ($/MW)": 25, "Maximum power (MW)": [50, 10]}
    line = {"Source bus": "A", "Target bus": "B", "Susceptance (S)": 4, "Normal flow limit (MW)": [99, 45]}
    document = {
        "Parameters": {"Version": "0.4", "Time horizon (min)": 60, "Time step (min)": 30},
        "Buses": {"A": {"Load (MW)": 0}, "B": {"Load (MW)": 60}},
        "Generators": {"coal": coal, "gas": gas},
        "Transmission lines": {"AB": line},
    }
    for key, entries in sections.items():
        section = document.setdefault(key.replace("_", " "), {})
        section |= {name: section.get(name, {}) | entry for name, entry in entries.items()}
    (path := tmp_path / "instance.json").write_text(json.dumps(document))
    return path


def test_unitcommitment_jls_values_are_for_a_step(tmp_path):
    """Coal ramps to 35 MW, and is then held at 45 by the line. In the second step 5 MW are lost, at 1,000 each."""
    assert "that soft limit is hard (AB)" in read(instance(tmp_path))[1]
    assert cleared(instance(tmp_path))[0] == pytest.approx((300 + 15 * 5 + 25 * 25) + (300 + 25 * 5 + 10 * 25 + 5000))


def test_several_spinning_reserves_are_products_of_their_own(tmp_path):
    reserves = {name: {"Type": "spinning", "Amount (MW)": 2} for name in ("r1", "r2")}
    case, _ = read(instance(tmp_path, Reserves=reserves, Generators={"coal": {"Reserve eligibility": ["r2"]}}))
    assert [[offer.unit for offer in product.offers] for product in case.other_reserves] == [[], ["coal"]]


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"Generators": {"gas": {"Bus": "C"}}}, "instance.json, Generators.gas.Bus: there is no bus 'C'"),
        ({"Generators": {"coal": {"Production cost curve ($)": [1]}}}, "has 1 points"),
        ({"Generators": {"coal": {"Must run?": [True, False]}}}, "--drop fixed-commitment"),
        ({"Buses": {"B": {"Load (MW)": [1, 2, 3]}}}, "Buses.B.Load (MW): has 3 values for 2 periods"),
        ({"Transmission_lines": {"AB": {"Flow limit penalty ($/MW)": 9}}}, "--drop soft-limits"),
        ({"Reserves": {"r": {"Type": "flexiramp", "Amount (MW)": 5}}}, "--drop ancillary-services"),
        ({"Storage_units": {"s": {"Bus": "A"}}}, "--drop storage"),
    ],
)
def test_what_an_instance_is_refused_for(tmp_path, sections, message):
    assert message in refusal(instance(tmp_path, **sections))


def pypsa(tmp_path, **files):
    tables = {
        "network": "name,pypsa_version\nsmall,1.4.0\n",
        "buses": "name\na\nb\n",
        "loads": "name,bus,p_set\ntown,b,50\n",
        "generators": "name,bus,p_nom,marginal_cost\ncheap,a,99,1\ndear,b,99,5\n",
    }
    for name, text in (tables | files).items():
        (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


def test_buses_with_no_line_between_them_stay_apart(tmp_path):
    assert (cleared(pypsa(tmp_path))[0], cleared(pypsa(tmp_path), drop="network")[0]) == (250, 50)


def test_a_lossy_link_is_named(tmp_path):
    folder = pypsa(tmp_path, links="name,bus0,bus1,p_nom,efficiency\ncable,a,b,20,0.97\n")
    assert "(efficiency of cable)" in refusal(folder)
    assert cleared(folder, drop="link-rules")[0] == 20 + 30 * 5


def test_a_lines_type_gives_its_reactance(tmp_path):
    lines = "name,bus0,bus1,s_nom,type,length,num_parallel\nab,a,b,20,wire,10,2\n"
    assert "lines.csv, row 2, column type: an export has no standard types" in refusal(pypsa(tmp_path, lines=lines))
    folder = pypsa(tmp_path, line_types="name,x_per_length\nwire,0.4\n", buses="name,v_nom\na,20\nb,20\n")
    assert read(folder)[0].lines[0].reactance == 0.5
