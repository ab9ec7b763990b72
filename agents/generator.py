"""A generator as a Mesa agent."""

from __future__ import annotations

from typing import TYPE_CHECKING

import mesa

from ..market.offers import Offers, marked_up, markup_grid
from ..market.stack import Floats
from ..mechanisms.auction import Curve
from ..mechanisms.recovery.base import payoff
from .strategies.base import Strategy

if TYPE_CHECKING:
    from .game import BiddingGame


class Generator(mesa.Agent):  # type: ignore[misc]
    """One unit of the case. Without a strategy it always offers its cost."""

    model: BiddingGame

    def __init__(self, model: BiddingGame, index: int, strategy: Strategy | None) -> None:
        super().__init__(model)
        self.index = index
        self.unit = model.case.units[index]
        self.strategy = strategy
        self.offer = float(self.unit.cost_per_mwh)
        if strategy is not None:
            self.markups_per_mwh = markup_grid(model.case, [index])
            self.prices_per_mwh = marked_up(model.case.arrays.cost_per_mwh[[index]], self.markups_per_mwh)

    def curve(self, offers: Offers) -> Curve:
        """Return this unit's accounts at each of its prices, while the others keep these offers."""
        alternatives = offers.along(self.model.case, [self.index], self.markups_per_mwh)
        return self.model.curve(alternatives, [self.index])

    def payoffs(self, offers: Offers) -> Floats:
        """Return what this unit maximises, at each of its prices."""
        return payoff(self.model.recovery, self.curve(offers).accounts)[:, 0]

    def respond(self, offers: Offers) -> None:
        if self.strategy is not None:
            self.offer = float(self.prices_per_mwh[self.strategy.choose(self, offers)])
