"""The rounds of an unfinished game, a line each, from which it can go on.

A line holds the payoff curves that its round worked out, and its schedule if that took a MILP. A resumed game plays
again from round 1 with those at hand, so every strategy, a user's own too, cheaply regains its state and random stream.
"""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...agents.game import BiddingGame
from ...agents.rounds import Round
from ...agents.stage import OPEN, PayoffCurve, Profile
from ...market.case import Case
from ...market.errors import BidgameWarning
from ...market.schedule import Schedule
from ...market.stack import Floats
from ..folders.files import naming, write_result

JOURNAL = "journal.jsonl"


def start_journal(folder: Path, game: BiddingGame) -> None:
    write_result(folder, JOURNAL, "".join(_line(played) for played in game.history))


def append_round(folder: Path, played: Round) -> None:
    with naming(folder / JOURNAL), (folder / JOURNAL).open("a", encoding="utf-8") as journal:
        journal.write(_line(played))


def replay_journal(folder: Path, game: BiddingGame) -> None:
    """Bring a new game to the last whole line."""
    for profile, curves, schedule in _entries(folder / JOURNAL, game) if (folder / JOURNAL).exists() else ():
        game.logged = curves
        if schedule is not None:
            game.auction.recall(game.stage.offers(profile), schedule)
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
    entry: dict[str, Any] = {"round": played.number, "choices": played.profile, "curves": curves}
    if (schedule := played.settlement.day.schedule).solved_by_milp:
        entry["schedule"] = {name: values.tolist() for name, values in vars(schedule).items()}
    return json.dumps(entry) + "\n"


def _entries(path: Path, game: BiddingGame) -> Iterator[tuple[Profile, dict[Profile, PayoffCurve], Schedule | None]]:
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
                schedule = _schedule(entry["schedule"], game.case) if "schedule" in entry else None
            except (ValueError, LookupError, TypeError):
                return
            yield profile, curves, schedule


def _schedule(stored: dict[str, Any], case: Case) -> Schedule:
    """Raise `ValueError` unless every array fits the case."""
    units, periods = len(case.units), case.periods

    def amounts(name: str, *shape: int) -> Floats:
        return np.array(stored[name], float).reshape(shape)

    return Schedule(
        on=amounts("on", units, periods) > 0,
        output_mw=amounts("output_mw", units, periods),
        reserve_mw=amounts("reserve_mw", len(case.reserve_products), units, periods),
        charge_mw=amounts("charge_mw", units, periods),
        stored_mwh=amounts("stored_mwh", units, periods),
        unserved_mw=amounts("unserved_mw", len(case.demand_blocks), periods),
        gap=amounts("gap"),
        solved_by_milp=np.array(True),
    )
