"""Variable-cost recovery: fixed costs are refunded, and a unit short of its variable cost earns α times that cost."""

import math
from dataclasses import dataclass

import numpy as np

from ...market.errors import InputError
from ...market.stack import Floats
from ...market.tolerances import MONEY_TOLERANCE
from ..accounts import Accounts


@dataclass(frozen=True)
class VariableCostRecovery:
    alpha: float = 0.05

    def __post_init__(self) -> None:
        if not 0 <= self.alpha < math.inf:
            raise InputError(f"alpha must be a number of 0 or more, not {self.alpha:g}.")

    def payment(self, accounts: Accounts) -> Floats:
        shortfall = accounts.variable_cost - accounts.revenue
        top_up = np.where(shortfall > MONEY_TOLERANCE, shortfall + self.alpha * accounts.variable_cost, 0.0)
        return accounts.fixed_cost + top_up
