"""No recovery: a unit keeps its market profit, or its loss."""

from dataclasses import dataclass

import numpy as np

from ...market.stack import Floats
from ..accounts import Accounts


@dataclass(frozen=True)
class NoRecovery:
    def payment(self, accounts: Accounts) -> Floats:
        return np.zeros_like(accounts.revenue)
