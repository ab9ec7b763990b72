"""`sweep`: a game for every combination of some options' values."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...market.errors import BidgameWarning, NoResultError
from ..calls import CaseSource
from ..folders.files import remove_written
from ..folders.output import OutputFolder, write_manifest
from ..games.play import build_game
from ..labels import count
from ..progress import progress_bar
from ..sweeps.design import Design, Key
from ..sweeps.experiment import read_design
from ..sweeps.folder import TABLE, fixed_options, save_sweep
from ..sweeps.result import FAILED, SweepResult
from ..sweeps.store import GAMES, SweepManifest, append_game, read_games
from ..sweeps.tables import games_table, units_table
from ..sweeps.worker import Assignment, Player, Row, failed_row, playing_order
from ..workers import Workers, open_workers


def sweep(
    case: CaseSource,
    *,
    starts: int | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Any,
) -> SweepResult:
    """Play a game for every combination of the options' values, on all cores or on the Dask cluster at `scheduler`.

    `case` may be a TOML experiment. The options are those of `run`, each as one value, a sequence, or text such as
    `"3,5,8"` or `"0:20:1"`; one that belongs to a rule applies only to the games of that rule. `starts` adds so many
    seeded random openings to the truthful one. With `out`, each game is stored as it ends, and a later call plays only
    those that the folder lacks. A game that fails has a row that says why; only if all fail is that an error.
    """
    design = read_design(case, options | {"starts": starts})
    for game in design.samples():  # what `run` would refuse is refused before anything is played
        build_game(design.case, game.options)
    folder = None if out is None else OutputFolder(out, SweepManifest.of(design), overwrite=overwrite)
    with open_workers(workers, scheduler) as pool:
        result = _play(design, {}, pool, progress) if folder is None else _sweep_in(folder, design, pool, progress)
    _report_failures(result)
    return result


def _sweep_in(folder: OutputFolder, design: Design, pool: Workers, progress: bool) -> SweepResult:
    with folder.writing() as path:
        if folder.overwrite and (path / TABLE).exists():  # an unfinished sweep goes on, as the same command should
            remove_written(path)
            write_manifest(path, folder.manifest)
        stored = {key: row for key, row in read_games(path).items() if row["ended"] != FAILED}
        try:
            result = _play(design, stored, pool, progress, lambda key, row: append_game(path, key, row))
            save_sweep(path, result)
        except (KeyboardInterrupt, OSError, NoResultError) as error:
            error.add_note(f"The games so far are kept. To go on, repeat the command with --out {path}")
            raise
    if left_out := len(stored.keys() - {game.key for game in design.games}):
        _warn(f"{TABLE} now leaves out {count(left_out, 'game')} of an earlier sweep, which {path / GAMES} keeps.")
    return replace(result, folder=path)


def _play(
    design: Design,
    stored: Mapping[Key, Row],
    pool: Workers,
    progress: bool,
    after_game: Callable[[Key, Row], None] = lambda *_: None,
) -> SweepResult:
    rows, total = dict(stored), len(design.games)
    missing = sorted((game for game in design.games if game.key not in rows), key=playing_order)
    with (
        progress_bar("games", total, done=total - len(missing), shown=progress, may_end_early=False) as advance,
        closing(pool.outcomes(Player(design.case), map(Assignment.of, missing))) as outcomes,
    ):
        for outcome in outcomes:
            key = missing[outcome.position].key
            rows[key] = outcome.result() if outcome.error is None else failed_row(outcome.error)
            after_game(key, rows[key])
            advance()
    return SweepResult(
        table=games_table(design, rows),
        by_unit=units_table(design, rows),
        options=fixed_options(SweepManifest.of(design).options),
        case=design.case,
        games_played=len(missing),
    )


def _report_failures(result: SweepResult) -> None:
    if result.failed.empty:
        return
    first = f"The first error: {result.failed['error'].iloc[0]}"
    if len(result.failed) == len(result.table):
        raise NoResultError(f"Every game failed. {first}")
    _warn(f"{len(result.failed):,} of {len(result.table):,} games failed; their rows say why. {first}")


def _warn(message: str) -> None:
    warnings.warn(message, BidgameWarning, stacklevel=4)
