"""What is wrong with a file is said by file, row and column, all at once."""

import pytest
from cases.saved import CLEAN, HOURS, UNITS, read, refusal, save

from bidgame.market.formats.tables import cells
from bidgame.market.formats.text import decoding


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"units": UNITS.replace("2400", "4000")}, "units.csv, row 2, column min_mw: 4000 is above max_mw, 3800"),
        ({"units": "name,max_mw\nA,1\n"}, "units.csv, row 1, column cost_per_mwh: this required column is missing"),
        ({"units": UNITS.replace("Gas A", "Base")}, "units.csv, row 3, column name: duplicate name"),
        ({"units": UNITS.replace("35.5", "NaN")}, "row 2, column cost_per_mwh: 'NaN' is not a finite number"),
        ({"units": UNITS.replace("35.5", "35,5")}, "units.csv, row 2: has 8 cells, but the header has 7"),
        ({"units": UNITS.replace("35.5", '"35,5"')}, "does not have the decimal"),
        ({"units": UNITS.replace("3800", "3.8 GW")}, "row 2, column max_mw: '3.8 GW' is not a number in this column's"),
        ({"units": UNITS.replace("max_mw", "max (MVA)")}, "Its unit cannot be converted to MW"),
        ({"units": UNITS.replace("strategic\n", "strategic\n,kW,,,,,\n")}, "'kW' is not this column's unit"),
        ({"units": UNITS.replace("start_cost", "startup_cost")}, "'startup_cost'. Did you mean start_cost?"),
        ({"units": UNITS.replace("min_mw", "Max MW")}, "column max_mw: the header has this column twice"),
        ({"units": UNITS.replace("true", "maybe")}, "row 3, column strategic: 'maybe' is not one of"),
        ({"units": UNITS.replace("Base", '"Base')}, "units.csv, row 2: a quotation mark is out of place"),
        ({"units": ""}, "units.csv is empty"),
        ({"hours": None}, "hours.csv is missing"),
        ({"hours": HOURS.replace("3,3800", "5,3800")}, "hours.csv, row 4, column hour: '5': 2 missing after '2'"),
        ({"hours": HOURS.replace("3,3800", "2,3800")}, "hours.csv, row 4, column hour: '2': duplicate of row 3"),
        ({"hours": HOURS.replace("3900,0", "3900,")}, "hours.csv, row 3, column reserve_mw: is empty"),
        ({"hours": HOURS.replace("3900", "-1")}, "hours.csv, row 3, column demand_mw: must be 0 or more"),
        ({"hours": HOURS.replace("reserve_mw", "available_mw:Gas")}, "no unit 'Gas'. The nearest is 'Gas A'"),
        ({"hours": HOURS.replace("reserve_mw", "Base available")}, "Did you mean available_mw:NAME?"),
        ({"hours": "date,hour,demand_mw\n2030-01-01,1,5\n2030-01-03,1,5\n"}, "row 3, column hour: '1': 1 missing"),
        ({"hours": "hour,demand_mw\n0:00,1\n0:30,1\n", "toml": "period_minutes = 60"}, "are 30 apart"),
        ({"steps": "unit,from_mw,cost_per_mwh\nBase,3000,30\n"}, "steps.csv, row 2, column cost_per_mwh: falls"),
        ({"step": "unit,from_mw,cost_per_mwh\n"}, "unknown file 'step.csv'. Did you mean steps.csv?"),
        ({"reservoirs": "unit,max_mwh,initial_mwh\nLake,5,5\n"}, "reservoirs.csv, row 2, column unit: there is no"),
        ({"bids": "name,value_per_mwh\nmill,50\n"}, "bids.csv, row 2, column size_mw: give a number here, or"),
        ({"toml": "\nprice_step = 0"}, "case.toml, line 2, price_step: must be above 0"),
        ({"toml": "price_caps = 90"}, "Did you mean price_cap?"),
        ({"toml": "currency = EUR"}, "case.toml is not valid TOML"),
        ({"toml": "[market]\nprice_cap = 90"}, "unknown section [market]"),
        ({"toml": "format_version = 3"}, "upgrade bidgame"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, files, message):
    assert message in refusal(save(tmp_path, **files))


def test_the_faults_of_every_file_come_together_and_once_each(tmp_path):
    units = UNITS.replace("35.5", "x").replace(",240,", ",400,")
    lines = refusal(save(tmp_path, units=units, hours=HOURS.replace("3900", ""), toml="price_step = -1")).splitlines()
    assert lines[0].endswith("has 4 faults:")
    assert {line.strip().partition(":")[0] for line in lines[1:]} == {
        "units.csv, row 2, column cost_per_mwh",
        "units.csv, row 3, column min_mw",
        "hours.csv, row 3, column demand_mw",
        "case.toml, line 1, price_step",
    }


def test_a_column_that_is_wrong_throughout_hides_no_other_fault(tmp_path):
    hours = "hour,demand_mw,reserve_mw\n" + "".join(f"{hour},x,0\n" for hour in range(1, 101)) + "101,1,y\n"
    message = refusal(save(tmp_path, hours=hours))
    assert "and 80 more of this kind" in message
    assert "row 102, column reserve_mw" in message


def test_a_column_of_the_users_own_is_reported(tmp_path):
    case, notices = read(save(tmp_path, hours="hour,demand_mw,remark\n1,4100.5,cold\n2,3900,\n3,3800,\n"))
    assert case == CLEAN
    assert notices == "hours.csv: the unknown column 'remark' is not read."


def test_firms_that_are_spelt_almost_alike_are_reported(tmp_path):
    _, notices = read(save(tmp_path, units="name,max_mw,cost_per_mwh,firm\nA,1,1,O'Neil\nB,1,1,O’neil\n"))
    assert "are read as two firms" in notices


def test_input_past_the_limits_is_refused(tmp_path, monkeypatch):
    fleet = "name,max_mw,cost_per_mwh\n" + "A,1,1\n" * 20_001
    assert "20,001 units; the limit is 20,000" in refusal(save(tmp_path, units=fleet))
    assert "units.csv has 40,004 rows; the limit is 20,000" in refusal(save(tmp_path, units=2 * fleet))
    assert "more rows than the limit" in refusal(save(tmp_path, hours="\n" * (cells.MAX_ROWS + 1)))
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 100)
    assert "MB; the limit is" in refusal(save(tmp_path))


def test_a_path_that_is_no_case(tmp_path):
    assert "Did you mean greece?" in refusal("grece")
    assert "It has no units.csv" in refusal(tmp_path)
    assert "give the folder itself" in refusal(save(tmp_path) / "units.csv")
