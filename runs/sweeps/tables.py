"""The rows of played games as a sweep's tables. These depend on the games alone, not on who played them or when."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ...mechanisms.settlement import STUDY_FIGURES
from ..folders.files import from_csv, to_csv
from ..options.ranges import REPEATS
from .result import CONDUCT, CRITERIA, GAME_COLUMNS, Row

ALWAYS_SHOWN = ("recovery", "epsilon", "alpha")
FIGURES = tuple(dict.fromkeys([*STUDY_FIGURES, *CRITERIA, *CONDUCT]))  # those that every sweep has
WHOLE_NUMBERS = ("cycle_first_round", "cycle_period", "rounds_played")

Games = Sequence[tuple[Mapping[str, Any], Row]]  # each game's options, and its results


def games_table(games: Games, swept: Sequence[str]) -> pd.DataFrame:
    results = [row for _, row in games]
    reported = {name: None for row in results for name, value in row.items() if not isinstance(value, dict | list)}
    *ending, engine, gap, error = GAME_COLUMNS
    figures = [name for name in dict.fromkeys(FIGURES) | reported if name not in GAME_COLUMNS]
    columns = _option_columns(games, swept)
    columns |= {name: [row.get(name) for row in results] for name in (*ending, *figures, engine, gap, error)}
    return typed(from_csv(to_csv(pd.DataFrame(columns, dtype=object))))  # as a reader of the folder would find it


def units_table(games: Games, swept: Sequence[str], units: Sequence[str]) -> pd.DataFrame:
    results, options = [row for _, row in games], _option_columns(games, swept)
    by_unit = {name: None for row in results for name, value in row.items() if _is_by_unit(value, set(units))}
    columns = {name: [value for value in values for _ in units] for name, values in options.items()}
    columns["unit"] = [unit for _ in results for unit in units]
    columns |= {name: [row.get(name, {}).get(unit) for row in results for unit in units] for name in by_unit}
    return from_csv(to_csv(pd.DataFrame(columns, dtype=object)))


def typed(table: pd.DataFrame) -> pd.DataFrame:
    """Give the columns that can be empty the same types, whatever they hold."""
    return table.astype(dict.fromkeys([*FIGURES, "gap"], "float64") | dict.fromkeys(WHOLE_NUMBERS, "Int64"))


def column_of(option: str) -> str:
    """An option that has the name of a result, as `gap` does, gets the column `gap_option`."""
    return f"{option}_option" if option in GAME_COLUMNS else option


def _option_columns(games: Games, swept: Sequence[str]) -> dict[str, list[object]]:
    names = (*ALWAYS_SHOWN, *(name for name in swept if name not in REPEATS), *REPEATS)
    return {column_of(name): [settings.get(name) for settings, _ in games] for name in names}


def _is_by_unit(value: object, units: set[str]) -> bool:
    return isinstance(value, dict) and not units.isdisjoint(value)
