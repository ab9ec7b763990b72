"""Regulated bid recovery: bid recovery, but only for a unit whose offer is within ε of its true cost."""

import math
from dataclasses import dataclass

import numpy as np

from ...market.errors import InputError
from ...market.stack import Flags, Floats
from ...market.tolerances import PRICE_TOLERANCE
from ..accounts import Accounts
from .bid import BidRecovery


@dataclass(frozen=True)
class RegulatedRecovery:
    epsilon: float = 10.0

    def __post_init__(self) -> None:
        if not 0 <= self.epsilon < math.inf:
            raise InputError(f"epsilon must be a number of 0 or more, not {self.epsilon:g}.")

    def payment(self, accounts: Accounts) -> Floats:
        within = in_band(self.epsilon, accounts.markup_per_mwh, accounts.fixed_cost_factor)
        return np.where(within, BidRecovery().payment(accounts), 0.0)


def in_band(epsilon: float, markup_per_mwh: Floats, fixed_cost_factor: Floats) -> Flags:
    """Return whether true cost ≤ offer ≤ true cost + ε, with fixed costs not overstated."""
    honest = fixed_cost_factor <= 1
    return honest & (markup_per_mwh >= -PRICE_TOLERANCE) & (markup_per_mwh <= epsilon + PRICE_TOLERANCE)
