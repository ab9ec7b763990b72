"""What a call asks a sweep to play: its keywords, over those of a TOML experiment if it names one."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...market.errors import InputError
from ...market.formats import builtin_cases
from ..calls import CaseSource, read_call
from ..options.game import CASE_OPTIONS, GAME_OPTIONS, GameOptions
from ..options.parsing import parse_count, refuse_unknown
from ..options.ranges import MAX_GAMES, Axes, flattened, read_axes, too_many
from ..options.rules import ROLES
from ..options.user_code import names_user_code
from .combinations import grids_of
from .plan import Plan

BLOCK_KEYS = (*GAME_OPTIONS, "starts")


def read_plan(source: CaseSource, keywords: Mapping[str, Any]) -> Plan:
    refuse_unknown("option", keywords, [*BLOCK_KEYS, *CASE_OPTIONS])
    given = {name: value for name, value in keywords.items() if value is not None}
    reading = {name: given.pop(name) for name in CASE_OPTIONS if name in given}
    blocks = [_axes(given)]
    if isinstance(source, str | Path) and Path(source).suffix.lower() == ".toml" and Path(source).name != "case.toml":
        source, stored_reading, stored_blocks = _read_experiment(Path(source).expanduser())
        reading, blocks = stored_reading | reading, [block | blocks[0] for block in stored_blocks]
    rules = {role: block[role][0] for block in blocks for role in (*ROLES, "extend") if role in block}
    case, from_folder = read_call(source, reading | rules, GAME_OPTIONS)
    usual = flattened(vars(GameOptions(**rules)))
    inherited = {name: [value] for name, value in flattened(vars(from_folder)).items() if value != usual.get(name)}
    return Plan(case, grids_of(blocks, inherited))


def _axes(given: Mapping[str, Any]) -> Axes:
    """`starts` is short for a range of `start`."""
    axes = read_axes({name: value for name, value in given.items() if name != "starts"})
    if "starts" in given:
        if "start" in given:
            raise InputError("Give --starts or --start, not both.")
        if (count := parse_count("starts", given["starts"])) >= MAX_GAMES:
            raise too_many(f"--starts is {count:,.15g}")
        axes["start"] = list(range(count + 1))
    return axes


def _read_experiment(path: Path) -> tuple[str | Path, dict[str, Any], list[Axes]]:
    """Return the case, the options for reading it, and the axes of each [[games]] table. Paths start at the file."""
    try:
        document = _spelt_as_keywords(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}") from error
    try:
        case, tables = document.pop("case", None), document.pop("games", [{}])
        if not isinstance(case, str):
            raise InputError('An experiment names its case, as in case = "greece".')
        if not isinstance(tables, list) or not tables or not all(isinstance(table, dict) for table in tables):
            raise InputError("Each group of games is a table that begins with [[games]].")
        refuse_unknown("key", document, [*BLOCK_KEYS, *CASE_OPTIONS])
        reading = {name: document.pop(name) for name in CASE_OPTIONS if name in document}
        blocks = [_axes(document) | _block(number, table) for number, table in enumerate(tables, 1)]
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    blocks = [{name: [_beside(path, one) for one in values] for name, values in block.items()} for block in blocks]
    return case if case in builtin_cases() else path.parent / Path(case).expanduser(), reading, blocks


def _block(number: int, table: Mapping[str, Any]) -> Axes:
    try:
        refuse_unknown("key", table := _spelt_as_keywords(table), BLOCK_KEYS)
        return _axes(table)
    except InputError as error:
        raise InputError(f"[[games]] number {number}: {error}") from error


def _spelt_as_keywords(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key.replace("-", "_"): value for key, value in table.items()}


def _beside(experiment: Path, value: Any) -> Any:
    is_file = isinstance(value, str) and names_user_code(value)
    return (experiment.parent / Path(value).expanduser()).as_posix() if is_file else value
