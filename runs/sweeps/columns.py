"""The columns of a sweep's table of games."""

from typing import Any

import pandas as pd

FAILED, ROUND_LIMIT = "failed", "round-limit"  # values of the column `ended`
GAME_COLUMNS = ("ended", "cycle_first_round", "cycle_period", "cycle_id", "rounds_played", "engine", "gap", "error")
INTERVAL_ENDS = ("_low", "_high")  # added to a figure's name
TRUTHFUL_PREFIX = "truthful_"  # before a figure's name, for its value in the truthful market
CRITERIA = ("consumer_payment", "producer_surplus", "cost_increase_pct")  # the lowest is the best
CONDUCT = ("outside_band_share", "loss_share")
TIE_TOLERANCE = 1e-9  # relative

Row = dict[str, Any]  # a game's results as plain data; a figure by unit is a dict


def option_columns(table: pd.DataFrame) -> list[str]:
    columns = list(table.columns)
    return columns[: columns.index("ended")]


def with_endings(games: pd.DataFrame) -> pd.DataFrame:
    """Add the flags `failed` and `round_limit`, so that a sum counts such games."""
    return games.assign(failed=games["ended"] == FAILED, round_limit=games["ended"] == ROUND_LIMIT)
