"""The rounds of an unfinished game, a line each, from which it can go on.

A line holds the payoff curves that its round worked out, and its schedules that took a MILP. A resumed game plays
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

LoggedRound = tuple[int, Profile, dict[Profile, PayoffCurve], list[Schedule | None]]


def journal_entry(played: Round, in_sequence: bool = False) -> dict[str, Any]:
    curves = [{"at": at} | vars(curve) | {"payoffs": curve.payoffs.tolist()} for at, curve in played.curves.items()]
    entry: dict[str, Any] = {"round": played.number, "choices": played.profile, "curves": curves}
    days = [part.settlement.day for part in played.parts]
    if played.number == 1 or in_sequence:  # otherwise the truthful days are those of round 1
        days += [part.truthful for part in played.parts] if days[0] is not played.parts[0].truthful else []
    schedules = [day.schedule for day in days]
    if any(schedule.solved_by_milp for schedule in schedules):
        entry["schedules"] = [_plain(schedule) if schedule.solved_by_milp else None for schedule in schedules]
    return entry


def _plain(schedule: Schedule) -> dict[str, Any]:
    return {name: values.tolist() for name, values in vars(schedule).items() if values.size or name != "flow_mw"}


def replay_journal(folder: OutputFolder, game: Game) -> None:
    """Bring a new game to the first round that is not logged. Of two lines for one round, the later prevails."""
    logged = {entry[0]: entry[1:] for entry in folder.stored(partial(_logged_round, game))}
    while game.running and (entry := logged.pop(game.rounds_played + 1, None)):
        if not game.replay(*entry):
            folder.keep(journal_entry(game.history[-1], game.stage.outlook.is_sequence))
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
    number, outlook = int(entry["round"]), game.stage.outlook
    stored = [entry["schedule"]] if "schedule" in entry else entry.get("schedules", [])[: 2 * len(outlook)]
    periods = [outlook.periods(number, position % len(outlook)) for position in range(len(stored))]
    schedules = [one and _schedule(one, game.case, length) for one, length in zip(stored, periods, strict=True)]
    return number, tuple(entry["choices"]), curves, schedules


def _schedule(stored: dict[str, Any], case: Case, periods: int) -> Schedule:
    """Raise `ValueError` unless every array fits the case."""
    units = len(case.units)

    def amounts(name: str, *shape: int) -> Floats:
        return np.array(stored[name], float).reshape(shape)

    return Schedule(
        on=amounts("on", units, periods) > 0,
        output_mw=amounts("output_mw", units, periods),
        reserve_mw=amounts("reserve_mw", len(case.reserve_products), units, periods),
        charge_mw=amounts("charge_mw", units, periods),
        stored_mwh=amounts("stored_mwh", units, periods),
        unserved_mw=amounts("unserved_mw", len(case.demand_blocks), periods),
        flow_mw=amounts("flow_mw", len(case.lines), periods) if case.lines else np.empty(0),
        gap=amounts("gap"),
        solved_by_milp=np.array(True),
    )
