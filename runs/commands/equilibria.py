"""`equilibria`: where best responses lead from many openings, and every pure equilibrium of a small game."""

from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import Unpack

from ...agents.normal_form import NormalForm, count_profiles, tabulate
from ...agents.stage import StageGame
from ...mechanisms.pricing.fixed import FixedPricing
from ..calls import CaseSource, read_call, refuse_without_players
from ..equilibria.openings import Opening, OpeningWorker
from ..equilibria.outcomes import summed_up
from ..equilibria.result import TABLES, EquilibriaResult
from ..folders.output import OutputFolder
from ..folders.results import Files, result_files
from ..games.folder import run_manifest
from ..games.play import build_conduct
from ..games.truthful import truthful_market
from ..options.auction import build_outlook
from ..options.game import SEARCH_OPTIONS
from ..options.keywords import SearchKeywords
from ..options.parsing import parse_count
from ..options.rules import build_rule
from ..options.signatures import showing_keywords
from ..progress import Progress, progress_bar
from ..workers.late import open_workers_if_needed, parallel_map

MAX_PROFILES, MAX_PROFILES_BY_SOLVER = 50_000, 2_000  # by default
MAX_PROFILES_IN_MEMORY = 10_000_000
MOST_STARTS = 100_000


@showing_keywords()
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
    **options: Unpack[SearchKeywords],
) -> EquilibriaResult:
    """Play best responses from truthful offers and from `starts` seeded random ones, and list where they end.

    A game of at most `max_profiles` profiles of offers is also enumerated, which finds all its pure equilibria and
    gives its payoff table for Gambit. The options are those of `run`, except those that choose strategies.
    """
    case, chosen = read_call(case, options, SEARCH_OPTIONS)
    starts = parse_count("starts", starts, most=MOST_STARTS)
    outlook = build_outlook(case, chosen)
    auction = outlook.first
    if max_profiles is None:
        needs_no_solver = not auction.market.choice.needs_solver and isinstance(auction.pricing, FixedPricing)
        max_profiles = (MAX_PROFILES if needs_no_solver else MAX_PROFILES_BY_SOLVER) // len(outlook)
    max_profiles = parse_count("max_profiles", max_profiles, most=MAX_PROFILES_IN_MEMORY)
    refuse_without_players(case)
    conduct = build_conduct(auction.case, chosen)
    worker = OpeningWorker(outlook, build_rule(chosen, "recovery"), conduct, chosen.rounds, chosen.seed)
    manifest = run_manifest(case, chosen)
    counts = {"starts": starts, "max_profiles": max_profiles}
    recorded = {name: manifest.options[name] for name in SEARCH_OPTIONS} | counts
    manifest = replace(manifest, kind="equilibria", options=recorded, extendable=tuple(counts))
    folder = OutputFolder(out, manifest, overwrite=overwrite)
    with open_workers_if_needed(workers, scheduler) as pool, folder.writing():
        played = {start.start: start for start in folder.stored(Opening.from_log) if start.start <= starts}
        display = Progress("openings", starts + 1, shown=progress, may_end_early=False)
        with display.showing(done=len(played)) as advance:
            first = worker.game(0, parallel_map(pool, display.within_step))
            first.step()  # an infeasible case or a faulty rule fails here, and not once in every worker
            missing = [number for number in range(starts + 1) if number not in played]
            with closing(pool.outcomes(worker, missing)) as outcomes:
                for outcome in outcomes:
                    played[outcome.task] = outcome.result()
                    folder.keep(asdict(outcome.result()))
                    advance()
        table = _tabulate(first.stage, progress) if count_profiles(first.stage) <= max_profiles else None
        in_order = [played[number] for number in range(starts + 1)]
        result = summed_up(case, recorded, first.stage, in_order, table)
        return folder.finish(replace(result, truthful_market=truthful_market(first)), _files)


def _tabulate(stage: StageGame, progress: bool) -> NormalForm:
    with progress_bar("profiles", count_profiles(stage), shown=progress, may_end_early=False) as advance:
        return tabulate(stage, advance)


def _files(result: EquilibriaResult) -> Files:
    tables = {name: getattr(result, name) for name in TABLES}
    return result_files(result.summary, tables, None if result.nfg is None else {"game.nfg": result.nfg})
