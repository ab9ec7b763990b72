"""The profit curves that explain a game's last offers."""

import numpy as np

from ...agents.game import BiddingGame
from ...mechanisms.recovery.base import checked_payment, payoff
from .tables import Columns


def last_curves(game: BiddingGame) -> list[Columns]:
    """Return, for each unit that moves, its owner's profit at each choice. The auction still remembers these curves.

    They are against the offers that the player answered. If its choice had other causes, against the last round's.
    """
    at_rest = game.cycle is not None and game.cycle.period == 1
    if game.rounds_played == 1 and not at_rest:
        return []
    last, recovery = game.history[-1].profile, game.recovery
    faced = game.faced if game.can_cycle and not at_rest else {}
    columns: list[Columns] = []
    for generator in game.generators:
        menu, player = game.stage.menus[generator.position], generator.player.name
        (curves,) = game.stage.curves([generator.position], faced.get(player, last))
        accounts = [curve.accounts for curve in curves]
        by_unit = {
            "market_profit": [part.market_profit for part in accounts],
            "profit": [part.market_profit + checked_payment(recovery, part) for part in accounts],
            "payoff": [payoff(recovery, part) for part in accounts],
        }
        shared: Columns = {name: np.concatenate(values).sum(axis=1) for name, values in by_unit.items()}
        shared |= {"chosen": np.arange(len(menu)) == generator.last_choice, "player": player}
        if game.conduct.fixed_cost_factors:
            shared["fixed_cost_factor"] = menu.fixed_cost_factors
        for unit, prices in zip(generator.units, menu.prices_per_mwh.T, strict=True):
            columns.append({"unit": unit.name, "offer": prices} | shared)
    return columns
