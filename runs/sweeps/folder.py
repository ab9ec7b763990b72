"""A sweep's folder: which later sweeps may add to it, its log of games, and its result as files and back."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from ...market.case import Case
from ...market.errors import InputError, notify
from ...market.formats import load_case
from ..folders.log import Log
from ..folders.manifest import Manifest, read_manifest, shown, stored_case
from ..folders.output import STEPS, case_files, slug
from ..folders.results import (
    SUMMARY,
    TABLE_RECORD,
    Files,
    Order,
    not_finished,
    read_table,
    reading_summary,
    result_files,
    result_folder,
)
from ..labels import count
from ..options.combinations import chooses_rule
from ..options.ranges import CASE, parameter_of
from .baseline import read_criterion
from .columns import FAILED, GAME_COLUMNS, Row
from .plan import Key, Plan, default_settings
from .result import SweepResult
from .tables import FIGURES, column_of, games_table, typed, units_table

GAMES = STEPS["sweep"].file
VALUES_SHOWN = 5
OTHER_CASES = "cases"
NOT_STORED = ("games", "games_played", "ranking", "who_gains")  # keys of the summary that are not stored


@dataclass(frozen=True)
class SweepManifest(Manifest):
    """Each option holds its one value, or the list of values that are swept. A later call may change a list."""

    cases: tuple[Case, ...] = ()  # if the sweep has several cases; the folder stores each of them

    @classmethod
    def of(cls, plan: Plan) -> Self:
        options = {name: values if len(values) > 1 else values[0] for name, values in plan.values.items()}
        defaults = {name: value for name, value in plan.defaults.items() if not parameter_of(name)}
        cases = tuple(plan.cases.values()) if len(plan.cases) > 1 else ()
        inputs = {
            f"{_case_folder(case.name)}/{name}": text for case in cases[1:] for name, text in case_files(case).items()
        }
        return cls("sweep", plan.case, options, plan.code, defaults, inputs=inputs, cases=cases)

    def differences(self, folder: Path) -> list[str]:
        stored = (case for case in self.cases[1:] if (folder / _case_folder(case.name)).exists())
        changed = [case.name for case in stored if _other_case(folder, case.name) != case]
        return super().differences(folder) + [f"the case {name} is another one" for name in changed]

    def option_differences(self, stored: Mapping[str, Any]) -> list[str]:
        """Two sweeps belong together if each option that both have takes a value in common."""
        pairs = {name: (_listed(stored[name]), _listed(here)) for name, here in self.options.items() if name in stored}
        return [
            f"{name} is {_in_words(there)} there and {_in_words(here)} here"
            for name, (there, here) in pairs.items()
            if set(here).isdisjoint(value for value in there if not isinstance(value, list | dict))
        ]


def game_entry(key: Key, row: Row) -> dict[str, Any]:
    return {"options": dict(sorted(key)), "result": row}


def logged_game(entry: Mapping[str, Any]) -> tuple[Key, Row]:
    if not isinstance(entry["result"]["ended"], str):
        raise TypeError("a game without an ending")
    return frozenset(entry["options"].items()), entry["result"]


def sweep_result(
    cases: Sequence[Case], options: Mapping[str, Any], rows: Mapping[Key, Row], **more: Any
) -> SweepResult:
    """`options` are those of the manifest. The tables have the order of `rows`."""
    defaults, swept = default_settings(cases), [name for name, value in options.items() if isinstance(value, list)]
    games = [(defaults | dict(key), row) for key, row in rows.items()]
    table, by_unit = games_table(games, swept), units_table(games, swept, cases)
    return _result(cases, options, table=table, by_unit=by_unit, **more)


def sweep_files(result: SweepResult) -> Files:
    summary = {key: value for key, value in result.summary.items() if key not in NOT_STORED}
    tables = {
        name: getattr(result, name) for name in ("by_unit", "spread", "best", "ranking", "who_gains", "conditions")
    }
    return result_files(summary, tables | {"sweep": result.table})


def load_sweep(folder: str | Path) -> SweepResult:
    """Open a sweep folder, or the games so far of an unfinished one. This solves nothing, and loads no rule."""
    folder = result_folder(folder, "sweep")
    options = read_manifest(folder)["options"]
    cases = [stored_case(folder), *(_other_case(folder, str(name)) for name in _listed(options.get(CASE))[1:])]
    if not ((folder / SUMMARY).exists() and (folder / "sweep.csv").exists()):
        return _games_so_far(folder, cases, options)
    order: Order = {column_of(name): values for name, values in _axes(options).items()}
    games = _counted_games(folder)
    table = read_table(folder, "sweep", order, rows=games, columns=FIGURES)
    if missing := [column for column in ("recovery", *GAME_COLUMNS) if column not in table]:
        raise InputError(f"{folder / 'sweep.csv'} is damaged: it has no column {missing[0]!r}.")
    try:
        table = typed(table)
    except (ValueError, TypeError) as error:
        raise InputError(f"{folder / 'sweep.csv'} is damaged: {error}") from error
    is_played = bool((table["ended"] != FAILED).any())
    order = {**order, "unit": [name for case in cases for name in case.unit_names]}
    by_unit = read_table(
        folder, "by_unit", order, rows=len(table) * len(cases[0].units), columns=["mean_profit"] * is_played
    )
    if "firm" not in by_unit and any(firms := [unit.firm for unit in cases[0].units]):  # as in earlier releases
        by_unit["firm"] = by_unit["unit"].map(dict(zip(cases[0].unit_names, firms, strict=True)))
    result = _result(cases, options, table=table, by_unit=by_unit, folder=folder)
    with reading_summary(folder) as summary:
        return replace(
            result, baseline=dict(summary.get("baseline") or {}) or None, rank_by=read_criterion(summary.get("rank_by"))
        )


def _result(cases: Sequence[Case], options: Mapping[str, Any], **more: Any) -> SweepResult:
    return SweepResult(options=_fixed(options), case=cases[0], other_cases=tuple(cases[1:]), **more)


def _case_folder(name: str) -> str:
    return f"{OTHER_CASES}/{slug(name, hashlib.sha256(name.encode()).hexdigest()[:6])}"


def _other_case(folder: Path, name: str) -> Case:
    return replace(load_case(folder / _case_folder(name)), name=name)


def _counted_games(folder: Path) -> int | None:
    """The length of sweep.csv, for the folders that do not record it."""
    if (folder / TABLE_RECORD).exists():
        return None
    return int(read_table(folder, "spread", {}, columns=["games"])["games"].sum())


def _games_so_far(folder: Path, cases: Sequence[Case], options: Mapping[str, Any]) -> SweepResult:
    defaults, axes = default_settings(cases), _axes(options)
    ranks = {name: {value: rank for rank, value in enumerate(values)} for name, values in axes.items()}
    logged, places = dict(Log(folder / GAMES).read(logged_game)), {}
    for key in logged:
        settings = defaults | dict(key)
        unset = {name: -1 for name in axes if settings.get(name) is None and parameter_of(name)}
        place = [unset.get(name, ranks[name].get(settings.get(name))) for name in axes]
        if None not in place:  # or it is a game of an earlier, wider sweep
            places[key] = place
    if not places:
        raise InputError(not_finished(folder))
    notify(f"These are the {count(len(places), 'game')} so far. {not_finished(folder)}")
    rows = {key: logged[key] for key in sorted(places, key=places.__getitem__)}
    return sweep_result(cases, options, rows, finished=False, folder=folder)


def _axes(options: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The values of each option, in the order in which they sort a sweep's games."""
    return {
        name: _listed(options[name])
        for name in sorted(options, key=lambda name: (name != CASE, not chooses_rule(name)))
    }


def _fixed(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if not isinstance(value, list)}


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _in_words(values: list[Any]) -> str:
    words = [shown(value) for value in values]
    return ",".join(words if len(words) <= VALUES_SHOWN else [*words[:2], "...", words[-1]])
