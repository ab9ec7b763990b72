"""Networks that PyPSA exported and solved; pypsa/export_networks.py makes them."""

import json
import shutil
from pathlib import Path

import pytest
from cases.saved import read, refusal
from hypothesis import given, settings
from hypothesis import strategies as st

from bidgame import InputError
from bidgame.market.clearing import Market
from bidgame.market.costs import offered_cost
from bidgame.market.offers import Offers

NETWORKS = Path(__file__).parent / "pypsa"
COSTS = json.loads((NETWORKS / "costs.json").read_text())["costs"]


def edited(tmp_path, network, /, **files):
    folder = shutil.copytree(NETWORKS / network, tmp_path / network, dirs_exist_ok=True)
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


@pytest.mark.parametrize("network", COSTS)
def test_a_network_clears_to_pypsas_own_cost(network):
    case, _ = read(NETWORKS / network, drop="network,other-carriers,cyclic-storage" if network == "beyond" else ())
    offers = Offers.truthful(case)
    cost = offered_cost(case, offers, Market(case).clear(offers))
    # PyPSA counts what a bid takes as income; here what it does not take is a cost.
    value_of_bids = sum(bid.value_per_mwh * sum(bid.size_mw) * case.period_h for bid in case.bids)
    assert cost - value_of_bids == pytest.approx(COSTS[network], abs=1e-4)


def test_only_units_that_the_market_dispatches_are_strategic():
    case, _ = read(NETWORKS / "commitment")
    assert {unit.name for unit in case.units if not unit.strategic} == {"wind", "waste"}


def test_features_are_refused_until_each_is_dropped():
    assert "--drop other-carriers,cyclic-storage" in refusal(NETWORKS / "beyond")
    assert "cyclic-storage: " in refusal(NETWORKS / "beyond", drop="network,other-carriers")
    case, notices = read(NETWORKS / "beyond", drop="all")
    assert "burner" not in case.unit_names
    assert notices.count("Dropped") == 3


@pytest.mark.parametrize(
    ("files", "feature"),
    [
        ({"generators": "name,bus,p_nom_extendable\nA,grid,True\n"}, "expansion"),
        ({"generators": "name,bus,p_nom,marginal_cost_quadratic\nA,grid,50,0.1\n"}, "quadratic-costs"),
        ({"generators": "name,bus,p_nom,e_sum_min\nA,grid,50,10\n"}, "least-energy"),
        ({"generators": "name,bus,p_nom,maintainable\nA,grid,50,True\n"}, "maintenance"),
        ({"generators": "name,bus,p_nom,p_min_pu,ramp_limit_up\nA,grid,50,-1,0.5\n"}, "consumption"),
        ({"generators-marginal_cost": ",coal\n" + "".join(f"{t},{t}\n" for t in range(8))}, "varying-parameters"),
        ({"storage_units": "name,bus,p_nom,standing_loss\nB,grid,5,0.01\n"}, "standing-loss"),
        ({"storage_units": "name,bus,p_nom,spill_cost\nB,grid,5,1\n"}, "storage-costs"),
        ({"stores": "name,bus,e_nom,e_set\nB,grid,5,1\n"}, "set-points"),
        ({"global_constraints": "name,constant\nco2,5\n"}, "global-constraints"),
        ({"snapshots": ",objective\n" + "".join(f"{t},1095\n" for t in range(8))}, "snapshot-weights"),
    ],
)
def test_a_feature_that_a_case_cannot_hold(tmp_path, files, feature):
    folder = edited(tmp_path, "exports", **files)
    assert refusal(folder).endswith(f"--drop {feature}")
    assert f"Dropped {feature}" in read(folder, drop=feature)[1]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"generators": "name,bus,p_nom\nA,grid,big\n"}, "generators.csv, row 2, column p_nom: must be a finite"),
        ({"loads": "name,bus\ntown,gird\n"}, "loads.csv, row 2, column bus: there is no bus 'gird'"),
        ({"loads-p_set": ",town\n0,1\n"}, "loads-p_set.csv has 1 rows for 8 snapshots"),
        ({"snapshots": ",period,timestep\n0,2030,0\n"}, "investment periods or scenarios"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, files, message):
    assert message in refusal(edited(tmp_path, "exports", **files))


def test_an_export_that_a_spreadsheet_saved_again(tmp_path):
    text = (NETWORKS / "ramps" / "generators.csv").read_text()
    folder = edited(tmp_path, "ramps", generators=text.replace(",", ";").replace(".", ",").replace("True", "TRUE"))
    assert read(folder)[0] == read(NETWORKS / "ramps")[0]


@settings(max_examples=80)
@given(st.data(), st.sampled_from(["", "0", "-1", "1e308", "inf", "x", "True", "1,2"]))
def test_a_damaged_cell_is_read_or_refused(tmp_path, data, cell):
    path = data.draw(st.sampled_from(sorted(NETWORKS.glob("*/*.csv"))))
    rows = [line.split(",") for line in path.read_text().splitlines()]
    row = rows[data.draw(st.integers(0, len(rows) - 1))]
    row[data.draw(st.integers(0, len(row) - 1))] = cell
    folder = edited(tmp_path, path.parent.name, **{path.stem: "\n".join(map(",".join, rows))})
    try:
        case, _ = read(folder, drop="all")
    except InputError as error:
        assert path.parent.name in str(error) or ".csv" in str(error)
    else:
        assert case.arrays.max_mw.sum() >= 0


def small(tmp_path, load_mw, version="1.4.0", **files):
    tables = {
        "network": f"name,pypsa_version\nsmall,{version}\n",
        "snapshots": ",snapshot\n" + "".join(f"{t},{t}\n" for t in range(len(load_mw))),
        "buses": "name\nb\n",
        "loads": "name,bus\ntown,b\n",
        "loads-p_set": ",town\n" + "".join(f"{t},{mw}\n" for t, mw in enumerate(load_mw)),
    }
    for name, text in (tables | files).items():
        (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


def cost_of(case):
    return offered_cost(case, offers := Offers.truthful(case), Market(case).clear(offers))


@pytest.mark.parametrize(
    ("version", "ramp", "load_mw", "cost"),
    [
        ("0.35.2", "", [0, 80], 800),
        ("1.1.0", "", [0, 80], 2800),
        ("1.0.7", 0.5, [0, 80], 2800),
        ("1.0.7", 0.5, [80], 800),
    ],
)
def test_a_start_follows_the_rules_of_its_release(tmp_path, version, ramp, load_mw, cost):
    header = "name,bus,p_nom,p_min_pu,marginal_cost,committable,up_time_before,ramp_limit_start_up,ramp_limit_up\n"
    generators = header + f"A,b,100,0.2,10,True,0,0.3,{ramp}\nB,b,200,0,50,False,1,,\n"
    assert cost_of(read(small(tmp_path, load_mw, version, generators=generators))[0]) == pytest.approx(cost)


@pytest.mark.parametrize(("version", "state_h"), [("1.3.0", 1), ("1.4.0", -5), ("2.0.0", -5)])
def test_which_time_before_decides_the_first_state(tmp_path, version, state_h):
    generators = "name,bus,p_nom,p_min_pu,committable,down_time_before\nA,b,100,0.2,True,5\n"
    case, notices = read(small(tmp_path, [50], version, generators=generators))
    assert (case.units[0].initial_state_h, "by the rules of 1.4" in notices) == (state_h, version == "2.0.0")


FUEL = {
    "generators": "name,bus,p_nom,marginal_cost\nwell,fuel,1000,12\noil,b,200,90\n",
    "links": "name,bus0,bus1,p_nom,efficiency\nturbine,fuel,b,500,0.4\n",
}


@pytest.mark.parametrize("carrier", ["AC", "gas"])
def test_a_link_that_burns_fuel_is_a_plant(tmp_path, carrier):
    case, _ = read(small(tmp_path, [100, 150], buses=f"name,carrier\nb,AC\nfuel,{carrier}\n", **FUEL))
    assert (case.unit_names, case.units[0].max_mw, cost_of(case)) == (("turbine", "oil"), 200, pytest.approx(7500))


@pytest.mark.parametrize(
    ("carrier", "notice"),
    [
        ("AC", "no efficiency, cost, size, direction or commitment"),
        ("gas", "buses fuel; generators well; links turbine"),
    ],
)
def test_a_notice_says_what_becomes_of_any_other_link(tmp_path, carrier, notice):
    scarce = FUEL | {"generators": FUEL["generators"].replace("1000", "300")}
    folder = small(tmp_path, [100], buses=f"name,carrier\nb,AC\nfuel,{carrier}\n", **scarce)
    assert ("link-rules: " if carrier == "AC" else notice) in refusal(folder)
    assert notice in read(folder, drop="all")[1]


@pytest.mark.parametrize(
    ("carrier", "demand_mw"), [("low voltage", 100), ("Electricity", 100), ("homes", 100), ("heat", 0)]
)
def test_load_behind_a_feeder_is_kept_if_it_is_electric(tmp_path, carrier, demand_mw):
    files = {"generators": "name,bus,p_nom\nbase,hv,200\n", "links": "name,bus0,bus1,p_nom\nfeeder,hv,b,500\n"}
    case, notices = read(small(tmp_path, [100], buses=f"name,carrier\nhv,AC\nb,{carrier}\n", **files), drop="all")
    assert (case.demand_mw, "loads town" in notices) == ((demand_mw,), not demand_mw)


def test_a_store_takes_the_surplus_of_a_negative_load(tmp_path):
    files = {
        "generators": "name,bus,p_nom,marginal_cost\nbase,b,100,10\n",
        "storage_units": "name,bus,p_nom\npack,b,30\n",
    }
    assert cost_of(read(small(tmp_path, [-15, 60], **files))[0]) == pytest.approx(450)


def test_infinite_sizes(tmp_path):
    generators = "name,bus,p_nom,marginal_cost,p_min_pu,p_max_pu\nbase,b,100,10,0.9,1\nshed,b,inf,2000,0,1\n"
    case, _ = read(small(tmp_path, [80, 130], generators=generators + "dump,b,inf,0,-1,0\n"))
    assert (cost_of(case), case.units[1].max_mw, case.units[1].strategic) == (pytest.approx(61_900), 130, False)
    assert "without limit" in refusal(small(tmp_path, [80], generators=generators + "buyer,b,inf,3000,-1,0\n"))
