"""`reproduce`: the Greek study's games, computed anew, beside its published figures."""

import json
import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import resources
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.case import Case
from ...market.formats import load_case
from ...market.offers import Offers
from ...mechanisms.auction import Auction
from ...mechanisms.recovery.cost import CostRecovery
from ...mechanisms.settlement import STUDY_FIGURES, Figures, settle
from ..folders.documents import plain, to_json
from ..folders.files import note_written, to_csv, write_result
from ..folders.manifest import FORMAT_VERSION, MANIFEST, Manifest
from ..folders.output import OutputFolder, slug, write_manifest
from ..games.folder import SUMMARY, save_run
from ..games.play import build_game, result_of
from ..games.result import RunResult
from ..labels import mechanism_label
from ..options.auction import build_auction
from ..options.game import GameOptions
from ..options.rules import build_rule
from ..progress import progress_bar
from ..workers import available_cores


@dataclass(frozen=True, eq=False, kw_only=True)
class Reproduction:
    reference: Figures  # truthful offers under cost recovery
    games: tuple[RunResult, ...]
    published: dict[str, Any]  # the study's `reference` and `games`, in the same order
    folder: Path | None = None

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame reproduce`."""
        pairs = zip(self.games, self.published["games"], strict=True)
        document = {
            "source": self.published["source"],
            "reference": vars(self.reference) | {"published": self.published["reference"]},
            "games": [game.summary | {"published": published} for game, published in pairs],
            "folder": self.folder,
        }
        return plain(document)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """A row a game, after the reference row: each figure, and then the published one."""
        rows = [_row("truthful", self.reference, None, self.published["reference"])]
        for game, published in zip(self.games, self.published["games"], strict=True):
            period = game.cycle.period if game.cycle else None
            rows.append(_row(mechanism_label(game.mechanism), game, period, published))
        return pd.DataFrame(rows).astype({"cycle_period": "Int64", "published_cycle_period": "Int64"})


def reproduce(*, out: str | Path | None = None, overwrite: bool = False, progress: bool = False) -> Reproduction:
    """Play the study's nine games to its round limits. With `out`, store a run folder and a plot for each."""
    published = json.loads((resources.files("bidgame.runs") / "published.json").read_bytes())
    case = load_case("greece")
    folder = None if out is None else OutputFolder(out, Manifest("reproduce", case, {}), overwrite=overwrite)
    auction = build_auction(case, GameOptions())
    reference = settle(auction, CostRecovery(), auction.hold(Offers.truthful(case))).figures
    games = _play_all(case, auction, [GameOptions.from_stored(game) for game in published["games"]], progress)
    result = Reproduction(reference=reference, games=games, published=published)
    if folder is None:
        return result
    with folder.writing() as path:
        return _save(path, result, progress)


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
    """A game whose bidders ignore recovery retraces the first, which has none: played after it, it finds its curves."""
    followers = [i for i, game in enumerate(games) if not getattr(build_rule(game, "recovery"), "anticipated", True)]
    return [[0, *followers], *([i] for i in range(1, len(games)) if i not in followers)]


def _row(label: str, figures: Figures, period: int | None, published: Mapping[str, Any]) -> dict[str, Any]:
    row: dict[str, Any] = {"game": label}
    for name, value in ({name: getattr(figures, name) for name in STUDY_FIGURES} | {"cycle_period": period}).items():
        row |= {name: value, f"published_{name}": published.get(name)}
    return row


def _save(folder: Path, result: Reproduction, progress: bool) -> Reproduction:
    from ..plots.style import render
    from ..plots.trajectories import trajectories

    games = []
    with progress_bar("games saved", len(result.games), shown=progress) as advance:
        for game in result.games:
            name = slug(*(f"{value:g}" if isinstance(value, float) else value for value in game.mechanism.values()))
            note_written(folder, f"{name}/{MANIFEST}")
            note_written(folder, name)
            write_manifest(folder / name, Manifest("run", game.case, game.options))
            save_run(folder / name, game)
            write_result(folder / name, "plots/trajectories.png", render(trajectories(game), "png"))
            games.append(replace(game, folder=folder / name))
            advance()
    write_result(folder, "comparison.csv", to_csv(result.comparison))
    write_result(folder, SUMMARY, to_json(result.summary | {"format_version": FORMAT_VERSION}))
    return replace(result, games=tuple(games), folder=folder)
