"""`run`: one game."""

from pathlib import Path
from typing import Unpack

from ..calls import CaseSource, read_call
from ..folders.output import OutputFolder
from ..games.folder import load_run, run_files, run_manifest
from ..games.journal import journal_entry, replay_journal
from ..games.play import build_game
from ..games.result import RunResult
from ..games.summing_up import result_of
from ..options.auction import build_outlook
from ..options.game import GAME_OPTIONS
from ..options.keywords import GameKeywords
from ..options.signatures import showing_keywords
from ..progress import Progress
from ..workers.late import open_workers_if_needed, parallel_map


@showing_keywords()
def run(
    case: CaseSource,
    *,
    out: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[GameKeywords],
) -> RunResult:
    """Play the bidding game until its offers repeat, or the round limit is reached.

    The options are the command's flags, as in `run("greece", recovery="regulated", epsilon=10)`; `recovery`, `pricing`
    and `strategy` also take objects. With `out`, each round is stored as it is played, so an interrupted game resumes
    when the call is repeated. `workers` or a Dask `scheduler` compute the players' profit curves in parallel, which
    changes no result.
    """
    case, chosen = read_call(case, options, GAME_OPTIONS)
    outlook, display = build_outlook(case, chosen), Progress("rounds", chosen.rounds, shown=progress)
    may_pay = outlook.first.market.choice.needs_solver or (len(outlook) > 1 and not chosen.sequence)
    with open_workers_if_needed(workers, scheduler, may_pay=may_pay) as pool:
        game = build_game(case, chosen, outlook, parallel_map(pool, display.within_step))
        folder = OutputFolder(out, run_manifest(case, chosen), overwrite=overwrite)
        if folder.finished:
            return load_run(folder.finished)
        with folder.writing():
            replay_journal(folder, game)
            with display.showing(done=game.rounds_played) as advance:
                while game.running:
                    before = game.rounds_played
                    game.step()
                    for played in game.history[before:]:
                        # Round 1 does not prove the call sound, since a faulty strategy fails only in round 2.
                        folder.keep(journal_entry(played, chosen.sequence), proves_sound=played.number > 1)
                        advance()
            return folder.finish(result_of(game, case, chosen), run_files)
