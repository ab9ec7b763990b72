"""`reproduce`: the Greek study's games, computed anew, beside its published figures."""

import json
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import resources
from pathlib import Path

from ...market.case import Case
from ...market.formats import load_case
from ...market.offers import Offers
from ...mechanisms.auction import Auction
from ...mechanisms.recovery.cost import CostRecovery
from ...mechanisms.settlement import settle
from ..folders.files import note_written, write_result
from ..folders.manifest import MANIFEST, Manifest
from ..folders.output import OutputFolder, slug, write_manifest
from ..folders.results import PLOTS, result_files, write_results
from ..games.folder import run_files
from ..games.play import build_game
from ..games.reproduction import Reproduction
from ..games.result import RunResult
from ..games.summing_up import result_of
from ..options.auction import build_auction
from ..options.game import GameOptions
from ..options.rules import build_rule
from ..progress import progress_bar
from ..workers import available_cores


def reproduce(*, out: str | Path | None = None, overwrite: bool = False, progress: bool = False) -> Reproduction:
    """Play the study's nine games to its round limits. With `out`, store a run folder and a plot for each."""
    published = json.loads((resources.files("bidgame.runs") / "published.json").read_bytes())
    case = load_case("greece")
    folder = OutputFolder(out, Manifest("reproduce", case, {}), overwrite=overwrite)
    with folder.writing():
        auction = build_auction(case, GameOptions())
        reference = settle(auction, CostRecovery(), auction.hold(Offers.truthful(case))).figures
        games = _play_all(case, auction, [GameOptions.from_stored(game) for game in published["games"]], progress)
        result = Reproduction(reference=reference, games=games, published=published)
        if folder.path:
            files = result_files(result.summary, {"comparison": result.comparison})
            folder.confirm()
            result = folder.finish(replace(result, games=_save_games(folder.path, games, progress)), lambda _: files)
        return result


def _play_all(case: Case, auction: Auction, games: Sequence[GameOptions], progress: bool) -> tuple[RunResult, ...]:
    """Play on threads, since the fast engine releases the GIL."""
    results: dict[int, RunResult] = {}
    stopped = threading.Event()

    def play(positions: list[int]) -> None:
        for position in positions:
            game = build_game(case, games[position], auction)
            while game.running:
                if stopped.is_set():
                    return
                game.step()
                advance()
            results[position] = result_of(game, case, games[position])

    total = sum(options.rounds for options in games)
    with progress_bar("rounds", total, shown=progress) as advance, ThreadPoolExecutor(available_cores()) as pool:
        try:
            list(pool.map(play, _tasks(games)))
        finally:
            stopped.set()
    return tuple(results[position] for position in range(len(games)))


def _tasks(games: Sequence[GameOptions]) -> list[list[int]]:
    """Group the games' positions by thread.

    Bidders who ignore recovery make the same offers as in the first game, which has none. Their games therefore
    follow it on one thread, and reuse its curves.
    """
    followers = [i for i, game in enumerate(games) if not getattr(build_rule(game, "recovery"), "anticipated", True)]
    return [[0, *followers], *([i] for i in range(1, len(games)) if i not in followers)]


def _save_games(folder: Path, played: Sequence[RunResult], progress: bool) -> tuple[RunResult, ...]:
    from ..plots.style import render
    from ..plots.trajectories import trajectories

    games = []
    with progress_bar("games saved", len(played), shown=progress) as advance:
        for game in played:
            name = slug(*(f"{value:g}" if isinstance(value, float) else value for value in game.mechanism.values()))
            note_written(folder, f"{name}/{MANIFEST}")
            note_written(folder, name)
            write_manifest(folder / name, Manifest("run", game.case, game.options))
            write_results(folder / name, run_files(game))
            write_result(folder / name, f"{PLOTS}trajectories.png", render(trajectories(game), "png"))
            games.append(replace(game, folder=folder / name))
            advance()
    return tuple(games)
