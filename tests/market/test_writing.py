"""A case that is written reads back equal, and overwrites nothing."""

import tempfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from cases.generator import random_case
from cases.saved import CLEAN, read
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bidgame import Case, InputError, Step, Unit
from bidgame.market.formats import write_case

NAMES = st.text(st.characters(exclude_categories=["C"]) | st.sampled_from("=+-'\",;:#.01 "), min_size=1, max_size=8)
AMOUNTS = st.floats(0, 1e9) | st.integers(0, 10**7).map(lambda thousandths: thousandths / 1000)


def read_back(case, name="case"):
    with tempfile.TemporaryDirectory() as folder:
        write_case(case, Path(folder, name))
        return read(Path(folder, name))[0]


@pytest.mark.parametrize(("name", "count"), [("folder", 60), ("book.xlsx", 6)])
def test_every_feature_reads_back(name, count):
    for case in map(random_case, range(count)):
        assert read_back(case, name) == case


@settings(max_examples=100)
@given(NAMES.map(str.strip).filter(bool), AMOUNTS, AMOUNTS)
@example("=1+1", 1.234, 1e-7)
@example("Total", 1, 1)
@example("# 1", 1, 1)
@example("MW", 1, 1)
@example("007", 1, 1)
def test_any_name_and_number_reads_back(name, cost, mw):
    unit = Unit(name=name, firm=name, max_mw=2e9, cost_per_mwh=-cost, available_mw=(mw, 3), steps=[Step(1, cost)])
    case = Case(units=[unit], demand_mw=(mw, cost), name=name, currency=name)
    assert read_back(case) == case


def test_a_name_is_never_a_formula(tmp_path):
    case = replace(CLEAN, units=[replace(CLEAN.units[0], name="=1+1")])
    write_case(case, tmp_path / "folder")
    write_case(case, tmp_path / "book.xlsx")
    assert (tmp_path / "folder" / "units.csv").read_text().splitlines()[1].startswith("'=1+1,")
    assert openpyxl.load_workbook(tmp_path / "book.xlsx")["units"]["A2"].data_type == "s"
    assert read(tmp_path / "book.xlsx")[0] == case


def test_only_a_new_path_or_an_empty_folder_is_written(tmp_path):
    write_case(CLEAN, tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for path in (tmp_path, tmp_path / "units.csv"):
        with pytest.raises(InputError, match="already exists"):
            write_case(random_case(0), path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert {path.name for path in before} == {"units.csv", "hours.csv", "case.toml"}
