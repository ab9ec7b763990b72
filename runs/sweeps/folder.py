"""A sweep's result as files, and back."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.errors import InputError
from ...mechanisms.settlement import STUDY_FIGURES
from ..folders.documents import to_json
from ..folders.files import read_csv, to_csv, write_result
from ..folders.manifest import FORMAT_VERSION, read_manifest, stored_case
from .result import CONDUCT, CRITERIA, GAME_COLUMNS, SweepResult

TABLE, BY_UNIT = "sweep.csv", "by_unit.csv"
SUMMARY = "summary.json"
FIGURES = tuple(dict.fromkeys([*STUDY_FIGURES, *CRITERIA, *CONDUCT]))  # those that every sweep has
WHOLE_NUMBERS = ("cycle_first_round", "cycle_period", "rounds_played")


def save_sweep(folder: Path, result: SweepResult) -> None:
    """The table is written last, so it marks a finished folder."""
    for name, table in {BY_UNIT: result.by_unit, "spread.csv": result.spread, "best.csv": result.best}.items():
        write_result(folder, name, to_csv(table))
    summary = {key: value for key, value in result.summary.items() if key not in ("games", "games_played", "folder")}
    write_result(folder, SUMMARY, to_json(summary | {"format_version": FORMAT_VERSION}))
    write_result(folder, TABLE, to_csv(result.table))


def load_sweep(folder: str | Path) -> SweepResult:
    """Open a finished sweep folder. This reads only data: it solves nothing, and loads no rule."""
    folder = Path(folder).expanduser()
    manifest = read_manifest(folder)
    if manifest["kind"] != "sweep":
        raise InputError(f"{folder} holds the results of `{manifest['kind']}`, not of a `sweep`.")
    if not (folder / TABLE).exists():
        raise InputError(f"The sweep in {folder} is not finished. Repeat its `bidgame sweep` with --out {folder}.")
    table = read_csv(folder / TABLE)
    if missing := [column for column in ("recovery", *GAME_COLUMNS, *FIGURES) if column not in table]:
        raise InputError(f"{folder / TABLE} is damaged: it has no column {missing[0]!r}.")
    try:
        table = typed(table)
    except (ValueError, TypeError) as error:
        raise InputError(f"{folder / TABLE} is damaged: {error}") from error
    return SweepResult(
        table=table,
        by_unit=read_csv(folder / BY_UNIT),
        options=fixed_options(manifest["options"]),
        case=stored_case(folder),
        folder=folder,
    )


def fixed_options(recorded: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in recorded.items() if not isinstance(value, list)}


def typed(table: pd.DataFrame) -> pd.DataFrame:
    """Give the columns that can be empty the same types, whatever they hold."""
    return table.astype(dict.fromkeys([*FIGURES, "gap"], "float64") | dict.fromkeys(WHOLE_NUMBERS, "Int64"))
