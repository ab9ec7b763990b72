"""A day of RTS-GMLC."""

import datetime

import pytest
from cases.saved import read, refusal

from bidgame import ColdStart, ReserveOffer, Step
from bidgame.market.formats.importers.rts.series import read_series

DAY = {"day": "2020-07-06", "drop": "network,csp,storage"}
COAL = {
    **{"GEN UID": "coal", "Bus ID": 1, "Unit Type": "STEAM", "Category": "Coal", "PMax MW": 100, "PMin MW": 40},
    **{"Min Up Time Hr": 8, "Min Down Time Hr": 4, "Ramp Rate MW/Min": 0.5, "Fuel Price $/MMBTU": 2, "VOM": 1},
    **{"Start Time Hot Hr": 1, "Start Time Warm Hr": 3, "Start Time Cold Hr": 12, "Non Fuel Start Cost $": 5},
    **{"Start Heat Hot MBTU": 100, "Start Heat Warm MBTU": 200, "Start Heat Cold MBTU": 300},
    **{"Output_pct_0": 0.4, "Output_pct_1": 0.7, "Output_pct_2": 1, "Output_pct_3": "NA"},
    **{"HR_avg_0": 12000, "HR_incr_1": 8000, "HR_incr_2": 9000},
}
WIND = COAL | {"GEN UID": "wind", "Unit Type": "WIND", "Category": "Wind", "VOM": 0}


@pytest.fixture
def system(tmp_path):
    """Two units of our own, laid out as in RTS-GMLC's repository."""
    hours = [(2020, 1, day, hour) for day in (1, 2) for hour in range(1, 25)]
    times = ["Year", "Month", "Day", "Period"]
    eligible = ["Eligible Regions", "Eligible Device SubCategories"]
    tables = {
        "SourceData/gen": [COAL, COAL.values(), WIND.values()],
        "SourceData/bus": [["Bus ID", "Area"], [1, 1]],
        "SourceData/reserves": [
            ["Reserve Product", "Timeframe (sec)", "Requirement (MW)", "Direction", *eligible],
            ["Down", 600, 3, "Down", '"(1,2)"', '"(Coal,Oil CT)"'],
        ],
        "timeseries_data_files/Load/DAY_AHEAD_regional_Load": [[*times, 1, 2], *([*at, 50, at[2]] for at in hours)],
        "timeseries_data_files/WIND/DAY_AHEAD_wind": [[*times, "wind"], *([*at, at[3]] for at in hours)],
    }
    for name, rows in tables.items():
        (path := tmp_path / "RTS_Data" / f"{name}.csv").parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return tmp_path


@pytest.mark.parametrize("folder", [".", "RTS_Data", "RTS_Data/SourceData"])
def test_a_day_worked_by_hand(system, folder):
    case, _ = read(system / folder, day=datetime.date(2020, 1, 2))
    wind, coal = case.units
    assert case.demand_mw == (52,) * 24
    assert (wind.available_mw, wind.strategic) == (tuple(range(1, 25)), False)
    assert (coal.cost_per_mwh, coal.steps, coal.no_load_cost) == (17, (Step(70, 19),), 40 * (25 - 17))
    assert (coal.start_cost, coal.cold_starts) == (405, (ColdStart(12, 605),))  # no start can be hot
    assert (coal.ramp_up_mw_per_h, coal.start_ramp_mw) == (30, 40)
    assert [(product.direction, product.offers) for product in case.other_reserves] == [
        ("down", (ReserveOffer("coal", 5),))
    ]


@pytest.mark.parametrize(
    ("day", "message"),
    [(None, "Choose a day"), ("2/1/2020", "is not a date"), ("2021-01-01", "runs from 2020-01-01 to 2020-01-02")],
)
def test_the_day_has_to_be_one_of_the_series(system, day, message):
    assert message in refusal(system, day=day)


def test_a_missing_hour_is_refused(system):
    path = next(system.rglob("DAY_AHEAD_wind.csv"))
    path.write_text(path.read_text().replace("2020,1,1,7,7\n", ""))
    assert "DAY_AHEAD_wind.csv, row 2, column Period" in refusal(system, day="2020-01-01")


def test_the_public_system_agrees_with_pglibs_copy_of_the_day(shared_data):
    assert refusal(shared_data / "rts-gmlc", day=DAY["day"]).endswith("--drop csp,storage")
    ours, _ = read(shared_data / "rts-gmlc", **DAY)
    theirs, _ = read(shared_data / "pglib-uc" / "rts_gmlc" / "2020-07-06.json")
    assert ours.demand_mw == pytest.approx(theirs.demand_mw[:24], abs=0.02)
    assert set(theirs.unit_names) - set(ours.unit_names) == {"212_CSP_1"}

    def figures(case, unit):
        index, arrays = case.unit_names.index(unit), case.arrays
        full_cost = case.units[index].no_load_cost + arrays.step_width_mw[index] @ arrays.step_cost_per_mwh[index]
        starts = [case.units[index].start_cost, *(cold.cost for cold in case.units[index].cold_starts)]
        return [full_cost, *starts, *arrays.min_mw[index, :24], *arrays.max_mw[index, :24]]

    for unit in set(ours.unit_names) - {"121_NUCLEAR_1"}:  # pglib-uc gives its last 4 MW a heat rate
        assert figures(ours, unit) == pytest.approx(figures(theirs, unit), rel=1e-3, abs=0.01), unit


def test_a_whole_year_of_load(shared_data):
    load = read_series(shared_data / "rts-gmlc", "regional_Load")
    assert (len(load.days), len(load.total_mw)) == (366, 8784)
    assert (max(load.total_mw), sum(load.total_mw)) == pytest.approx((8191.84, 37_655_799), rel=1e-6)


def test_a_reserves_hourly_requirement_goes_before_that_of_its_row(system):
    case, notices = read(system, day="2020-01-02")
    assert (case.other_reserves[0].requirement_mw, "no series for the reserve Down" in notices) == ((3,) * 24, True)
    (folder := system / "RTS_Data" / "timeseries_data_files" / "Reserves").mkdir()
    hours = ",".join(map(str, range(1, 25)))
    (folder / "DAY_AHEAD_regional_Down.csv").write_text(f"Year,Month,Day,{hours}\n2020,1,2,{hours}\n")
    case, notices = read(system, day="2020-01-02")
    assert (case.other_reserves[0].requirement_mw, notices) == (tuple(range(1, 25)), "")


def prescient(folder, *pointers, periods=24, **files):
    """A system that names its series in timeseries_pointers.csv."""
    steam = COAL | {"Unit Type": "Lignite", "Start Heat Warm MBTU": "NA"}
    tables = {
        "gen": [COAL, steam.values(), (WIND | {"PMin MW": 0}).values()],
        "bus": [["Bus ID", "Area", "MW Load"], [1, "north", 7]],
        "timeseries_pointers": [["Simulation", "Category", "Object", "Parameter", "Data File"], *zip(pointers)],
        "mine": [
            ["Year,Month,Day,Period,north,wind,coal,Reg_Up"],
            *([2031, 2, 17, t + 1, 50, t, 90, 2] for t in range(periods)),
        ],
    }
    for name, rows in (tables | files).items():
        (folder / f"{name}.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return folder


def test_a_folder_of_prescient_with_no_series_keeps_its_tables_values(tmp_path):
    case, _ = read(prescient(tmp_path, "REAL_TIME,Area,north,MW Load,absent.csv"), day="2031-02-17")
    assert (case.demand_mw, case.units[0].max_mw, case.units[0].available_mw) == ((7,) * 24, 100, ())


def test_a_folder_of_prescient_follows_its_pointers(tmp_path):
    series = ["Area,north,MW Load", "Generator,wind,PMax MW", "Generator,coal,PMax MW", "Reserve,Reg_Up,Requirement"]
    files = {
        "initial_status": [["coal"], [3], [55]],
        "simulation_objects": [["Simulation_Parameters", "DAY_AHEAD"], ["Period_Resolution", 1800]],
    }
    folder = prescient(tmp_path, *(f"DAY_AHEAD,{each},.\\mine.csv" for each in series), periods=48, **files)
    case, notices = read(folder, day="2031-02-17")
    (wind, coal), (reserve,) = case.units, case.other_reserves
    assert (case.period_minutes, case.demand_mw, wind.available_mw, notices) == (30, (50,) * 48, tuple(range(48)), "")
    assert (coal.max_mw, coal.initial_state_h, coal.initial_output_mw, coal.start_cost) == (90, 3, 55, 205)
    assert (reserve.direction, reserve.requirement_mw, reserve.offers) == (
        "up",
        (2,) * 48,
        (ReserveOffer("coal", 2.5),),
    )


@pytest.mark.parametrize(
    ("pointer", "message"),
    [
        ("Area,north,MW Load,absent.csv", "has no absent.csv, which timeseries_pointers.csv names"),
        ("Generator,coal,VOM,mine.csv", "--drop other-series"),
        ("Area,north,MW Load,bus.csv", "bus.csv, row 2, column Year: is missing"),
    ],
)
def test_a_pointer_that_cannot_be_followed(tmp_path, pointer, message):
    assert message in refusal(prescient(tmp_path, f"DAY_AHEAD,{pointer}"), day="2031-02-17")
