"""A column that may matter is read or refused, and a row of totals or means is no unit."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from cases.saved import CLEAN, HOURS, UNITS, read, refusal, save

from bidgame import BidgameWarning, Case
from bidgame.market.formats.tables.workbook import workbook_bytes


def one_unit(title, cell):
    return f"name,max_mw,cost_per_mwh,{title}\nMill,500,10,{cell}\n"


@pytest.mark.parametrize(
    ("title", "cell", "field", "value"),
    [
        ("No-load cost (SEK/h)", 800, "no_load_cost", 800),
        ("No-load cost [k€ per hour]", 0.8, "no_load_cost", 800),
        *(
            (f"Start cost ({money})", 20, "start_cost", 20)
            for money in ("zł", "₹", "KES", "NZ$", "C$", "kr/start", "2020 USD")
        ),
        *(
            (f"Start cost ({money})", 20, "start_cost", 20_000)
            for money in ("k€", "TEUR", "k$", "$'000", "thousand PLN", "tkr")
        ),
        ("Start cost in MSEK", 0.02, "start_cost", 20_000),
        ("start_cost_keur", 20, "start_cost", 20_000),
        ("start_cost", "SEK 20", "start_cost", 20),
        ("Min (kW)", 80_000, "min_mw", 80),
        ("Min (kW)", "80000 kW", "min_mw", 80),
        ("min_gw", 0.08, "min_mw", 80),
        ("Ramp up (MW/min)", 2, "ramp_up_mw_per_h", 120),
        ("Min up (min)", 90, "min_up_h", 1.5),
        ("Min down [days]", 2, "min_down_h", 48),
        ("Reserve cost (ct/kWh)", 0.35, "reserve_cost_per_mwh", 3.5),
        ("reserve_cost_nok_mwh", 7, "reserve_cost_per_mwh", 7),
        ("Must run (yes/no)", "yes", "must_run", True),
    ],
)
def test_a_unit_in_a_title_is_converted(tmp_path, title, cell, field, value):
    case, notices = read(save(tmp_path, units=one_unit(title, cell)))
    assert (getattr(case.units[0], field), notices) == (value, "")


def test_units_in_a_row_of_their_own_and_in_other_tables(tmp_path):
    files = {
        "units": "Name,Max,Cost,Start cost,Fuel use\n,GW,$/kWh,k$,GJ/h\nMill,0.5,0.035,2,9\n",
        "hours": "hour,Load (GW),Available (kW):Mill\n1,0.1,400000\n",
        "reservoirs": "unit,Max (GWh),initial_kwh,Charge efficiency (%)\nMill,2,5000,90\n",
        "toml": '"Price cap ($/kWh)" = 0.2',
    }
    case, _ = read(save(tmp_path, **files))
    mill, store = case.units[0], case.units[0].reservoir
    assert (mill.max_mw, mill.cost_per_mwh, mill.start_cost, mill.available_mw) == (500, 35, 2000, (400,))
    assert (store.max_mwh, store.initial_mwh, store.charge_efficiency) == (2000, 5, 0.9)
    assert (case.demand_mw, case.price_cap) == ((100,), 200)


@pytest.mark.parametrize(
    ("hours", "toml"),
    [
        ("Time;Demand [MWh]\n17.02.2031 00:00;25,0\n17.02.2031 00:15;25,0\n", ""),
        ("hour,load_kwh\n1,50000\n2,50000\n", "period_minutes = 30"),
        ("hour,demand_mwh\n1,100\n2,100\n", ""),
    ],
)
def test_energy_in_each_period_becomes_power(tmp_path, hours, toml):
    case, notices = read(save(tmp_path, hours=hours, toml=toml))
    assert case.demand_mw == (100, 100)
    assert f"energy in each period of {case.period_minutes} minutes" in notices


def test_a_column_in_its_own_unit_goes_before_a_converted_one(tmp_path):
    case, notices = read(save(tmp_path, units=one_unit("max_kw", 7)))
    assert (case.units[0].max_mw, notices) == (500, "units.csv: the unknown column 'max_kw' is not read.")


@pytest.mark.parametrize(
    ("title", "advice"),
    [
        *(
            (title, "Did you mean min_mw? Rename")
            for title in ("min_power", "Pmin", "Minimum stable level (MW)", "MinGen")
        ),
        ("Min power (kW)", "rename it to 'min (kW)'"),
        ("p_min_pu", "Did you mean min_mw?"),
        ("Min load (%)", "must then be in MW"),
        ("Min (%)", "cannot be converted to MW"),
        ("min_mw (kW)", "cannot be converted to MW"),
        ("Start cost (€/MW)", "cannot be converted to ¤"),
        ("No-load cost (MMBtu/h)", "cannot be converted to ¤/h"),
        ("Hot start-up costs", "Did you mean start_cost?"),
        ("Shut-down (€)", "Did you mean stop_cost?"),
        ("MinUpTime", "Did you mean min_up_h?"),
        ("Minimum downtime (h)", "Did you mean min_down_h?"),
        ("Ramp rate (MW/min)", "rename it to 'ramp (MW/min)'"),
        ("ramp_limit_up", "Did you mean ramp_up_mw_per_h?"),
        ("initial_status", "Did you mean initial_state_h?"),
    ],
)
def test_a_column_that_may_matter_is_refused(tmp_path, title, advice):
    assert advice in refusal(save(tmp_path, units=one_unit(title, 1)))


@pytest.mark.parametrize(
    ("files", "advice"),
    [
        ({"hours": "hour,Consumption (MWh)\n1,5\n"}, "rename it to 'demand (MWh)'"),
        ({"hours": "hour,demand_mw,Spinning reserve requirement\n1,5,1\n"}, "Did you mean reserve_mw?"),
        ({"hours": "hour,demand_mw,mill_mw\n1,5,1\n", "units": one_unit("firm", "")}, "head it available_mw:Mill"),
        ({"toml": "voll = 3000"}, "Did you mean value_of_lost_load?"),
        (
            {"units": "name,max_mw,Cost (€/MWh),Start cost (SEK)\nMill,5,1,1\n"},
            "is in €, but 'Start cost (SEK)' is in SEK",
        ),
    ],
)
def test_other_things_that_may_matter_are_refused(tmp_path, files, advice):
    assert advice in refusal(save(tmp_path, **files))


def test_other_columns_are_listed_in_one_line(tmp_path):
    titles = ["technology", "efficiency", "operator", "start_year", "capacity_factor", "CO2 (t/MWh)", "min_temperature"]
    titles += ["Heat rate (GJ/MWh)", "status", "fuel_cost", "location", "startup_time", "Fixed O&M ($/kW-yr)"]
    _, notices = read(save(tmp_path, units=one_unit(",".join(titles), ",".join("1" * len(titles)))))
    assert notices == f"units.csv: the unknown columns {', '.join(map(repr, titles))} are not read."


def test_a_column_is_switched_off_by_a_hash(tmp_path):
    case, notices = read(save(tmp_path, units="# " + one_unit("#min_mw", 80)))
    assert (case.units[0].min_mw, notices) == (0, "")


def test_a_title_in_another_currency_than_the_label_is_pointed_out(tmp_path):
    assert "is read as EUR" in read(save(tmp_path, units=one_unit("Start cost ($)", 1), toml='currency = "EUR"'))[1]


FLEET = ["Coal,400,30,200", "Gas A,250,45,100", "Gas B,200,50,80", "Turbine,120,70,30", "Backup,300,100,0"]


def fleet(rows):
    return "\n".join(["name,max_mw,cost_per_mwh,min_mw", *rows])


@pytest.mark.parametrize("position", [0, 2, 5])
@pytest.mark.parametrize(
    "rows",
    [
        ["Summe,1270,59,"],
        ["ΣΎΝΟΛΟ:,1270,,410"],
        ["Total (5 units),1270,295,410"],
        ["Moyenne,254,59,82"],
        ["Cyfanswm,1270,56.4,410"],  # in languages that have no label here, and with a weighted mean
        ["Cyfartaledd,254,59,82"],
        ["Cyfanswm,1270,295,410", "Cyfartaledd,254,59,82"],
        [",1270,,"],
        ["Total,1270,,", "Average,254,59,", "Max,400,100,200"],
    ],
)
def test_totals_and_means_are_left_out(tmp_path, rows, position):
    case, notices = read(save(tmp_path, units=fleet([*FLEET[:position], *rows, *FLEET[position:]])))
    assert case.unit_names == ("Coal", "Gas A", "Gas B", "Turbine", "Backup")
    assert notices.count("is not read") == len(rows)


def test_subtotals_are_left_out(tmp_path):
    rows = [*FLEET[:3], "North total,850,,380", *FLEET[3:], "South total,420,,30", "Grand total,1270,,410"]
    assert len(read(save(tmp_path, units=fleet(rows)))[0].units) == 5


@pytest.mark.parametrize(
    "rows",
    [
        ["Coal,100,10,10", "Gas,200,20,20", "Oil,300,30,30"],
        ["Atom,100,10,0", "Coal,200,20,0", "Gas,300,30,0", "Oil,400,40,0", "Peak,500,50,0"],
        ["G1,100,10,0", "G2,100,20,0", "G3,100,30,0", "G4,300,60,0"],
        ["North,100,10,5", "South,100,10,5", "East,100,10,5", "West,100,10,5"],
        [*FLEET, "Imports,1270,300,"],
        [*FLEET, "Total Energies,400,100,0"],
    ],
)
def test_units_that_happen_to_add_up_are_units(tmp_path, rows):
    case, notices = read(save(tmp_path, units=fleet(rows)))
    assert (len(case.units), notices) == (len(rows), "")


def test_a_total_that_does_not_add_up_is_pointed_out(tmp_path):
    assert "does not add up" in read(save(tmp_path, units=fleet([*FLEET, "Gesamt,1000,59,"])))[1]


def test_totals_among_hours_and_bids(tmp_path):
    hours = HOURS.replace("\n", "\nSpitze,4100.5,\n", 1) + "Razem,11800.5,0\nMean,3933.5,\n"
    case, _ = read(save(tmp_path, hours=hours, bids="name,value_per_mwh,size_mw\nA,50,10\nB,70,5\nTotal,60,15\n"))
    assert (replace(case, bids=()), len(case.bids)) == (CLEAN, 2)


def test_a_total_that_sums_the_hours_numbers_too(tmp_path):
    hours = "date,hour,demand_mw\n2031-01-13,1,5\n2031-01-13,2,7\nTotal,3,12\n"
    assert read(save(tmp_path, hours=hours))[0].demand_mw == (5, 7)


def test_workbooks_and_frames_are_read_alike(tmp_path):
    units = pd.read_csv(io.StringIO(UNITS + "Summe,4177.25,,,,,\n")).rename(columns={"start_cost": "Start cost (kSEK)"})
    units["Start cost (kSEK)"] /= 1000
    hours = pd.DataFrame({"Hour Ending": [1, 2, 3], "Demand (GW)": [4.1005, 3.9, 3.8]})
    with pytest.warns(BidgameWarning, match="Summe"):
        assert Case.from_tables(units, hours, name="saved") == CLEAN
    sheets = {
        name: [list(t), *t.astype(object).fillna("").to_numpy().tolist()]
        for name, t in [("units", units), ("hours", hours)]
    }
    (tmp_path / "saved.xlsx").write_bytes(workbook_bytes(sheets))
    assert read(tmp_path / "saved.xlsx")[0] == CLEAN
