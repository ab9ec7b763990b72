"""Regulated bid recovery: bid recovery, but only for a unit whose offer is within ε of its true cost."""

import math
from dataclasses import dataclass

import numpy as np

from ...market.errors import InputError
from ...market.stack import Floats
from ..accounts import Accounts
from .bid import BidRecovery


@dataclass(frozen=True)
class RegulatedRecovery:
    epsilon: float = 10.0

    def __post_init__(self) -> None:
        if not 0 <= self.epsilon < math.inf:
            raise InputError(f"epsilon must be a number of 0 or more, not {self.epsilon:g}.")

    def payment(self, accounts: Accounts) -> Floats:
        return np.where(accounts.in_band(self.epsilon), BidRecovery().payment(accounts), 0.0)
