"""A sweep's games pooled over their openings and seeds, and the best value of each swept parameter.

A setting is one combination of the other options. Unlike the ranking, these tables pool no other conditions.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..options.game import GAME_OPTIONS
from ..options.ranges import REPEATS
from .columns import CONDUCT, CRITERIA, FAILED, INTERVAL_ENDS, ROUND_LIMIT, TIE_TOLERANCE, option_columns, with_endings

# The rules that a regulator chooses. `best` compares their parameters.
RULES = tuple(
    name for name, each in GAME_OPTIONS.items() if each.design and each.kind in (object, str) and not each.parameter_of
)
STATISTICS = {"": "mean", "_min": "min", "_max": "max", "_std": "std"}  # by the suffix of their columns


def setting_columns(games: pd.DataFrame) -> list[str]:
    return [name for name in option_columns(games) if name not in REPEATS]


def spread_table(games: pd.DataFrame, figures: Sequence[str]) -> pd.DataFrame:
    """Return the table that `SweepResult.spread` describes."""
    counts = {
        "games": ("ended", "size"),
        "failed": ("failed", "sum"),
        "round_limit": ("round_limit", "sum"),
        "cycles": ("cycle_id", "nunique"),
        "gap": ("gap", "max"),
    }
    statistics = {name + end: (name, how) for name in (*figures, "cycle_period") for end, how in STATISTICS.items()}
    table = with_endings(games).astype({"cycle_period": float})
    return table.groupby(setting_columns(games), dropna=False, sort=False).agg(**counts, **statistics).reset_index()


def best_table(games: pd.DataFrame, spread: pd.DataFrame, held: list[str]) -> pd.DataFrame:
    """Return the table that `SweepResult.best` describes. Each setting of the `held` options has its own best."""
    settings, rows = setting_columns(games), []
    setting_of_game = games.groupby(settings, dropna=False, sort=False).ngroup()
    for criterion in CRITERIA:
        for alike in _groups(spread.dropna(subset=criterion), [name for name in held if name not in RULES]):
            for group in _groups(alike, held):
                best, found = _best_of(group, alike, criterion)
                rows.append(best.to_dict() | found | _interval(games[setting_of_game == best.name], criterion))
    columns = ["criterion", *settings, "mean", "min", "max", "overlapping", *CONDUCT, "round_limit"]
    return pd.DataFrame(rows, columns=columns + (["low", "high"] if spread["round_limit"].any() else []))


def _best_of(group: pd.DataFrame, alike: pd.DataFrame, criterion: str) -> tuple["pd.Series[Any]", dict[str, Any]]:
    """Return the first row of `group` with the lowest mean, and how its range compares with those of `alike`."""
    means = group[criterion].to_numpy()
    slack = TIE_TOLERANCE * max(abs(means.min()), 1.0)
    best = group.iloc[int(np.argmax(means <= means.min() + slack))]
    low, high = best[f"{criterion}_min"], best[f"{criterion}_max"]
    meets = (alike[f"{criterion}_min"] <= high + slack) & (alike[f"{criterion}_max"] >= low - slack)
    found = {"criterion": criterion, "mean": best[criterion], "min": low, "max": high}
    return best, found | {"overlapping": int(meets.sum()) - 1}


def _interval(games: pd.DataFrame, criterion: str) -> dict[str, float]:
    """Average the ends of some games' intervals. A cycle's mean is exact, and a game without an interval gives NaN."""
    games = games[games["ended"] != FAILED]
    exact = games[criterion].where(games["ended"] != ROUND_LIMIT)
    ends = {end[1:]: exact.fillna(games.get(criterion + end, np.nan)) for end in INTERVAL_ENDS}
    return {name: float(values.mean(skipna=False)) for name, values in ends.items()}


def _groups(table: pd.DataFrame, columns: list[str]) -> list[pd.DataFrame]:
    if columns:
        return [group for _, group in table.groupby(columns, dropna=False, sort=False)]
    return [] if table.empty else [table]
