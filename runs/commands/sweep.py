"""`sweep`: a game for every combination of some options' values."""

from collections.abc import Container
from contextlib import closing
from pathlib import Path
from typing import Unpack

from ...market.changes import with_changes
from ...market.errors import NoResultError, notify
from ..folders.output import OutputFolder
from ..games.play import build_game
from ..labels import count
from ..options.keywords import SweepKeywords
from ..options.signatures import showing_keywords
from ..progress import progress_bar
from ..sweeps.answer import failure_in_words
from ..sweeps.baseline import GivenBaseline
from ..sweeps.columns import FAILED, Row
from ..sweeps.experiment import CaseSources, read_plan
from ..sweeps.folder import GAMES, SweepManifest, game_entry, logged_game, sweep_files, sweep_result
from ..sweeps.plan import Key, Plan
from ..sweeps.result import SweepResult
from ..sweeps.worker import Assignment, SweepWorker, failed_row, playing_order
from ..workers import Workers, open_workers


@showing_keywords()
def sweep(
    case: CaseSources,
    *,
    starts: int | None = None,
    baseline: GivenBaseline = None,
    rank_by: str | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[SweepKeywords],
) -> SweepResult:
    """Play a game for every combination of the options' values, on all cores or on the Dask cluster at `scheduler`.

    `case` may be a list or a TOML experiment. The options are those of `run`, each as one value, a sequence, or text
    such as `"3,5,8"` or `"0:20:1"`; a rule's parameter applies only to the games of that rule. `starts` is the number
    of seeded random openings to play besides the truthful one.

    With `out`, each game is stored as it ends, and a later call plays only those that the folder lacks. A game that
    fails has a row that says why. The call raises an error only if every game fails.

    Designs are ranked by the figure `rank_by`, which is the consumer payment if unset. Gains are measured against the
    truthful market, or against a `baseline` such as `"recovery=bid"`, which is played even if the sweep lacks it.
    """
    plan = read_plan(case, {**options, "starts": starts, "baseline": baseline, "rank_by": rank_by})
    for game in plan.samples():  # what `run` would refuse is refused before anything is played
        build_game(with_changes(plan.cases[game.case], game.options.set), game.options)
    folder = OutputFolder(out, SweepManifest.of(plan), overwrite=overwrite)
    with open_workers(workers, scheduler) as pool, folder.writing():
        stored = {key: row for key, row in dict(folder.stored(logged_game)).items() if row["ended"] != FAILED}
        rows = stored | _play(plan, stored, pool, folder, progress)
        asked = {game.key: rows[game.key] for game in plan.games}
        more = {"baseline": plan.baseline, "rank_by": plan.rank_by, "games_played": len(rows) - len(stored)}
        result = sweep_result(list(plan.cases.values()), folder.manifest.options, asked, **more)
        all_failed = len(result.failed) == len(asked)
        if not (all_failed and folder.replaces):
            result = folder.finish(result, sweep_files)
    if left_out := len(rows) - len(asked):
        notify(f"sweep.csv now leaves out {count(left_out, 'game')} of an earlier sweep, which {GAMES} keeps.")
    for _, row in result.failed.head(1).iterrows():
        first = f"The first is {failure_in_words(result, row)}"
        if all_failed:
            raise NoResultError(f"Every game failed. {first}")
        notify(f"{len(result.failed):,} of {len(asked):,} games failed; their rows say why. {first}")
    return result


def _play(plan: Plan, stored: Container[Key], pool: Workers, folder: OutputFolder, progress: bool) -> dict[Key, Row]:
    missing = sorted((game for game in plan.games if game.key not in stored), key=playing_order)
    rows, total = {}, len(plan.games)
    with (
        progress_bar("games", total, done=total - len(missing), shown=progress, may_end_early=False) as advance,
        closing(pool.outcomes(SweepWorker(plan.cases), map(Assignment.of, missing))) as outcomes,
    ):
        for outcome in outcomes:
            key = missing[outcome.position].key
            rows[key] = outcome.result() if outcome.error is None else failed_row(outcome.error)
            folder.keep(game_entry(key, rows[key]), proves_sound=outcome.error is None)
            advance()
    return rows
