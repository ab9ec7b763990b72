"""From a case and options to a game, and from a played game to its result. Nothing here writes a file."""

from dataclasses import fields
from typing import Any

import numpy as np

from ..agents.cycles import ending
from ..agents.game import BiddingGame
from ..market.case import Case
from ..mechanisms.auction import Auction
from ..mechanisms.recovery.base import checked_payment, payoff
from ..mechanisms.settlement import Figures
from .auctions import build_auction, recorded_options
from .options import GameOptions
from .results import RunResult
from .rules import build_rule
from .tables import Columns, GameTables


def play(case: Case, options: GameOptions, auction: Auction | None = None) -> RunResult:
    game = build_game(case, options, auction)
    game.run_model()
    return result_of(game, case, options)


def build_game(case: Case, options: GameOptions, auction: Auction | None = None) -> BiddingGame:
    """Set up a game. Games that differ only in recovery, rounds, start or seed can share one `build_auction`."""
    recovery = build_rule(options, "recovery")
    auction = auction or build_auction(case, options)
    return BiddingGame(auction, recovery, rounds=options.rounds, start=options.start, seed=options.seed)


def result_of(game: BiddingGame, case: Case, options: GameOptions) -> RunResult:
    """Sum up a game that `build_game` made from this case and these options. The result does not keep it alive."""
    counted = [played.settlement for played in game.counted_rounds]
    figures: dict[str, Any] = {
        field.name: float(np.mean([getattr(settlement.figures, field.name) for settlement in counted]))
        for field in fields(Figures)
    }

    def mean_by_unit(values: list[Any]) -> dict[str, float]:
        return dict(zip(case.unit_names, np.mean(values, axis=0).tolist(), strict=True))

    return RunResult(
        case=case,
        options=recorded_options(case, options),
        ended=ending(game.cycle),
        cycle=game.cycle,
        rounds_played=game.rounds_played,
        mean_offer=mean_by_unit([settlement.day.offers.price_per_mwh for settlement in counted]),
        mean_profit=mean_by_unit([settlement.profit for settlement in counted]),
        engine=game.auction.market.choice.name,
        engine_reason=game.auction.market.choice.reason,
        gap=max(played.gap for played in game.history),
        milp_clearings=sum(played.milp_clearings for played in game.history),
        table=GameTables(game.case, game.history, _last_curves(game)),
        **figures,
    )


def _last_curves(game: BiddingGame) -> list[Columns]:
    """Return what each player saw when it chose its last offer. The auction still remembers these curves."""
    in_equilibrium = ending(game.cycle) == "equilibrium"
    if game.rounds_played == 1 and not in_equilibrium:
        return []
    seen = game.history[-1 if in_equilibrium else -2].settlement.day.offers
    last = game.history[-1].settlement.day.offers
    curves: list[Columns] = []
    for player in game.generators:
        if player.strategy is not None:
            accounts = player.curve(seen).accounts
            curves.append(
                {
                    "unit": player.unit.name,
                    "offer": player.prices_per_mwh,
                    "market_profit": accounts.market_profit[:, 0],
                    "profit": (accounts.market_profit + checked_payment(game.recovery, accounts))[:, 0],
                    "payoff": payoff(game.recovery, accounts)[:, 0],
                    "chosen": player.prices_per_mwh == last.price_per_mwh[player.index],
                }
            )
    return curves
