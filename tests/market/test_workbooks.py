"""Excel workbooks, made here as people make them."""

import datetime
from dataclasses import replace

import openpyxl
import pytest
from cases.saved import CLEAN, read, refusal


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    sheets = {
        "Units": [
            ["Our fleet"],
            [],
            [None, "Name", "Max MW", "Cost per MWh", "Min MW", "Start cost", "Initial state (h)", "Strategic"],
            [None, "Base", 3800, 35.5, 2400, "1,500,000", 23, False],
            [None, "Gas A ", "377.25", 49, 240, 13000, -2, "Yes"],
        ],
        "hours": [
            ["time", "demand_mw"],
            *([datetime.datetime(2030, 1, 1, hour), mw] for hour, mw in enumerate(CLEAN.demand_mw)),
        ],
        "Case": [["Setting", "Value"], ["Price cap", 150, "as last year"]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, folder):
    book.save(folder / "saved.xlsx")
    return folder / "saved.xlsx"


def test_a_workbook_gives_the_same_case_as_a_folder(book, tmp_path):
    case, notices = read(saved(book, tmp_path))
    assert case == replace(CLEAN, price_cap=150)
    assert "the unknown sheet 'Notes' is not read" in notices


def test_a_setting_may_stand_after_its_value(book, tmp_path):
    book["Case"].append([5, "price_step"])
    assert read(saved(book, tmp_path))[0].price_step == 5


def test_a_merged_cell_counts_in_each_of_its_rows(book, tmp_path):
    book["Units"].merge_cells("F4:F5")
    assert [unit.start_cost for unit in read(saved(book, tmp_path))[0].units] == [1.5e6, 1.5e6]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (5000, "sheet Units, row 4, column min_mw: 5000 is above max_mw"),
        ("#DIV/0!", "sheet Units, row 4, column min_mw: '#DIV/0!' is not a number"),
        (datetime.date(2030, 5, 2), "sheet Units, row 4, column min_mw: '2030-05-02 00:00:00' is not a number"),
        ("=C4/2", "sheet Units, row 4, column E: the formula has no saved result"),
    ],
)
def test_a_fault_is_named_with_its_cell(book, tmp_path, value, message):
    book["Units"]["E4"] = value
    assert message in refusal(saved(book, tmp_path))


@pytest.mark.parametrize(("data", "message"), [(b"PK\x03\x04 torn", "is damaged"), (b"\xd0\xcf\x11\xe0", "old .xls")])
def test_a_file_that_is_no_workbook(tmp_path, data, message):
    (tmp_path / "case.xlsx").write_bytes(data)
    assert message in refusal(tmp_path / "case.xlsx")
