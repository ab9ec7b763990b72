"""What can be drawn: results in memory, and the folders that hold them. Opening one solves nothing."""

import json
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path

import pandas as pd

from ..market.errors import InputError
from ..mechanisms.settlement import Figures
from .commands.reproduce import Reproduction
from .folders.manifest import is_result_folder, read_manifest
from .games.folder import SUMMARY, load_run
from .games.result import RunResult, mechanism_of
from .games.tables import RUN_TABLES
from .investing.result import InvestResult, load_investment
from .sweeps.folder import load_sweep
from .sweeps.result import SweepResult

Results = RunResult | SweepResult | Reproduction | InvestResult
KINDS = "run, sweep, reproduce or invest"


def open_results(source: str | Path | Results) -> Results:
    if isinstance(source, Results):
        return source
    if not isinstance(source, str | Path):
        raise InputError(f"Give a result folder, or a result of {KINDS}, not {type(source).__name__}.")
    folder = Path(source).expanduser()
    kind = read_manifest(folder)["kind"]
    if kind not in READERS:
        raise InputError(f"{folder} holds the results of `{kind}`. Give those of {KINDS}.")
    return READERS[kind](folder)


def _read_run(folder: Path) -> RunResult:
    """People edit these tables, so a fault in them is named before it can surface within a figure."""
    result = load_run(folder)
    for name, columns in RUN_TABLES.items():
        table, file = getattr(result, name), folder / f"{name}.csv"
        for column in (column for column in columns if column != "unit"):
            wrong = table[column].notna() & pd.to_numeric(table[column], errors="coerce").isna()
            if wrong.any():
                raise InputError(f"{file} is damaged: row {wrong.argmax() + 2}, column {column!r} is not a number.")
    return result


def _read_reproduction(folder: Path) -> Reproduction:
    if not (folder / SUMMARY).exists():
        raise InputError(f"The games in {folder} are not finished. Repeat `bidgame reproduce` with --out {folder}.")
    games = [_read_run(game) for game in sorted(folder.iterdir()) if is_result_folder(game)]
    by_mechanism = {str(game.mechanism): game for game in games}
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        return Reproduction(
            reference=Figures(**{field.name: summary["reference"][field.name] for field in fields(Figures)}),
            games=tuple(by_mechanism[str(mechanism_of(game))] for game in summary["games"]),
            published={
                "source": summary["source"],
                "reference": summary["reference"]["published"],
                "games": [game["published"] for game in summary["games"]],
            },
            folder=folder,
        )
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder} is damaged: a game or a part of {SUMMARY} is missing ({error}).") from error


READERS: dict[str, Callable[[Path], Results]] = {
    "run": _read_run,
    "sweep": load_sweep,
    "reproduce": _read_reproduction,
    "invest": load_investment,
}
