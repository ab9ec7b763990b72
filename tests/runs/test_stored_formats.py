"""Folders as releases stored them. They are never made again."""

import json
from pathlib import Path

import pandas as pd
import pytest

import bidgame

HERE = Path(__file__).parent


def stored(folder, table):
    return pd.read_csv(HERE / folder / f"{table}.csv")


@pytest.mark.parametrize(
    ("folder", "load", "tables"),
    [
        ("format_2", bidgame.load_run, "offers rounds settlements prices dispatch scenarios bus_prices flows"),
        ("sweep_format_2", bidgame.load_sweep, "ranking who_gains"),
    ],
)
def test_a_folder_of_format_2_opens_whole(folder, load, tables):
    opened = load(HERE / folder)
    for name in tables.split():
        found, wanted = getattr(opened, name), stored(folder, name)
        assert list(found.columns) == list(wanted.columns)
        numbers = wanted.dropna(axis=1, how="all").select_dtypes("number")
        assert found[numbers.columns].to_numpy(float) == pytest.approx(numbers.to_numpy(float), nan_ok=True)


def test_a_case_of_format_2_has_its_scenarios_and_lines():
    case = bidgame.load_case(HERE / "format_2" / "case")
    assert [scenario.name for scenario in case.scenarios] == ["mild", "cold"]
    assert (case.demand_mw, case.lines[0].limit_mw, case.unit("Gas").bus) == ((110, 160, 180, 220), 80, "City")


def test_an_audit_of_format_2_opens():
    assert (
        bidgame.load_audit(HERE / "audit_format_2").table["gain"].tolist()
        == stored("audit_format_2", "audit")["gain"].tolist()
    )


def test_an_investment_of_format_1_opens():
    opened = bidgame.load_investment(HERE / "invest_format_1")
    summary = json.loads((HERE / "invest_format_1" / "summary.json").read_text("utf-8"))
    assert (opened.mix, opened.total_cost) == (summary["mix"], summary["total_cost"])
    assert opened.tables["hours"].shape == stored("invest_format_1", "hours").shape
