"""Regret matching (Hart and Mas-Colell): offers are drawn in proportion to what always making them would have added."""

from typing import TYPE_CHECKING

import numpy as np

from ...market.tolerances import MONEY_TOLERANCE

if TYPE_CHECKING:
    from ..generator import Generator


class RegretMatching:
    informed = True

    def __init__(self) -> None:
        self._regrets = np.zeros(1)

    def learn(self, generator: "Generator") -> None:
        payoffs = generator.payoffs()
        earned = payoffs[generator.last_choice]  # there is no regret for a choice that was closed
        self._regrets = self._regrets + np.where(np.isfinite(payoffs), payoffs, earned) - earned

    def choose(self, generator: "Generator") -> int:
        weights = np.where(self._regrets > MONEY_TOLERANCE, self._regrets, 0.0)
        if not weights.any():
            return generator.last_choice
        return int(generator.rng.choice(len(weights), p=weights / weights.sum()))
