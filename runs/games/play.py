"""From a case and options to a game, and from a played game to its result. Nothing here writes a file."""

import math
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from ...agents.conduct import Conduct
from ...agents.game import Game
from ...agents.intervals import BATCHES, confidence_interval
from ...agents.market_power import hhi, lerner_index
from ...agents.players import Player, players_of
from ...agents.rounds import Round
from ...market.case import Case
from ...market.errors import InputError, notify
from ...market.stack import Flags, Floats
from ...market.tolerances import MONEY_TOLERANCE
from ...mechanisms.auction import Auction, Day
from ...mechanisms.batches import ParallelMap
from ...mechanisms.outlook import Outlook, outlook_of
from ...mechanisms.pricing.base import pays_by_ticket
from ...mechanisms.sequence import SequenceDay, notify_of_unused_weights
from ...mechanisms.settlement import Figures, Settlement, reported
from ..options.auction import build_outlook, recorded_options
from ..options.game import GameOptions
from ..options.levers import levers_of
from ..options.parsing import MOST_ROUNDS_IN_FULL, parse_rounds
from ..options.rules import build_rule, build_strategies
from .lever_tables import dial_columns
from .result import Accuracy, RunResult
from .scenarios import has_scenarios, market_power_over
from .tables import GameTables, last_curves
from .truthful import truthful_market


def play(case: Case, options: GameOptions, auction: Auction | Outlook | None = None) -> RunResult:
    game = build_game(case, options, auction)
    game.run_model()
    return result_of(game, case, options)


def build_game(
    case: Case, options: GameOptions, auction: Auction | Outlook | None = None, parallel_map: ParallelMap = map
) -> Game:
    """Set up a game. Games that differ only in their recovery, bidders or rounds can share one `build_outlook`."""
    game = Game(**game_settings(case, options, auction), parallel_map=parallel_map)
    refuse_endless(game)
    return game


def game_settings(case: Case, options: GameOptions, auction: Auction | Outlook | None = None) -> dict[str, Any]:
    """Return the arguments of `Game`."""
    recovery, outlook = build_rule(options, "recovery"), outlook_of(auction or build_outlook(case, options))
    if options.sequence:
        notify_of_unused_weights(outlook)
    return {
        "recovery": recovery,
        "auction": SequenceDay(outlook) if options.sequence else outlook,
        "conduct": build_conduct(outlook.first.case, options),
        "rounds": options.rounds,
        "start": options.start,
        "seed": options.seed,
        "nash_rounds": parse_rounds(options.nash_rounds, options.rounds),
    }


def refuse_endless(game: Game) -> None:
    if not game.can_cycle and game.round_limit > MOST_ROUNDS_IN_FULL:
        raise InputError(
            f"--rounds can be at most {MOST_ROUNDS_IN_FULL:,} if play is random or learns, not {game.round_limit:,}."
        )


def build_conduct(case: Case, options: GameOptions) -> Conduct:
    players, menus = players_of(case, options.firms, levers := levers_of(vars(options)))
    if {len(menu) for menu in menus} == {1}:
        notify("No player can raise its offer: every cost is above the price cap, or within a price step of it.")
    names = [player.name for player in players]
    for unit in case.units:
        if unit.name in (options.strategy_of or {}) and unit.name not in names and unit.strategic:
            raise InputError(f"{unit.name!r} bids with its firm, {unit.firm!r}. Name that, or give --firms ignore.")
    strategy, strategy_of = build_strategies(options, names)
    return Conduct(
        strategy=strategy,
        strategy_of=strategy_of,
        update=options.update,
        inertia=options.inertia,
        firms=options.firms,
        levers=levers,
        disclose_offers=options.disclose_offers,
    )


def result_of(game: Game, case: Case, options: GameOptions, *, with_curves: bool = True) -> RunResult:
    """Sum up a game that `build_game` made from this case and these options. The result does not keep it alive.

    Without its curves and the truthful market, this asks nothing of the auction.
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
    power = market_power_over(parts, days)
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
    """A player that goes by unit, block or lever may miss a gain that takes two of them moving together."""
    if gap > 0:
        return "approximate"
    return "lower bound" if any(len(player.menus) > 1 for player in players) else "exact"


def _bidding_figures(game: Game, counted: Sequence[Round]) -> dict[str, Any]:
    strategic = [unit.strategic for unit in game.case.units]
    markups = np.array([played.settlement.day.submitted.markup_per_mwh(game.case) for played in counted])[:, strategic]
    epsilon = getattr(game.recovery, "epsilon", None)
    has_band = isinstance(epsilon, int | float)

    def chances(holds: Callable[[Settlement], Flags]) -> Floats:
        """By round and unit."""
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
