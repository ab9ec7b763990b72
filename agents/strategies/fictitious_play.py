"""Joint-strategy fictitious play: the best offer against all the rounds so far, each as likely as any other."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from ..generator import Generator


class FictitiousPlay:
    informed = True

    def __init__(self) -> None:
        self._total_payoffs = np.zeros(1)

    def learn(self, generator: "Generator") -> None:
        self._total_payoffs = self._total_payoffs + generator.payoffs()

    def choose(self, generator: "Generator") -> int:
        return generator.best_of(self._total_payoffs / generator.rounds_played)
