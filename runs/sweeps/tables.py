"""The rows of played games as a sweep's tables. These depend on the games alone, not on who played them or when."""

from collections.abc import Mapping

import pandas as pd

from ..folders.files import from_csv, to_csv
from ..options.ranges import REPEATS
from .design import Design, Key
from .folder import FIGURES, typed
from .result import GAME_COLUMNS
from .worker import Row

ALWAYS_SHOWN = ("recovery", "epsilon", "alpha")


def games_table(design: Design, rows: Mapping[Key, Row]) -> pd.DataFrame:
    results = [rows[game.key] for game in design.games]
    reported = {name: None for row in results for name, value in row.items() if not isinstance(value, dict | list)}
    *ending, engine, gap, error = GAME_COLUMNS
    figures = [name for name in dict.fromkeys(FIGURES) | reported if name not in GAME_COLUMNS]
    columns = _option_columns(design)
    columns |= {name: [row.get(name) for row in results] for name in (*ending, *figures, engine, gap, error)}
    return typed(from_csv(to_csv(pd.DataFrame(columns, dtype=object))))  # as a reader of the folder would find it


def units_table(design: Design, rows: Mapping[Key, Row]) -> pd.DataFrame:
    results, units = [rows[game.key] for game in design.games], design.case.unit_names
    by_unit = {name: None for row in results for name, value in row.items() if _is_by_unit(value, set(units))}
    columns = {name: [value for value in values for _ in units] for name, values in _option_columns(design).items()}
    columns["unit"] = [unit for _ in results for unit in units]
    columns |= {name: [row.get(name, {}).get(unit) for row in results for unit in units] for name in by_unit}
    return from_csv(to_csv(pd.DataFrame(columns, dtype=object)))


def _option_columns(design: Design) -> dict[str, list[object]]:
    """An option that has the name of a result, as `gap` does, gets the column `gap_option`."""
    swept = [name for name, values in design.values.items() if len(values) > 1 and name not in REPEATS]
    columns: dict[str, list[object]] = {name: [] for name in (*ALWAYS_SHOWN, *swept, *REPEATS)}
    for settings in map(design.settings, design.games):
        for name, cells in columns.items():
            cells.append(settings.get(name))
    return {f"{name}_option" if name in GAME_COLUMNS else name: cells for name, cells in columns.items()}


def _is_by_unit(value: object, units: set[str]) -> bool:
    return isinstance(value, dict) and not units.isdisjoint(value)
