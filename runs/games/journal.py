"""The rounds of an unfinished game, a line each, from which it can go on.

A line holds the payoff curves that its round worked out, and its schedule if that took a MILP. A resumed game plays
again from round 1 with those at hand, so every strategy, a user's own too, cheaply regains its state and random stream.
"""

from functools import partial
from typing import Any

import numpy as np

from ...agents.game import Game
from ...agents.rounds import Round
from ...agents.stage import OPEN, PayoffCurve, Profile
from ...market.case import Case
from ...market.errors import notify
from ...market.schedule import Schedule
from ...market.stack import Floats
from ..folders.output import OutputFolder

LoggedRound = tuple[int, Profile, dict[Profile, PayoffCurve], Schedule | None]


def journal_entry(played: Round) -> dict[str, Any]:
    curves = [{"at": at} | vars(curve) | {"payoffs": curve.payoffs.tolist()} for at, curve in played.curves.items()]
    entry: dict[str, Any] = {"round": played.number, "choices": played.profile, "curves": curves}
    if (schedule := played.settlement.day.schedule).solved_by_milp:
        entry["schedule"] = {name: values.tolist() for name, values in vars(schedule).items()}
    return entry


def replay_journal(folder: OutputFolder, game: Game) -> None:
    """Bring a new game to the first round that is not logged. Of two lines for one round, the later prevails."""
    logged = {entry[0]: entry[1:] for entry in folder.stored(partial(_logged_round, game))}
    while game.running and (entry := logged.pop(game.rounds_played + 1, None)):
        if not game.replay(*entry):
            folder.keep(journal_entry(game.history[-1]))
            notify(
                f"Round {game.rounds_played} has other offers than before the interruption, so the game goes on afresh "
                "from there. A time limit can do that, and so can a strategy that does not draw from generator.rng."
            )
            return


def _logged_round(game: Game, entry: dict[str, Any]) -> LoggedRound:
    curves = {}
    for curve in entry["curves"]:
        at = tuple(curve["at"])
        payoffs = np.array(curve["payoffs"], float).reshape(len(game.stage.menus[at.index(OPEN)]))
        curves[at] = PayoffCurve(payoffs, float(curve["gap"]), int(curve["milp_clearings"]))
    schedule = _schedule(entry["schedule"], game.case) if "schedule" in entry else None
    return int(entry["round"]), tuple(entry["choices"]), curves, schedule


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
