"""What a strategy is."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Protocol

from ...market.errors import InputError

if TYPE_CHECKING:
    from ..generator import Generator


class Strategy(Protocol):
    """Each generator plays its own copy, which may keep any state. It draws chance from `generator.rng` alone.

    A method `learn(generator)`, if there is one, is called after every round, even one that the generator then sits
    out. Two attributes are false unless set. `memoryless`: the choice follows from the latest offers alone, so offers
    that repeat are a cycle. `informed`: it asks for payoffs in every round.
    """

    def choose(self, generator: Generator) -> int:
        """Return the position of the next offer in `generator.markups_per_mwh`."""


def fresh_copy(strategy: Strategy) -> Strategy:
    try:
        return copy.deepcopy(strategy)
    except Exception as error:
        raise InputError(f"Each bidder needs a copy of {type(strategy).__name__}, which failed: {error}") from error
