"""Cost recovery: a unit that ends the day at a loss is paid that loss."""

from dataclasses import dataclass

import numpy as np

from ...market.stack import Floats
from ..accounts import Accounts


@dataclass(frozen=True)
class CostRecovery:
    anticipated: bool = False  # the study's units bid for market profit, as if no loss were refunded

    def payment(self, accounts: Accounts) -> Floats:
        return np.maximum(-accounts.market_profit, 0.0)
