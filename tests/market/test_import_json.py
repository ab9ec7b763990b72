"""pglib-uc and Egret JSON."""

import copy
import gzip
import json

import numpy as np
import pytest
from cases.saved import read, refusal
from hypothesis import given, settings
from hypothesis import strategies as st

import bidgame
from bidgame import ColdStart, InputError, Step, Unit

PGLIB = {
    "time_periods": 2,
    "demand": [60, 90],
    "reserves": [5, 5],
    "thermal_generators": {
        "coal": {
            **{"power_output_minimum": 40, "power_output_maximum": 100, "must_run": 0},
            **{"ramp_up_limit": 30, "ramp_down_limit": 20, "ramp_startup_limit": 100, "ramp_shutdown_limit": 40},
            **{"time_up_minimum": 3, "time_down_minimum": 2},
            **{"unit_on_t0": 1, "power_output_t0": 50, "time_up_t0": 1, "time_down_t0": 0},
            "startup": [{"lag": 2, "cost": 100}, {"lag": 6, "cost": 300}],
            "piecewise_production": [{"mw": 40, "cost": 1000}, {"mw": 70, "cost": 1600}, {"mw": 100, "cost": 2500}],
        }
    },
    "renewable_generators": {"wind": {"power_output_minimum": [0, 0], "power_output_maximum": [10, 20]}},
}
EGRET = {
    "system": {"time_keys": ["1", "2"], "reserve_requirement": 5},
    "elements": {
        "bus": {"hub": {}},
        "load": {"town": {"p_load": {"data_type": "time_series", "values": [60, 90]}}},
        "generator": {
            "coal": {
                **{"generator_type": "thermal", "p_min": 40, "p_max": 100, "min_up_time": 3, "min_down_time": 2},
                **{"ramp_up_60min": 30, "ramp_down_60min": 20, "startup_capacity": 70, "shutdown_capacity": 40},
                **{"initial_status": 1, "initial_p_output": 50, "startup_cost": [[2, 100], [6, 300]]},
                "p_cost": {"cost_curve_type": "polynomial", "values": {"0": 2000 / 3, "1": 5 / 3, "2": 1 / 6}},
            },
            "wind": {"generator_type": "renewable", "p_max": {"data_type": "time_series", "values": [10, 20]}},
        },
    },
}
COAL = Unit(
    **{"name": "coal", "min_mw": 40, "max_mw": 100, "reserve_max_mw": 60, "min_up_h": 3, "min_down_h": 2},
    **{"cost_per_mwh": 20, "steps": [Step(70, 30)], "no_load_cost": 200},
    **{"start_cost": 100, "cold_starts": [ColdStart(6, 300)], "initial_state_h": 1, "initial_output_mw": 50},
    **{"ramp_up_mw_per_h": 30, "ramp_down_mw_per_h": 20, "start_ramp_mw": 70, "stop_ramp_mw": 40},
)


def saved(folder, document):
    (folder / "day.json").write_text(json.dumps(document))
    return folder / "day.json"


def places(value):
    """Yield every (container, key) in a document."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def test_a_pglib_case_worked_by_hand(tmp_path):
    case, _ = read(saved(tmp_path, PGLIB))
    assert case.units == (Unit(name="wind", max_mw=20, cost_per_mwh=0, available_mw=(10, 20), strategic=False), COAL)
    assert (case.name, case.demand_mw, case.reserve_mw) == ("day", (60, 90), (5, 5))


@pytest.mark.filterwarnings("ignore::bidgame.BidgameWarning")
@pytest.mark.parametrize("document", [PGLIB, EGRET])
def test_both_formats_clear_the_same_day_directly_and_once_imported(tmp_path, document):
    bidgame.import_case(saved(tmp_path, document), tmp_path / "case", price_cap=80, strategic="none")
    imported, _ = read(tmp_path / "case")
    assert (imported.price_cap, [unit.strategic for unit in imported.units]) == (80, [False, False])
    assert imported.units[1].steps[0].cost_per_mwh == pytest.approx(30)
    for source in (tmp_path / "day.json", tmp_path / "case"):
        # Wind leaves coal 50 and then 70 MW.
        assert bidgame.clear(source).summary["true_cost"] == pytest.approx(1200 + 1600)


def test_a_curve_that_is_not_convex_is_refused_or_dropped(tmp_path):
    document = copy.deepcopy(PGLIB)
    document["thermal_generators"]["coal"]["piecewise_production"][1]["cost"] = 2000
    assert refusal(saved(tmp_path, document)).endswith("--drop falling-costs")
    coal = read(tmp_path / "day.json", drop="falling-costs")[0].units[1]
    assert (coal.cost_per_mwh, coal.steps) == (25, ())


def test_faults_come_together_with_their_keys(tmp_path):
    document = copy.deepcopy(PGLIB) | {"demand": [60]}
    del document["thermal_generators"]["coal"]["ramp_up_limit"]
    message = refusal(saved(tmp_path, document))
    assert "day.json, demand: has 1 values for 2 periods" in message
    assert "day.json, thermal_generators.coal.ramp_up_limit: is missing" in message


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"a": 1,}', "line 1, column"), ('{"a": 1, "a": 2}', "duplicate names"), ("[1]", "is not a case")],
)
def test_json_that_is_no_case(tmp_path, text, message):
    (tmp_path / "day.json").write_text(text)
    assert message in refusal(tmp_path / "day.json")


@settings(max_examples=200)
@given(st.sampled_from([PGLIB, EGRET]), st.data(), st.sampled_from([None, 0, -1, 0.5, 1e308, "x", [], {}, [[]], True]))
def test_a_damaged_value_is_read_or_refused(tmp_path, document, data, value):
    found = list(places(document := copy.deepcopy(document)))
    container, key = found[data.draw(st.integers(0, len(found) - 1))]
    container[key] = value
    try:
        case, _ = read(saved(tmp_path, document), drop="all")
    except InputError as error:
        assert "day.json" in str(error) or "the limit is" in str(error)
    else:
        assert np.isfinite(case.arrays.step_cost_per_mwh).all()


def test_every_pglib_file_loads_with_its_own_cost_at_every_point(shared_data):
    paths = sorted((shared_data / "pglib-uc").rglob("*.json"))
    assert len(paths) >= 14
    for path in paths:
        document, (case, notices) = json.loads(path.read_text()), read(path)
        assert (list(case.demand_mw), notices) == (document["demand"], "")
        assert set(case.unit_names) == {*document["thermal_generators"], *document["renewable_generators"]}
        arrays, costs, stated = case.arrays, [], []
        for index, unit in enumerate(case.units):
            for point in document["thermal_generators"].get(unit.name, {}).get("piecewise_production", []):
                used_mw = np.clip(point["mw"] - arrays.step_from_mw[index], 0, arrays.step_width_mw[index])
                costs.append(unit.no_load_cost + used_mw @ arrays.step_cost_per_mwh[index])
                stated.append(point["cost"])
        np.testing.assert_allclose(costs, stated, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize(("name", "feature"), [("tiny_uc_1", "ancillary-services"), ("tiny_uc_2", "fuel-limits")])
def test_egret_features_are_named(shared_data, name, feature):
    path = shared_data / "egret" / f"{name}.json"
    assert refusal(path).endswith(f"--drop {feature}")
    assert f"Dropped {feature}" in read(path, drop=feature)[1]


def test_egrets_fuel_curve_reaches_its_recorded_optimum(shared_data):
    case, _ = read(shared_data / "egret" / "tiny_uc_9.json")
    assert bidgame.clear(case).summary["offered_cost"] == pytest.approx(52_800)


def egret_with(tmp_path, **coal):
    document = copy.deepcopy(EGRET)
    document["elements"]["generator"]["coal"] |= coal
    return saved(tmp_path, document)


def series(*values):
    return {"data_type": "time_series", "values": list(values)}


def curve(*points):
    return {"data_type": "cost_curve", "cost_curve_type": "piecewise", "values": list(points)}


@pytest.mark.parametrize(
    ("coal", "fields", "notice"),
    [
        ({"non_fuel_no_load_cost": 50}, {"no_load_cost": 250}, ""),
        ({"p_cost": None, "non_fuel_no_load_cost": 50}, {"no_load_cost": 50, "cost_per_mwh": 0}, ""),
        ({"must_run": True}, {"must_run": False}, "must_run does nothing"),
        ({"fixed_commitment": series(1, 0)}, {"must_run": True, "available_mw": (100, 0)}, ""),
        ({"p_cost": curve([50, 1200], [60, 1400])}, {"cost_per_mwh": 20, "no_load_cost": 200}, "segments (coal)"),
        ({"initial_p_output": 15}, {"initial_output_mw": 40, "available_mw": (45, 100)}, ""),
        ({"initial_p_output": 110}, {"max_mw": 110, "available_mw": (100, 100)}, ""),
        ({"p_min": series(40, 55), "p_cost": curve([40, 1], [100, 61])}, {"min_mw": 40, "floor_mw": (40, 55)}, ""),
        ({"initial_status": -3.6}, {"initial_state_h": -4}, ""),
        ({"colour": "black"}, {}, "not read, here or by Egret's unit commitment: 'colour'"),
    ],
)
def test_a_key_of_an_egret_generator(tmp_path, coal, fields, notice):
    case, notices = read(egret_with(tmp_path, **coal))
    unit = case.units[case.unit_names.index("coal")]
    for field, value in fields.items():
        assert getattr(unit, field) == pytest.approx(value), field
    assert notice in notices


@pytest.mark.parametrize(
    ("coal", "feature"),
    [
        ({"p_cost": series(curve([40, 400], [100, 1000]), curve([40, 1200], [100, 3000]))}, "varying-parameters"),
        ({"min_up_time": 1, "initial_shutdown_capacity": 60}, "varying-parameters"),
        ({"fixed_commitment": series(None, 1)}, "fixed-commitment"),
        ({"startup_curve": [10]}, "trajectories"),
    ],
)
def test_a_key_of_an_egret_generator_that_a_case_cannot_hold(tmp_path, coal, feature):
    assert refusal(path := egret_with(tmp_path, **coal)).endswith(f"--drop {feature}")
    assert read(path, drop=feature)[0].units[1].cost_per_mwh == pytest.approx(20)


def test_egrets_load_shares_shunts_and_virtual_bids(tmp_path):
    elements = (document := copy.deepcopy(EGRET))["elements"]
    elements["load"]["town"]["bus"] = {"data_type": "load_distribution_factor", "values": {"hub": 0.5}}
    elements["shunt"] = {"leak": {"shunt_type": "fixed", "bus": "hub", "gs": 1}}
    elements["generator"]["buyer"] = {"generator_type": "virtual", "p_min": -20, "p_max": series(0, -5), "p_cost": 30}
    case, notices = read(saved(tmp_path, document))
    assert case.demand_mw == (31, 51)
    assert case.bids == (bidgame.DemandBid(name="buyer", value_per_mwh=30, size_mw=(20, 15)),)
    assert "by a constant, +1,200.00" in notices


@pytest.mark.parametrize("document", [PGLIB, EGRET])
def test_a_compressed_file_is_the_same_case(tmp_path, document):
    (path := tmp_path / "day.json.gz").write_bytes(gzip.compress(json.dumps(document).encode()))
    assert read(path)[0] == read(saved(tmp_path, document))[0]


def test_a_compressed_file_that_is_cut_or_too_large(tmp_path, monkeypatch):
    (path := tmp_path / "day.json.gz").write_bytes((data := gzip.compress(b" " * (2**20 + 1)))[:-20])
    assert "cannot be unpacked" in refusal(path)
    path.write_bytes(data)
    monkeypatch.setattr("bidgame.market.formats.importers.records.MAX_FILE_BYTES", 2**20)
    assert "unpacks to more than the limit, 1 MB" in refusal(path)
