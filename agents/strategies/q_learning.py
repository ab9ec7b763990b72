"""Q-learning with a single state. It sees nothing but its own payoff, and no parameter depends on the currency."""

from typing import TYPE_CHECKING

import numpy as np

from ...market.errors import InputError, check_not_negative

if TYPE_CHECKING:
    from ..generator import Generator


class QLearning:
    """Tries every choice once. With n choices it then explores after round t with the chance exploration × n / t."""

    def __init__(self, learning_rate: float = 0.1, exploration: float = 1.0) -> None:
        if not 0 <= learning_rate <= 1:
            raise InputError(f"learning_rate must be from 0 to 1, not {learning_rate:g}.")
        check_not_negative("exploration", exploration)
        self.learning_rate = learning_rate
        self.exploration = exploration
        self._values = self._tries = np.zeros(0)

    def learn(self, generator: "Generator") -> None:
        if not self._tries.size:
            self._values, self._tries = np.zeros((2, len(generator.markups_per_mwh)))
        choice = generator.last_wanted
        self._tries[choice] += 1
        rate = max(self.learning_rate, 1 / self._tries[choice])  # a plain mean at first, so no starting value lingers
        self._values[choice] += rate * (generator.last_payoff - self._values[choice])

    def choose(self, generator: "Generator") -> int:
        rng, choices = generator.rng, len(self._values)
        if not self._tries.all():
            return int(rng.choice(np.flatnonzero(self._tries == 0)))
        if rng.random() < self.exploration * choices / generator.rounds_played:
            return int(rng.integers(choices))
        return generator.best_of(self._values)
