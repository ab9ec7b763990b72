"""Finding a case by its name or path."""

import csv
import json
import tomllib
from pathlib import Path
from typing import Any

from ..case import Case, Unit
from ..errors import InputError
from .options import ImportOptions
from .text import guard_text, unguard_text

BUILTIN_FOLDER = Path(__file__).parents[1] / "cases"
COLUMNS = "name max_mw cost_per_mwh min_mw reserve_max_mw no_load_cost start_cost stop_cost min_up_h min_down_h initial_state_h strategic firm".split()


def builtin_cases() -> tuple[str, ...]:
    return tuple(sorted(units.parent.name for units in BUILTIN_FOLDER.glob("*/units.csv")))


def load_case(source: str | Path | Case, options: ImportOptions | None = None) -> Case:
    if isinstance(source, Case):
        return source
    if str(source).endswith(".json"):
        from .egret import read_egret
        from .omissions import Omissions
        from .pglib import read_pglib
        from .records import read_json
        from .report import Report

        report, omissions = Report(str(source)), Omissions()
        document = read_json(Path(source), None, report)
        fields = (read_egret if "elements" in document else read_pglib)(document, omissions)
        report.raise_faults()
        omissions.settle(str(source), options.drop if options else ())
        return Case(name=Path(source).stem, **fields)
    folder = BUILTIN_FOLDER / source if source in builtin_cases() else Path(source)
    if not (folder / "units.csv").is_file():
        raise InputError(f"There is no case at {source}.")
    toml = folder / "case.toml"
    settings = tomllib.loads(toml.read_text("utf-8")) if toml.exists() else {}
    settings.pop("format_version", None)
    units, hours = (
        list(csv.DictReader((folder / n).read_text("utf-8").splitlines())) for n in ("units.csv", "hours.csv")
    )

    def value(key: str, cell: str) -> Any:
        return (
            unguard_text(cell)
            if key in ("name", "firm")
            else cell.lower() == "true"
            if key == "strategic"
            else float(cell)
        )

    return Case(
        units=tuple(Unit(**{key: value(key, cell) for key, cell in row.items() if cell}) for row in units),
        demand_mw=tuple(float(row["demand_mw"]) for row in hours),
        reserve_mw=tuple(float(row.get("reserve_mw", 0)) for row in hours),
        **{"name": folder.name, **settings},
    )


def write_case(case: Case, folder: str | Path) -> None:
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    units = [
        [guard_text(v) if isinstance(v := getattr(unit, key), str) else v for key in COLUMNS] for unit in case.units
    ]
    hours = list(zip(range(1, case.periods + 1), case.demand_mw, case.reserve_mw, strict=True))
    for name, rows in (("units", [COLUMNS, *units]), ("hours", [("hour", "demand_mw", "reserve_mw"), *hours])):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    keys = ("name", "price_cap", "price_step", "currency", "value_of_lost_load", "period_minutes")
    lines = [f"{key} = {json.dumps(getattr(case, key))}\n" for key in keys if getattr(case, key) is not None]
    (folder / "case.toml").write_text("format_version = 1\n" + "".join(lines), "utf-8")
