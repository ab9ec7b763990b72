"""A game's result as files, and back."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ...agents.levers import LEVERS
from ...agents.levers.base import Dial
from ...market.case import Case, Unit
from ..days.tables import DAY_TABLES
from ..folders.manifest import Manifest, stored_case
from ..folders.results import Files, Order, read_table, reading_summary, result_files, result_folder
from ..options.auction import recorded_options
from ..options.game import GameOptions
from ..options.rules import ROLES, code_digests
from .result import RunResult
from .tables import NETWORK_TABLES, SCENARIO_TABLES, stored_tables


def run_manifest(case: Case, options: GameOptions) -> Manifest:
    rules_alone = GameOptions(**{role: getattr(options, role) for role in ROLES})
    return Manifest(
        "run", case, recorded_options(case, options), code_digests(options), recorded_options(case, rules_alone)
    )


def run_files(result: RunResult) -> Files:
    names = stored_tables(result.case, result.options)
    return result_files(result.summary, {name: getattr(result, name) for name in names})


def load_run(folder: str | Path) -> RunResult:
    """Open a finished run folder. This reads only data: it solves nothing, and loads no rule."""
    folder = result_folder(folder, "run")
    with reading_summary(folder) as summary:
        case = stored_case(folder)
        tables = _read_tables(folder, case, summary["options"], int(summary["rounds_played"]))
        return RunResult.from_summary(summary, case, tables.__getitem__, folder)


def _read_tables(folder: Path, case: Case, options: Mapping[str, Any], rounds: int) -> dict[str, pd.DataFrame]:
    def owners(units: Iterable[Unit]) -> list[str]:
        return [name for unit in units for name in (unit.firm, unit.name) if name]

    order: Order = {
        "round": None,
        "scenario": [scenario.name for scenario in case.scenarios],
        "owner": owners(case.units),
        "player": owners(unit for unit in case.units if unit.strategic),
        "unit": case.unit_names,
        "hour": None,
        **{lever.column: None for lever in LEVERS.values() if issubclass(lever, Dial)},
        "offer": None,
        "bus": case.network.bus_names,
        "line": case.network.line_names,
    }
    sizes = {"round": rounds, "unit": len(case.units), "hour": case.periods}
    sizes |= {"bus": len(case.buses), "line": len(case.lines)}
    optional = NETWORK_TABLES | SCENARIO_TABLES
    tables = {name: pd.DataFrame(columns=list(columns)) for name, columns in optional.items()}
    for name, columns in stored_tables(case, options).items():
        # Every folder with scenarios has a record of its tables' lengths.
        has_every_round = (name in DAY_TABLES or name == "rounds") and not case.scenarios
        rows = math.prod(sizes.get(column, 1) for column in columns) if has_every_round else None
        tables[name] = read_table(folder, name, order, rows=rows, columns=columns, distinct=name != "curves")
    return tables
