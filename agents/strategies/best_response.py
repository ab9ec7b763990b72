"""Myopic best response: the most profitable offer if nobody else moves."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...market.offers import Offers
from ...market.stack import Floats
from ...market.tolerances import MONEY_TOLERANCE

if TYPE_CHECKING:
    from ..generator import Generator


@dataclass(frozen=True)
class BestResponse:
    def choose(self, generator: Generator, offers: Offers) -> int:
        return lowest_best(generator.payoffs(offers))


def lowest_best(payoffs: Floats) -> int:
    """Return the first position whose payoff is within the money tolerance of the best."""
    return int(np.argmax(payoffs >= payoffs.max() - MONEY_TOLERANCE))
