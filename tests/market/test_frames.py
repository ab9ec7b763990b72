"""A case made, looked at and changed from Python."""

import inspect
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cases.generator import random_case
from cases.saved import CLEAN, HOURS, UNITS, read, refusal, save

from bidgame import Case, InputError, ReserveOffer, ReserveProduct, Unit, load_case
from bidgame.market.formats.native.layout import TABLES
from bidgame.market.formats.native.settings import CASE_KEYS


def frame(text):
    return pd.read_csv(io.StringIO(text))


def test_tables_give_the_case_again():
    for case in [*map(random_case, range(15)), load_case("utility")]:
        assert Case.from_tables(**case.tables()) == case


def test_tables_saved_by_pandas_are_a_case(tmp_path):
    case = load_case("hydro-thermal")
    for name, table in case.tables().items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    assert read(tmp_path) == (case, "")


def test_tables_can_be_calculated_with():
    tables = Case(
        units=[*CLEAN.units[:1], Unit(name="Oil", max_mw=9, cost_per_mwh=90, min_up_h=3)], demand_mw=[5]
    ).tables()
    assert tables["units"]["min_up_h"].tolist() == [1, 3]
    tables["units"].loc[1, "max_mw"] = 9.5
    case = Case.from_tables(**tables, price_cap=np.int64(200), name="mine")
    assert (case.unit("Oil").max_mw, case.price_cap, case.name) == (9.5, 200, "mine")


STAMPS = pd.date_range("2030-10-27 02:00+02:00", periods=3, freq="h").tz_convert("Europe/Berlin")


@pytest.mark.parametrize(
    ("units", "hours"),
    [
        (frame(UNITS).set_index("name"), frame(HOURS).set_index("hour")),
        (frame(UNITS).set_index("name").rename_axis(None), frame(HOURS).set_index("hour", drop=False)),
        (frame(UNITS).convert_dtypes().assign(firm=pd.NA, stop_cost=np.nan), frame(HOURS).astype(str)),
        (frame(UNITS).iloc[::-1], pd.DataFrame({"Demand (MW)": CLEAN.demand_mw}, index=STAMPS)),
        (
            frame(UNITS).to_dict("records"),
            pd.Series(CLEAN.demand_mw, pd.period_range("2030", periods=3, freq="h"), name="demand_mw"),
        ),
    ],
)
def test_frames_held_another_way(units, hours):
    assert Case.from_tables(units, hours, name="saved") == CLEAN


def test_a_frame_has_the_faults_of_its_file(tmp_path):
    units, hours = UNITS.replace(",240,", ",400,"), HOURS.replace("3900", "")
    with pytest.raises(InputError) as raised:
        Case.from_tables(frame(units), frame(hours))
    of_files = refusal(save(tmp_path, units=units, hours=hours)).splitlines()[1:]
    assert len(of_files) == 2
    assert [line.replace("table ", "") for line in str(raised.value).splitlines()[1:]] == [
        line.replace(".csv", "") for line in of_files
    ]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"price_step": 0}, "price_step: must be above 0"),
        ({"price_cap": [1]}, "price_cap: .* is not a number"),
        ({"units": "units.csv"}, "units must be a pandas DataFrame, not str"),
        ({"hours": frame(HOURS).iloc[:0]}, "table hours has no rows"),
    ],
)
def test_wrong_keywords(keywords, message):
    with pytest.raises(InputError, match=message):
        Case.from_tables(**{"units": frame(UNITS), "hours": frame(HOURS)} | keywords)


def test_every_table_setting_and_column_is_a_keyword():
    assert {*TABLES, *(key.name for key in CASE_KEYS)} <= set(inspect.signature(Case.from_tables).parameters)
    assert {column.name for column in TABLES["units"].columns} <= set(inspect.signature(Unit).parameters)


def test_one_keyword_sets_both_ramps():
    unit = Unit(name="Mill", max_mw=100, cost_per_mwh=10, ramp_mw_per_h=25)
    assert repr(unit) == "Unit(name='Mill', max_mw=100, cost_per_mwh=10, ramp_up_mw_per_h=25, ramp_down_mw_per_h=25)"
    assert replace(unit, ramp_mw_per_h=5) == replace(unit, ramp_up_mw_per_h=5, ramp_down_mw_per_h=5)
    uneven = Unit(name="Mill", max_mw=100, cost_per_mwh=10, ramp_mw_per_h=25, ramp_up_mw_per_h=5)
    assert uneven == replace(unit, ramp_up_mw_per_h=5)


def test_the_horizon_of_a_case_without_reserve_can_change():
    assert replace(CLEAN, demand_mw=[10, 20]).reserve_mw == (0, 0)


def test_changing_one_unit():
    case = load_case("utility")
    changed = case.with_unit("Coal1", min_mw=120, ramp_mw_per_h=None).with_unit("Battery", max_mwh=900)
    coal = replace(case.unit("Coal1"), min_mw=120, ramp_up_mw_per_h=None, ramp_down_mw_per_h=None)
    assert (changed.unit("Coal1"), changed.unit("Battery").reservoir.max_mwh) == (coal, 900)
    assert len(set(changed.units) - set(case.units)) == 2
    for name, changes, message in [
        ("Cola1", {}, "The nearest is 'Coal1'"),
        ("Coal1", {"minmw": 1}, "The nearest is 'min_mw'"),
        ("Coal1", {"min_mw": 900}, "900 is above max_mw"),
    ]:
        with pytest.raises(InputError, match=message):
            case.with_unit(name, **changes)


def test_a_renamed_unit_keeps_its_reserve_offers():
    fast = ReserveProduct(name="fast", requirement_mw=[1, 1, 1], offers=[ReserveOffer("Base", 5)])
    renamed = replace(CLEAN, other_reserves=[fast]).with_unit("Base", name="Coal")
    assert renamed.other_reserves[0].offers == (ReserveOffer("Coal", 5),)


def test_a_case_shows_itself_briefly():
    assert repr(CLEAN) == "<Case 'saved': 2 units, 3 periods of 60 minutes, peak demand 4,100.5 MW>"
    page = replace(CLEAN.with_unit("Base", name="<b>"), name="<i>")._repr_html_()
    assert "<td>&lt;b&gt;</td>" in page
    assert "<i>" not in page
