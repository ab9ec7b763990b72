"""From a case and options to a game that is ready to play."""

from typing import Any

from ...agents.conduct import Conduct
from ...agents.game import Game
from ...agents.players import players_of
from ...market.case import Case
from ...market.errors import InputError, notify
from ...mechanisms.auction import Auction
from ...mechanisms.batches import ParallelMap
from ...mechanisms.outlook import Outlook, outlook_of
from ...mechanisms.sequence import SequenceDay, notify_of_unused_weights
from ..options.auction import build_outlook
from ..options.game import GameOptions
from ..options.levers import levers_of
from ..options.parsing import MOST_ROUNDS_IN_FULL, parse_rounds
from ..options.rules import build_rule, build_strategies
from .result import RunResult
from .summing_up import result_of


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
