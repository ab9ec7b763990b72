"""From a played game to its result."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from ...agents.game import Game
from ...agents.intervals import BATCHES, confidence_interval
from ...agents.market_power import hhi, lerner_index, market_power
from ...agents.players import Player
from ...agents.rounds import Round
from ...market.case import Case
from ...market.stack import Flags, Floats
from ...market.tolerances import MONEY_TOLERANCE
from ...mechanisms.accounts import Accounts
from ...mechanisms.auction import Day
from ...mechanisms.outlook import Part
from ...mechanisms.pricing.base import pays_by_ticket
from ...mechanisms.recovery.base import checked_payment, payoff
from ...mechanisms.settlement import Figures, Settlement, reported
from ..days.tables import Columns
from ..options.auction import recorded_options
from ..options.game import GameOptions
from .lever_tables import choice_columns, dial_columns
from .result import Accuracy, RunResult
from .scenarios import has_scenarios
from .tables import GameTables
from .truthful import truthful_market


def result_of(game: Game, case: Case, options: GameOptions, *, with_curves: bool = True) -> RunResult:
    """Sum up a game that `build_game` made from this case and these options. The result does not keep it alive.

    `with_curves=False` leaves out the profit curves and the truthful market, which are all that needs the auction.
    """
    counted = game.counted_rounds(options.burn_in)
    days = [played.settlement.day for played in counted]
    series = {
        field.name: np.array([getattr(played.settlement.figures, field.name) for played in counted])
        for field in fields(Figures)
    }
    figures: dict[str, Any] = {name: float(values.mean()) for name, values in series.items()}
    uncertain = game.cycle is None and len(counted) >= BATCHES
    players, opening = [player.name for player in game.stage.players], game.history[0]
    incentives = zip(players, opening.responses or (), strict=True)
    parts = [part for played in counted for part in played.parts]
    power = _market_power(parts, days)
    # Every cost increase rests on the truthful day, even if no round had it.
    truthful_gap = max(float(part.truthful.schedule.gap) for played in game.history for part in played.parts)
    gap = max(truthful_gap, *(played.gap for played in game.history))

    dials = [dial_columns(game.conduct.levers, day.submitted) for day in days]

    def mean_by_unit(values: list[Any]) -> dict[str, float]:
        return dict(zip(case.unit_names, np.mean(values, axis=0).tolist(), strict=True))

    return RunResult(
        case=case,
        options=recorded_options(case, options),
        ended=game.ended,
        cycle=game.cycle,
        can_cycle=game.can_cycle,
        rounds_played=game.rounds_played,
        burn_in=counted[0].number - 1,
        intervals={name: list(confidence_interval(series[name])) for name in reported(case, series) if uncertain},
        mean_offer=mean_by_unit([day.submitted.price_per_mwh for day in days]),
        mean_mitigated_offer=mean_by_unit([d.offers.price_per_mwh for d in days]) if game.auction.mitigation else {},
        mean_profit=mean_by_unit([played.settlement.profit for played in counted]),
        mean_fixed_cost_factor=mean_by_unit([day.submitted.fixed_cost_factor for day in days]),
        mean_levers={name: mean_by_unit([own[name] for own in dials]) for name in dials[0]},
        closed_choices=sum(played.closed_choices for played in game.history),
        refused_choices=sum(played.refused_choices for played in game.history),
        nash_gap=_mean([played.nash_gap for played in counted if played.responses is not None]),
        nash_gap_accuracy=nash_gap_accuracy(game.stage.players, gap),
        local_responses=nash_gap_accuracy(game.stage.players, 0.0) != "exact",
        incentive_to_lie={name: response.gain for name, response in incentives if not options.start},
        lerner_index=math.nan if pays_by_ticket(game.auction.pricing) else lerner_index(parts),
        hhi=hhi(power["capacity_share"]),
        hhi_energy=hhi(power["energy_share"]),
        pivotal_suppliers=[owner for owner, hours in zip(power["owner"], power["pivotal_hours"], strict=True) if hours],
        engine=game.auction.market.choice.name,
        engine_reason=game.auction.market.choice.reason,
        gap=gap,
        approximate=gap > 0,
        milp_clearings=sum(played.milp_clearings for played in game.history),
        truthful_market=truthful_market(game, options.burn_in) if with_curves else {},
        table=GameTables(
            case=game.case,
            history=tuple(game.history),
            players=players,
            by_scenario=has_scenarios(case, vars(options)),
            levers=game.conduct.levers,
            last_curves=last_curves(game) if with_curves else [],
            market_power=power,
        ),
        **_bidding_figures(game, counted),
        **figures,
    )


def nash_gap_accuracy(players: Sequence[Player], gap: float) -> Accuracy:
    """A player that searches one unit, block or lever at a time may miss a gain that needs two to move together."""
    if gap > 0:
        return "approximate"
    return "lower bound" if any(len(player.menus) > 1 for player in players) else "exact"


def last_curves(game: Game) -> list[Columns]:
    """Return, for each unit that moves, its owner's profit at each choice. The auction still remembers these curves.

    The curves are against the offers that the player answered. After random or learning play, they are against the last
    round's offers.
    """
    at_rest = game.cycle is not None and game.cycle.period == 1
    if game.rounds_played == 1 and not at_rest:
        return []
    last, recovery = game.history[-1].profile, game.recovery
    faced = game.faced if game.can_cycle and not at_rest else {}
    measures: dict[str, Callable[[Accounts], Floats]] = {
        "market_profit": lambda accounts: accounts.market_profit,
        "profit": lambda accounts: accounts.market_profit + checked_payment(recovery, accounts),
        "payoff": lambda accounts: payoff(recovery, accounts),
    }
    columns: list[Columns] = []
    for generator in game.generators:
        menu, player = game.stage.menus[generator.position], generator.player.name
        (curves,) = game.stage.curves([(generator.position, facing := faced.get(player, last))])
        shared: Columns = {name: curves.expected(measure).sum(axis=1) for name, measure in measures.items()}
        shared |= {"chosen": np.arange(len(menu)) == generator.last_choice, "player": player}
        choices = choice_columns(game.conduct.levers, menu, game.stage.offers(facing))
        for unit, own in zip(generator.units, choices, strict=True):
            whole: Columns = {"unit": unit.name, "offer": None} | shared | own
            columns.append({name: v[curves.is_open] if np.ndim(v) else v for name, v in whole.items()})
    return columns


def _market_power(parts: Sequence[Part], days: Sequence[Day]) -> dict[str, Any]:
    """An owner's residual supply is its least in any scenario, and its pivotal hours are their weighted mean."""
    cases, weights = {id(part.case): part.case for part in parts}, Counter[int]()
    for part in parts:
        weights[id(part.case)] += part.share  # type: ignore[assignment]
    power = market_power(parts[0].case, days)
    if len(cases) > 1:
        weighty = [key for key in cases if weights[key]]
        each = [market_power(cases[key], days[:1]) for key in weighty]
        hours = np.average([own["pivotal_hours"] for own in each], axis=0, weights=[weights[key] for key in weighty])
        least = np.fmin.reduce([own["residual_supply_index"] for own in each])
        power |= {"residual_supply_index": least, "pivotal_hours": hours}
    return power


def _bidding_figures(game: Game, counted: Sequence[Round]) -> dict[str, Any]:
    strategic = [unit.strategic for unit in game.case.units]
    markups = np.array([played.settlement.day.submitted.markup_per_mwh(game.case) for played in counted])[:, strategic]
    epsilon = getattr(game.recovery, "epsilon", None)
    has_band = isinstance(epsilon, int | float)

    def chances(holds: Callable[[Settlement], Flags]) -> Floats:
        """Return the chance over the scenarios that something holds, by round and unit."""
        return np.array([sum(part.share * holds(part.settlement) for part in played.parts) for played in counted])

    def share_of_offers(holds: Callable[[Day], Flags]) -> float:
        return _mean(chances(lambda settled: holds(settled.day))[:, strategic])

    return {
        "mean_markup_per_mwh": _mean(markups),
        "outside_band_share": share_of_offers(lambda day: ~day.accounts.in_band(epsilon or 0))
        if has_band
        else math.nan,
        "loss_share": _mean(chances(lambda settled: settled.profit < -MONEY_TOLERANCE)),
        "mitigated_share": share_of_offers(lambda day: day.is_mitigated) if game.auction.mitigation else math.nan,
    }


def _mean(values: Any) -> float:
    return float(np.mean(values)) if np.size(values) else math.nan
