"""`equilibria`: where best responses lead from many starts, and every pure equilibrium of a small game."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...agents.normal_form import NormalForm, count_profiles, tabulate
from ...agents.stage import StageGame
from ...market.errors import InputError, NoResultError
from ...mechanisms.pricing.fixed import FixedPricing
from ..calls import CaseSource, read_call
from ..equilibria.outcomes import summed_up
from ..equilibria.result import EquilibriaResult
from ..equilibria.starts import STARTS, Search, Start, append_start, read_starts
from ..folders.documents import to_json
from ..folders.files import note_written, to_csv, write_result
from ..folders.manifest import FORMAT_VERSION
from ..folders.output import OutputFolder
from ..games.folder import SUMMARY, run_manifest
from ..games.play import build_conduct
from ..options.auction import build_auction
from ..options.game import SEARCH_OPTIONS
from ..options.parsing import parse_count
from ..options.rules import build_rule
from ..progress import progress_bar
from ..workers import Workers
from ..workers.late import open_workers_if_needed, spread_over

MAX_PROFILES, MAX_PROFILES_BY_SOLVER = 50_000, 2_000  # by default
MAX_PROFILES_IN_MEMORY = 10_000_000


def equilibria(
    case: CaseSource,
    *,
    starts: int = 20,
    max_profiles: int | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Any,
) -> EquilibriaResult:
    """Play best responses from truthful offers and from `starts` seeded random ones, and list where they end.

    A game of at most `max_profiles` profiles of offers is also enumerated, which finds all its pure equilibria and
    gives its payoff table for Gambit. The options are those of `run`, except those that choose strategies.
    """
    market, chosen = read_call(case, options, SEARCH_OPTIONS)
    auction = build_auction(market, chosen)
    starts = parse_count("starts", starts)
    if max_profiles is None:
        needs_no_solver = auction.market.choice.name == "fast" and isinstance(auction.pricing, FixedPricing)
        max_profiles = MAX_PROFILES if needs_no_solver else MAX_PROFILES_BY_SOLVER
    if (max_profiles := parse_count("max_profiles", max_profiles)) > MAX_PROFILES_IN_MEMORY:
        raise InputError(f"--max-profiles can be at most {MAX_PROFILES_IN_MEMORY:,}, not {max_profiles:,}.")
    if not any(unit.strategic for unit in market.units):
        raise InputError(f"{market.name} has no strategic unit, so there is no game. Name some with --strategic.")
    conduct = build_conduct(auction.case, chosen)
    search = Search(auction, build_rule(chosen, "recovery"), conduct, chosen.rounds, chosen.seed)
    manifest = run_manifest(market, chosen)
    counts = {"starts": starts, "max_profiles": max_profiles}
    recorded = {name: manifest.options[name] for name in SEARCH_OPTIONS} | counts
    manifest = replace(manifest, kind="equilibria", options=recorded, extendable=tuple(counts))
    folder = None if out is None else OutputFolder(out, manifest, overwrite=overwrite)

    with open_workers_if_needed(workers, scheduler) as pool:
        first = search.game(0, spread_over(pool))
        first.step()  # an infeasible case or a faulty rule fails here, before old results are given up

        def find(stored: Mapping[int, Start], after_start: Callable[[Start], None]) -> EquilibriaResult:
            played = _play(search, range(starts + 1), stored, after_start, pool, progress)
            table = _tabulate(first.stage, progress) if count_profiles(first.stage) <= max_profiles else None
            return summed_up(market, dict(manifest.options), first.stage, played, table)

        return find({}, lambda _: None) if folder is None else _find_in(folder, find)


def _play(
    search: Search,
    numbers: range,
    stored: Mapping[int, Start],
    after_start: Callable[[Start], None],
    pool: Workers,
    progress: bool,
) -> list[Start]:
    played, missing = dict(stored), [number for number in numbers if number not in stored]
    done = len(numbers) - len(missing)
    with (
        progress_bar("starts", len(numbers), done=done, shown=progress, may_end_early=False) as advance,
        closing(pool.outcomes(search, missing)) as outcomes,
    ):
        for outcome in outcomes:
            played[outcome.task] = outcome.result()
            after_start(played[outcome.task])
            advance()
    return [played[number] for number in numbers]


def _tabulate(stage: StageGame, progress: bool) -> NormalForm:
    with progress_bar("profiles", count_profiles(stage), shown=progress, may_end_early=False) as advance:
        return tabulate(stage, advance)


def _find_in(folder: OutputFolder, find: Callable[..., EquilibriaResult]) -> EquilibriaResult:
    with folder.writing() as path:
        if folder.overwrite and (path / SUMMARY).exists():  # an unfinished search goes on, as the same command should
            for name in (SUMMARY, STARTS):
                (path / name).unlink(missing_ok=True)
        note_written(path, STARTS)
        try:
            result = find(read_starts(path), lambda start: append_start(path, start))
            for name in ("outcomes", "offers", "starts"):
                write_result(path, f"{name}.csv", to_csv(getattr(result, name)))
            if result.nfg is not None:
                write_result(path, "game.nfg", result.nfg)
            summary = {key: value for key, value in result.summary.items() if key != "folder"}
            write_result(path, SUMMARY, to_json(summary | {"format_version": FORMAT_VERSION}))
        except (KeyboardInterrupt, OSError, NoResultError) as error:
            error.add_note(f"The starts so far are kept. To go on, repeat the command with --out {path}")
            raise
    return replace(result, folder=path)
