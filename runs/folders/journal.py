"""The rounds of an unfinished game, a line each, from which it can go on.

A line holds the payoff curves that its round worked out. A resumed game plays again from round 1 with those at hand, so
every strategy, a user's own too, regains its state and its random stream at little cost.
"""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...agents.game import BiddingGame
from ...agents.rounds import Round
from ...agents.stage import OPEN, PayoffCurve, Profile
from ...market.errors import BidgameWarning
from .files import naming, write_result

JOURNAL = "journal.jsonl"


def start_journal(folder: Path, game: BiddingGame) -> None:
    write_result(folder, JOURNAL, "".join(_line(played) for played in game.history))


def append_round(folder: Path, played: Round) -> None:
    with naming(folder / JOURNAL), (folder / JOURNAL).open("a", encoding="utf-8") as journal:
        journal.write(_line(played))


def replay_journal(folder: Path, game: BiddingGame) -> None:
    """Bring a new game to the last whole line."""
    for profile, curves in _entries(folder / JOURNAL, game) if (folder / JOURNAL).exists() else ():
        game.logged = curves
        game.step()
        if game.history[-1].profile != profile:
            message = (
                f"Round {game.rounds_played} has other offers than before the interruption, so the game goes on afresh "
                "from there. A time limit can do that, and so can a strategy that does not draw from generator.rng."
            )
            warnings.warn(message, BidgameWarning, stacklevel=1)
            return


def _line(played: Round) -> str:
    curves = [{"at": at} | vars(curve) | {"payoffs": curve.payoffs.tolist()} for at, curve in played.curves.items()]
    return json.dumps({"round": played.number, "choices": played.profile, "curves": curves}) + "\n"


def _entries(path: Path, game: BiddingGame) -> Iterator[tuple[Profile, dict[Profile, PayoffCurve]]]:
    with path.open("rb") as lines:
        for number, line in enumerate(lines, 1):
            try:
                entry = json.loads(line)
                profile = tuple(entry["choices"])
                curves = {
                    tuple(c["at"]): PayoffCurve(
                        np.array(c["payoffs"], float), float(c["gap"]), int(c["milp_clearings"])
                    )
                    for c in entry["curves"]
                }
                sizes = [(c.payoffs.shape, len(game.stage.menus[at.index(OPEN)])) for at, c in curves.items()]
                if entry["round"] != number or any(shape != (size,) for shape, size in sizes):
                    return
            except (ValueError, LookupError, TypeError):
                return
            yield profile, curves
