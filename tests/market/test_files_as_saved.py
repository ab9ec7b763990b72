"""Files as people save them give the same case as clean ones."""

import csv
import io
from dataclasses import replace

import pytest
from cases.saved import CLEAN, HOURS, UNITS, read, refusal, save
from hypothesis import given, settings
from hypothesis import strategies as st

from bidgame import InputError


def hours(*labels, title="hour"):
    rows = (f"{label},{mw}\n" for label, mw in zip(labels, CLEAN.demand_mw, strict=True))
    return f"{title},demand_mw\n" + "".join(rows)


def semicolons(text):
    return text.replace(",", ";").replace(".", ",")


SAME_UNITS = {
    "byte-order mark": UNITS.encode("utf-8-sig"),
    "utf-16": UNITS.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": UNITS.encode("utf-16-be"),
    "old Mac line ends": UNITS.replace("\n", "\r"),
    "semicolons and decimal commas": semicolons(UNITS),
    "declared separator": "sep=|\n" + UNITS.replace(",", "|"),
    "thousands commas": UNITS.replace("1500000", '"1,500,000.00"').replace("3800", '"3,800"'),
    "thousands points": semicolons(UNITS).replace("1500000", "1.500.000").replace("3800", "3.800"),
    "thousands spaces": UNITS.replace("1500000", "1\u202f500\u202f000"),
    "headers in words": UNITS.replace("name,max_mw,cost_per_mwh", " Unit , Max (MW),Cost [€/MWh]"),
    "title and empty rows": "Fleet, as of May\n,,,\n\n" + UNITS.replace("\n", "\n\n"),
    "row of units": UNITS.replace("strategic\n", "strategic\n,MW,$/MWh,MW,$,h,-\n"),
    "row of dashes": UNITS.replace("strategic\n", "strategic\n,-,$,-,$,-,\n"),
    "row of totals": UNITS + "Total,4177.25,,2640,,,\n",
    "comment": UNITS + "# checked in June\n",
    "other flags": UNITS.replace("false", "No").replace("true", "1"),
    "units in cells": UNITS.replace("3800", "3800 MW").replace("35.5", "€35.50"),
    "minus sign": UNITS.replace("-2", "−2"),
    "minus in brackets": UNITS.replace("-2", "(2)"),
    "minus behind": UNITS.replace("-2", "2-"),
    "no-break space": UNITS.replace("Gas A", "Gas\xa0A"),
    "trailing separators": UNITS.replace("\n", ",,\n"),
}


@pytest.mark.parametrize("units", SAME_UNITS.values(), ids=SAME_UNITS)
def test_units_saved_another_way(tmp_path, units):
    assert read(save(tmp_path, units=units))[0] == CLEAN


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        (hours(0, 1, 2), 60),
        (hours("1.0", "2.0", "3.0", title="Period"), 60),
        (hours("2030-01-31 23:00", "2030-02-01T00:00:00", "2030-02-01 01:00", title="timestamp"), 60),
        (hours("31.01.2030 23:30", "31.01.2030 23:45", "01.02.2030 00:00", title="date"), 15),
        (hours("1/2/30 11:00 PM", "1/3/30 12:00 AM", "1/3/30 1:00 AM"), 60),
        (hours("31 Jan 2030 23:30", "1-Feb-30 00:00", '"February 1, 2030 00:30"'), 30),
        (hours(47485.9583333333, 47486, 47486.0416666667), 60),
        (hours("23:00", "24:00", "01:00"), 60),
        (hours("00:00 - 00:30", "00:30 - 01:00", "01:00 - 01:30"), 30),
        (hours("2030-03-31 01:00", "2030-03-31 03:00", "2030-03-31 04:00"), 60),
        (hours("2030-10-27T02:00+02:00", "2030-10-27T02:00+01:00", "2030-10-27T03:00+01:00"), 60),
        (hours("1/2/2030,1", "1/2/2030,2", "1/3/2030,1", title="Date,Hour"), 60),
        (hours("2030-01-01,00:00", "2030-01-01,12:00", "2030-01-02,00:00", title="Date,Time"), 720),
        ("hour,demand_mw\n3,3800\n1,4100.5\n2,3900\n", 60),
    ],
)
def test_hours_written_another_way(tmp_path, text, minutes):
    assert read(save(tmp_path, hours=text))[0] == replace(CLEAN, period_minutes=minutes)


@pytest.mark.parametrize(
    "toml",
    [
        'price_cap = 1500.5\r\ncurrency = "EUR"\r\n'.encode("utf-16"),
        '# Coût réel\nprice_cap = 1500.5  # €\ncurrency = "EUR"'.encode("cp1252"),
        '```toml\nPrice_Cap\xa0= "1.500,5"\ncurrency = "EUR"\n```\n',
    ],
)
def test_settings_saved_another_way(tmp_path, toml):
    assert read(save(tmp_path, toml=toml))[0] == replace(CLEAN, price_cap=1500.5, currency="EUR")


@pytest.mark.parametrize(("name", "page"), [("Mégalopolis Süd", "cp1252"), ("Μεγαλόπολη", "cp1253")])
def test_a_code_page_that_the_words_show(tmp_path, name, page):
    case, notices = read(save(tmp_path, units=UNITS.replace("Base", name).encode(page)))
    assert case.unit_names[0] == name
    assert page in notices


def test_any_other_code_page_has_to_be_named(tmp_path):
    folder = save(tmp_path, units=UNITS.replace("Base", "表電力").encode("cp932"))
    assert "units.csv, line 2: the text is not UTF-8" in refusal(folder)
    assert read(folder, encoding="cp932")[0].unit_names[0] == "表電力"
    case, _ = read(save(tmp_path, units=None, toml='encoding = "cp932"\nname = "表"'.encode("cp932")))
    assert (case.name, case.unit_names[0]) == ("表", "表電力")


def test_an_ambiguous_number_has_to_be_settled(tmp_path):
    folder = save(tmp_path, hours="hour;demand_mw\n1;4.100\n")
    assert "hours.csv, row 2, column demand_mw: '4.100' is ambiguous" in refusal(folder)
    assert read(folder, decimal=",")[0].demand_mw == (4100,)
    assert read(folder, decimal=".")[0].demand_mw == (4.1,)


def test_accents_match_across_files(tmp_path):
    series = "hour,demand_mw,available_mw:Base\u0301\n1,10,3000\n"
    case, _ = read(save(tmp_path, units=UNITS.replace("Base", "Basé"), hours=series))
    assert case.units[0].available_mw == (3000,)


def test_a_name_from_another_table_matches_in_any_case_unless_that_is_ambiguous(tmp_path):
    files = {
        "hours": "HOUR,DEMAND_MW,AVAILABLE_MW:BASE,INFLOW_MW:BASE\n1,10,3000,7\n",
        "reservoirs": "unit,max_mwh,initial_mwh\nbase,9,9\n",
    }
    base = read(save(tmp_path, **files))[0].units[0]
    assert (base.available_mw, base.reservoir.inflow_mw) == ((3000,), (7,))
    assert "there is no unit 'BASE'" in refusal(save(tmp_path, units=UNITS.replace("Gas A", "base"), **files))


@st.composite
def saved_tables(draw):
    """Draw demand in cents, and a way to save it."""
    cents = [150, *draw(st.lists(st.integers(0, 10**9), max_size=5))]
    point, group = draw(st.sampled_from([(".", ""), (".", ","), (".", " "), (",", ""), (",", "."), (",", "\xa0")]))
    rows = [[draw(st.sampled_from(["hour", " HOUR", "Period"])), draw(st.sampled_from(["demand_mw", "Demand (MW)"]))]]
    for hour, amount in draw(st.permutations(list(enumerate(cents, 1)))):
        rows += [[hour, f"{amount // 100:,}".replace(",", group) + f"{point}{amount % 100:02}"]]
        rows += [[]] * draw(st.integers(0, 1))
    rows = [row[:: draw(st.shared(st.sampled_from([1, -1]), key="order"))] for row in rows]
    dialect = {
        "delimiter": draw(st.sampled_from(",;\t")),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n"])),
        "quoting": draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    }
    csv.writer(text := io.StringIO(), **dialect).writerows([["Load forecast"]] * draw(st.integers(0, 1)) + rows)
    return cents, text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))


@settings(max_examples=100)
@given(saved_tables())
def test_any_mix_of_habits_gives_the_same_numbers(tmp_path, table):
    cents, data = table
    assert read(save(tmp_path, hours=data))[0].demand_mw == tuple(amount / 100 for amount in cents)


SOUND = {
    "units": UNITS,
    "hours": HOURS,
    "toml": 'price_cap = 90\nname = "x"\n',
    "steps": "unit,from_mw,cost_per_mwh\nBase,3000,40\n",
}
DEBRIS = st.sampled_from([b"", b",", b";", b'"', b"\n", b"-", b":", b"e999", b"nan", b"=", b"[", b"."]) | st.binary(
    max_size=4
)


@settings(max_examples=200)
@given(st.sampled_from(list(SOUND)), st.lists(st.tuples(st.integers(0, 200), st.integers(0, 9), DEBRIS), max_size=3))
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path, table, damage):
    data = SOUND[table].encode()
    for position, length, debris in damage:
        start = position % (len(data) + 1)
        data = data[:start] + debris + data[start + length :]
    try:
        case, _ = read(save(tmp_path, **SOUND | {table: data}))
    except InputError as error:
        assert ".csv" in str(error) or "case.toml" in str(error)
    else:
        assert (case.arrays.max_mw >= case.arrays.min_mw).all()
