"""What a call asks a sweep to play: its keywords, which override those of any TOML experiment that it names."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeGuard

from ...market.case import Case
from ...market.errors import InputError
from ...market.formats import builtin_cases
from ..calls import CaseSource, read_call
from ..options.combinations import baseline_grids, grids_of
from ..options.game import CASE_OPTIONS, GAME_OPTIONS, SCENARIO_OPTIONS, GameOptions
from ..options.parsing import flag, given_options, parse_count, refuse_unknown
from ..options.ranges import CASE, MAX_GAMES, Axes, flattened, read_axes, too_many
from ..options.rules import ROLES
from ..options.user_code import names_user_code
from .baseline import read_baseline, read_criterion
from .plan import Plan

BLOCK_KEYS = (*GAME_OPTIONS, "starts")
SHARED_KEYS = (*CASE_OPTIONS, "baseline", "rank_by")  # the same for all games
ALL_SCENARIOS = "all"

CaseSources = CaseSource | Sequence[CaseSource]


def read_plan(source: CaseSources, keywords: Mapping[str, Any]) -> Plan:
    given = given_options(keywords, [*BLOCK_KEYS, *SHARED_KEYS])
    shared = {name: given.pop(name) for name in SHARED_KEYS if name in given}
    blocks, sources = [_axes(given)], _listed_sources(source)
    if experiments := [Path(one) for one in sources if _is_experiment(one)]:
        if len(sources) > 1:
            raise InputError(
                f"{experiments[0]} is an experiment, so it stands alone. It can name several cases itself."
            )
        sources, stored_shared, stored_blocks = _read_experiment(experiments[0].expanduser())
        shared, blocks = stored_shared | shared, [block | blocks[0] for block in stored_blocks]
    _refuse_lists(shared)
    baseline, rank_by = read_baseline(shared.pop("baseline", None)), read_criterion(shared.pop("rank_by", None))
    rules = {role: block[role][0] for block in blocks for role in (*ROLES, "extend") if role in block}
    read = [read_call(one, shared | rules, GAME_OPTIONS) for one in sources]
    cases = _comparable([case for case, _ in read], sources)
    usual = flattened(vars(GameOptions(**rules)))
    grids: list[Axes] = []
    of_baseline: list[Axes] = []
    for case, (_, from_folder) in zip(cases, read, strict=True):
        inherited = {name: [value] for name, value in flattened(vars(from_folder)).items() if value != usual.get(name)}
        own, named = [_with_scenarios(block, case) for block in blocks], {CASE: [case.name]}
        grids += [named | grid for grid in grids_of(own, inherited)]
        of_baseline += [named | grid for grid in baseline_grids(own, inherited, baseline)] if baseline else []
    return Plan(cases, grids, of_baseline, rank_by)


def _refuse_lists(shared: Mapping[str, Any]) -> None:
    for name in SCENARIO_OPTIONS:
        value = shared.get(name)
        if isinstance(value, list | tuple | range) or (isinstance(value, str) and set(value) & set(",:")):
            raise InputError(
                f"{flag(name)} makes the case, so it takes one value for all games. To compare several, write a case "
                "for each with `bidgame import`, and sweep over those cases."
            )


def _listed_sources(source: CaseSources) -> list[CaseSource]:
    """A comma separates cases, unless it is in the name of a file."""
    sources: list[CaseSource] = []
    for one in source if isinstance(source, Sequence) and not isinstance(source, str) else [source]:
        is_list = isinstance(one, str) and "," in one and not _exists(one)
        sources += [part.strip() for part in str(one).split(",")] if is_list else [one]
    if not sources or "" in sources:
        raise InputError("A sweep needs a case, and the list of cases is empty or has an empty item.")
    return sources


def _exists(path: str) -> bool:
    try:
        return Path(path).expanduser().exists()
    except OSError:  # a long list is too long for a name
        return False


def _is_experiment(source: CaseSource) -> TypeGuard[str | Path]:
    return (
        isinstance(source, str | Path) and Path(source).suffix.lower() == ".toml" and Path(source).name != "case.toml"
    )


def _comparable(cases: Sequence[Case], sources: Sequence[CaseSource]) -> list[Case]:
    """Cases with the same name are told apart by their paths, or else by their places in the list."""
    for case in cases:
        if case.currency != cases[0].currency:
            currencies = (f"{each.name} is in {each.currency or 'no currency'}" for each in (cases[0], case))
            raise InputError(f"The cases of a sweep need one currency, but {' and '.join(currencies)}.")
    names = [case.name for case in cases]
    paths = [case.name if isinstance(one, Case) else str(one) for case, one in zip(cases, sources, strict=True)]
    names = [path if names.count(name) > 1 else name for name, path in zip(names, paths, strict=True)]
    names = [f"{name} #{place}" if names.count(name) > 1 else name for place, name in enumerate(names, 1)]
    return [case if case.name == name else replace(case, name=name) for case, name in zip(cases, names, strict=True)]


def _with_scenarios(block: Axes, case: Case) -> Axes:
    """Spell out `all`. A case without scenarios counts as one scenario, whose name is `None`."""
    if "scenario" not in block:
        return block
    every: list[str | None] = [scenario.name for scenario in case.scenarios] or [None]
    names = [name for given in block["scenario"] for name in (every if given == ALL_SCENARIOS else [given])]
    for name in sorted(map(str, set(names) - {None, *every})):
        case.scenario(name)  # refuses it
    if None in names and len(set(names)) > 1:
        raise InputError("--scenario cannot mix single scenarios with play over all of them.")
    return block | {"scenario": list(dict.fromkeys(names))}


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


def _read_experiment(path: Path) -> tuple[list[CaseSource], dict[str, Any], list[Axes]]:
    """Return an experiment's cases, shared options, and the axes of each [[games]] table. Paths are relative to it."""
    try:
        document = _spelt_as_keywords(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}") from error
    try:
        case, tables = document.pop("case", None), document.pop("games", [{}])
        cases = case if isinstance(case, list) else [case]
        if not cases or not all(isinstance(one, str) for one in cases):
            raise InputError('An experiment names its case, as in case = "greece".')
        if not isinstance(tables, list) or not tables or not all(isinstance(table, dict) for table in tables):
            raise InputError("Each group of games is a table that begins with [[games]].")
        refuse_unknown("key", document, [*BLOCK_KEYS, *SHARED_KEYS])
        shared = {name: document.pop(name) for name in SHARED_KEYS if name in document}
        if baseline := read_baseline(shared.get("baseline")):
            shared["baseline"] = {name: _beside(path, value) for name, value in baseline.items()}
        blocks = [_axes(document) | _block(number, table) for number, table in enumerate(tables, 1)]
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    blocks = [{name: [_beside(path, one) for one in values] for name, values in block.items()} for block in blocks]
    return [one if one in builtin_cases() else path.parent / Path(one).expanduser() for one in cases], shared, blocks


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
