"""`sweep`: a game for every combination of some options' values."""

from collections.abc import Container
from contextlib import closing
from pathlib import Path
from typing import Unpack

from ...market.changes import with_changes
from ...market.errors import NoResultError, notify
from ..calls import CaseSource
from ..folders.output import OutputFolder
from ..games.play import build_game
from ..labels import count
from ..options.keywords import SweepKeywords
from ..options.signatures import showing_keywords
from ..progress import progress_bar
from ..sweeps.experiment import read_plan
from ..sweeps.folder import GAMES, SweepManifest, game_entry, logged_game, sweep_files, sweep_result
from ..sweeps.plan import Key, Plan
from ..sweeps.result import FAILED, Row, SweepResult
from ..sweeps.worker import Assignment, SweepWorker, failed_row, playing_order
from ..workers import Workers, open_workers


@showing_keywords()
def sweep(
    case: CaseSource,
    *,
    starts: int | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[SweepKeywords],
) -> SweepResult:
    """Play a game for every combination of the options' values, on all cores or on the Dask cluster at `scheduler`.

    `case` may be a TOML experiment. The options are those of `run`, each as one value, a sequence, or text such as
    `"3,5,8"` or `"0:20:1"`; one that belongs to a rule applies only to the games of that rule. `starts` adds so many
    seeded random openings to the truthful one. With `out`, each game is stored as it ends, and a later call plays only
    those that the folder lacks. A game that fails has a row that says why; only if all fail is that an error.
    """
    plan = read_plan(case, {**options, "starts": starts})
    for game in plan.samples():  # what `run` would refuse is refused before anything is played
        build_game(with_changes(plan.case, game.options.set), game.options)
    folder = OutputFolder(out, SweepManifest.of(plan), overwrite=overwrite)
    with open_workers(workers, scheduler) as pool, folder.writing():
        stored = {key: row for key, row in dict(folder.stored(logged_game)).items() if row["ended"] != FAILED}
        rows = stored | _play(plan, stored, pool, folder, progress)
        asked = {game.key: rows[game.key] for game in plan.games}
        result = sweep_result(plan.case, folder.manifest.options, asked, games_played=len(rows) - len(stored))
        all_failed = len(result.failed) == len(asked)
        if not (all_failed and folder.replaces):
            result = folder.finish(result, sweep_files)
    if left_out := len(rows) - len(asked):
        notify(f"sweep.csv now leaves out {count(left_out, 'game')} of an earlier sweep, which {GAMES} keeps.")
    for error in result.failed["error"].head(1):
        if all_failed:
            raise NoResultError(f"Every game failed. The first error: {error}")
        notify(f"{len(result.failed):,} of {len(asked):,} games failed; their rows say why. The first error: {error}")
    return result


def _play(plan: Plan, stored: Container[Key], pool: Workers, folder: OutputFolder, progress: bool) -> dict[Key, Row]:
    missing = sorted((game for game in plan.games if game.key not in stored), key=playing_order)
    rows, total = {}, len(plan.games)
    with (
        progress_bar("games", total, done=total - len(missing), shown=progress, may_end_early=False) as advance,
        closing(pool.outcomes(SweepWorker(plan.case), map(Assignment.of, missing))) as outcomes,
    ):
        for outcome in outcomes:
            key = missing[outcome.position].key
            rows[key] = outcome.result() if outcome.error is None else failed_row(outcome.error)
            folder.keep(game_entry(key, rows[key]), proves_sound=outcome.error is None)
            advance()
    return rows
