"""Capped bid recovery: bid recovery on markups of at most ε. Unlike `regulated`, it has no cliff."""

import math
from dataclasses import dataclass

import numpy as np

from ...market.errors import InputError
from ...market.stack import Floats
from ...market.tolerances import MONEY_TOLERANCE
from ..ledger import DetailedAccounts


@dataclass(frozen=True)
class CappedRecovery:
    epsilon: float = 10.0
    detailed = True

    def __post_init__(self) -> None:
        if not 0 <= self.epsilon < math.inf:
            raise InputError(f"epsilon must be a number of 0 or more, not {self.epsilon:g}.")

    def payment(self, accounts: DetailedAccounts) -> Floats:
        shortfall = accounts.bid_within(self.epsilon) - accounts.revenue
        return np.where(shortfall > MONEY_TOLERANCE, shortfall, 0.0)
