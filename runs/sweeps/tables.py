"""The rows of played games as a sweep's tables. These depend on the games alone, not on who played them or when."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ...market.case import Case
from ...mechanisms.settlement import STUDY_FIGURES
from ..folders.files import from_csv, to_csv
from ..folders.results import TEXT_COLUMNS
from ..options.ranges import CASE, REPEATS
from .columns import CONDUCT, CRITERIA, GAME_COLUMNS, TRUTHFUL_PREFIX, Row

ALWAYS_SHOWN = ("recovery", "epsilon", "alpha")
FIGURES = tuple(dict.fromkeys([*STUDY_FIGURES, *CRITERIA, *CONDUCT]))  # those that every sweep has
WHOLE_NUMBERS = ("cycle_first_round", "cycle_period", "rounds_played")

Games = Sequence[tuple[Mapping[str, Any], Row]]  # each game's options, and its results


def games_table(games: Games, swept: Sequence[str]) -> pd.DataFrame:
    results = [row for _, row in games]
    reported = {name: None for row in results for name, value in row.items() if not isinstance(value, dict | list)}
    *ending, engine, gap, error = GAME_COLUMNS
    figures = [name for name in dict.fromkeys(FIGURES) | reported if name not in GAME_COLUMNS]
    figures.sort(key=lambda name: name.startswith(TRUTHFUL_PREFIX))
    columns = _option_columns(games, swept)
    columns |= {name: [row.get(name) for row in results] for name in (*ending, *figures, engine, gap, error)}
    return typed(_as_read(columns))


def units_table(games: Games, swept: Sequence[str], cases: Sequence[Case]) -> pd.DataFrame:
    by_name, names = {case.name: case for case in cases}, {name for case in cases for name in case.unit_names}
    fleets = (by_name[settings.get(CASE, cases[0].name)].units for settings, _ in games)
    rows = [(game, unit) for game, units in enumerate(fleets) for unit in units]
    by_unit = {name: None for _, row in games for name, value in row.items() if _is_by_unit(value, names)}
    columns = {name: [values[game] for game, _ in rows] for name, values in _option_columns(games, swept).items()}
    columns["unit"] = [unit.name for _, unit in rows]
    if any(unit.firm for case in cases for unit in case.units):
        columns["firm"] = [unit.firm for _, unit in rows]
    columns |= {name: [games[game][1].get(name, {}).get(unit.name) for game, unit in rows] for name in by_unit}
    return _as_read(columns)


def typed(table: pd.DataFrame) -> pd.DataFrame:
    """Give the columns that can be empty the same types, whatever they hold."""
    return table.astype(dict.fromkeys([*FIGURES, "gap"], "float64") | dict.fromkeys(WHOLE_NUMBERS, "Int64"))


def column_of(option: str) -> str:
    """An option that has the name of a result, as `gap` does, gets the column `gap_option`."""
    return f"{option}_option" if option in GAME_COLUMNS else option


def _as_read(columns: Mapping[str, Sequence[object]]) -> pd.DataFrame:
    """Return the table as a reader of the folder would find it."""
    return from_csv(to_csv(pd.DataFrame(columns, dtype=object)), TEXT_COLUMNS)


def _option_columns(games: Games, swept: Sequence[str]) -> dict[str, list[object]]:
    names = (*ALWAYS_SHOWN, *(name for name in swept if name not in REPEATS), *REPEATS)
    return {column_of(name): [settings.get(name) for settings, _ in games] for name in names}


def _is_by_unit(value: object, units: set[str]) -> bool:
    return isinstance(value, dict) and not units.isdisjoint(value)
