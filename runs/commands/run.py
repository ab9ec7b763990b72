"""`run`: one game."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...agents.game import BiddingGame
from ...agents.rounds import Round
from ...market.errors import NoResultError
from ..calls import CaseSource, read_call
from ..folders.output import OutputFolder
from ..games.folder import SUMMARY, load_run, run_manifest, save_run
from ..games.journal import JOURNAL, append_round, replay_journal, start_journal
from ..games.play import build_game, result_of
from ..games.result import RunResult
from ..options.auction import build_auction
from ..options.game import GAME_OPTIONS, GameOptions
from ..progress import progress_bar
from ..workers.late import open_workers_if_needed, spread_over


def run(
    case: CaseSource,
    *,
    out: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Any,
) -> RunResult:
    """Play the bidding game until its offers repeat, or the round limit is reached.

    The options are the command's flags, as in `run("greece", recovery="regulated", epsilon=10)`; `recovery`, `pricing`
    and `strategy` also take objects. With `out`, each round is stored as it is played, and the same call goes on from
    there. `workers` or a Dask `scheduler` share the players' profit curves; the results are the same without them.
    """
    market, chosen = read_call(case, options, GAME_OPTIONS)
    auction = build_auction(market, chosen)
    with open_workers_if_needed(workers, scheduler, may_pay=auction.market.choice.name != "fast") as pool:
        game = build_game(market, chosen, auction, spread_over(pool))
        if out is None:
            _play_on(game, progress)
            return result_of(game, market, chosen)
        return _run_in(OutputFolder(out, run_manifest(market, chosen), overwrite=overwrite), game, chosen, progress)


def _run_in(folder: OutputFolder, game: BiddingGame, options: GameOptions, progress: bool) -> RunResult:
    if folder.resumes and (folder.path / SUMMARY).exists() and not folder.overwrite:
        return load_run(folder.path)
    # An infeasible case fails in round 1 and a faulty rule by round 2, which is before the folder is touched.
    if not folder.resumes:
        _play_on(game, progress, until=2)
    with folder.writing() as path:
        if not folder.resumes:
            (path / SUMMARY).unlink(missing_ok=True)
        elif not game.history:
            replay_journal(path, game)
        try:
            start_journal(path, game)
            _play_on(game, progress, lambda played: append_round(path, played))
            result = result_of(game, folder.manifest.case, options)
            save_run(path, result)
        except (KeyboardInterrupt, OSError, NoResultError) as error:
            error.add_note(f"The rounds so far are kept. To go on, repeat the command with --out {path}")
            raise
        (path / JOURNAL).unlink()
    return replace(result, folder=path)


def _play_on(
    game: BiddingGame, progress: bool, after_round: Callable[[Round], None] = lambda _: None, until: float = math.inf
) -> None:
    with progress_bar("rounds", game.round_limit, done=game.rounds_played, shown=progress) as advance:
        while game.running and game.rounds_played < until:
            before = game.rounds_played
            game.step()
            for played in game.history[before:]:
                after_round(played)
                advance()
