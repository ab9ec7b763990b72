"""A game's result as files, and back."""

import json
from pathlib import Path

from ...market.case import Case
from ...market.errors import InputError
from ..folders.documents import to_json
from ..folders.files import read_csv, to_csv, write_result
from ..folders.manifest import FORMAT_VERSION, Manifest, read_manifest, stored_case
from ..options.auction import recorded_options
from ..options.game import GameOptions
from ..options.rules import ROLES, code_digests
from .result import RunResult
from .tables import RUN_TABLES

SUMMARY = "summary.json"  # written last, so it marks a finished folder


def run_manifest(case: Case, options: GameOptions) -> Manifest:
    rules_alone = GameOptions(**{role: getattr(options, role) for role in ROLES})
    return Manifest(
        "run", case, recorded_options(case, options), code_digests(options), recorded_options(case, rules_alone)
    )


def save_run(folder: Path, result: RunResult) -> None:
    for name in RUN_TABLES:
        write_result(folder, f"{name}.csv", to_csv(getattr(result, name)))
    summary = {key: value for key, value in result.summary.items() if key != "folder"}
    write_result(folder, SUMMARY, to_json(summary | {"format_version": FORMAT_VERSION}))


def load_run(folder: str | Path) -> RunResult:
    """Open a finished run folder. This reads only data: it solves nothing, and loads no rule."""
    folder = Path(folder).expanduser()
    if (kind := read_manifest(folder)["kind"]) != "run":
        raise InputError(f"{folder} holds the results of `{kind}`, not of a single `run`.")
    if not (folder / SUMMARY).exists():
        raise InputError(f"The game in {folder} is not finished. Repeat its `bidgame run` with --out {folder}.")
    case = stored_case(folder)
    tables = {name: read_csv(folder / f"{name}.csv", ("unit", "player", "owner")) for name in RUN_TABLES}
    for name, columns in RUN_TABLES.items():
        if missing := [column for column in columns if column not in tables[name]]:
            raise InputError(f"{folder / name}.csv is damaged: it has no column {missing[0]!r}.")
    try:
        return RunResult.from_summary(json.loads((folder / SUMMARY).read_bytes()), case, tables.__getitem__, folder)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{folder / SUMMARY} is damaged ({type(error).__name__}: {error}).") from error
