"""Reading a game's tables by round and scenario: the rows that count, their means, and the day that a figure shows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from ...market.case import Case
from ...market.errors import InputError
from ...market.faults import no_such

if TYPE_CHECKING:
    from .result import RunResult


def has_scenarios(case: Case, options: Mapping[str, Any]) -> bool:
    """Return whether several scenarios are played. A single one gives the same tables as a case without any."""
    return len(case.scenarios) > 1 and options.get("scenario") is None


def counted_rows(result: RunResult, table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the rounds that count, each with the `share` of its round and scenario in a mean."""
    rows = table[table["round"] > result.burn_in]
    if "scenario" not in rows:
        rows = rows.assign(share=1.0)
    elif "share" not in rows:
        rows = rows.merge(result.scenarios[["round", "scenario", "share"]], how="left")
    return rows.assign(share=rows["share"] / (result.rounds_played - result.burn_in))


def last_round_of(result: RunResult, scenario: str | None) -> int:
    """Return the last round that played a scenario. Only in a sequence can that be an earlier one than the game's."""
    rounds = result.scenarios["round"][result.scenarios["scenario"] == scenario]
    if scenario is not None and len(result.scenarios) and rounds.empty:
        raise InputError(f"Among those played, {no_such('scenario', scenario, result.scenarios['scenario'].unique())}")
    return int(rounds.max()) if len(rounds) else result.rounds_played


def shown_scenario(result: RunResult, number: int, wanted: str | None = None) -> str | None:
    """Return the scenario whose hours a figure of this round shows: the one asked for, or else the weightiest."""
    played = result.scenarios[result.scenarios["round"] == number]
    if wanted is not None and wanted not in set(played["scenario"]):
        raise InputError(f"In round {number:,}, {no_such('scenario', wanted, played['scenario'])}")
    return wanted or (str(played["scenario"].iloc[int(played["share"].argmax())]) if len(played) else None)


def day_rows(table: pd.DataFrame, number: int, scenario: str | None) -> pd.DataFrame:
    """Return the rows of one round, and of one scenario if the table has several."""
    rows = table[table["round"] == number]
    return rows[rows["scenario"] == scenario] if "scenario" in rows else rows


def day_label(number: int, scenario: str | None) -> str:
    return f"round {number:,}" + ("" if scenario is None else f", scenario {scenario}")


def counted_means(result: RunResult, table: pd.DataFrame, by: str, columns: Sequence[str]) -> pd.DataFrame:
    """Return the weighted means of some columns over the rounds that count."""
    rows = counted_rows(result, table)
    if "scenario" not in rows:
        return rows.groupby(by, sort=False)[list(columns)].mean()
    sums = rows[list(columns)].mul(rows["share"], axis=0).groupby(rows[by], sort=False).sum()
    return sums.div(rows.groupby(by, sort=False)["share"].sum(), axis=0)


def mean_by_scenario(result: RunResult, columns: Sequence[str]) -> pd.DataFrame:
    """Return a row for each scenario in the rounds that count: its share in the game's means, and its own means."""
    by_name = counted_rows(result, result.scenarios).groupby("scenario", sort=False)
    return by_name.agg({"share": "sum"} | dict.fromkeys(columns, "mean")).reset_index()
