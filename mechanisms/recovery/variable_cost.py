"""Variable-cost recovery: fixed costs are refunded, and a unit short of its variable cost earns α times that cost."""

from dataclasses import dataclass

import numpy as np

from ...market.errors import check_not_negative
from ...market.stack import Floats
from ..accounts import Accounts
from .base import unpaid_part


@dataclass(frozen=True)
class VariableCostRecovery:
    alpha: float = 0.05

    def __post_init__(self) -> None:
        check_not_negative("alpha", self.alpha)

    def payment(self, accounts: Accounts) -> Floats:
        unpaid = unpaid_part(accounts.variable_cost, accounts.revenue)
        return accounts.fixed_cost + np.where(unpaid > 0, unpaid + self.alpha * accounts.variable_cost, 0.0)
