"""Bid recovery: a unit that earns less than it asked for is paid the difference."""

from dataclasses import dataclass

import numpy as np

from ...market.stack import Floats
from ...market.tolerances import MONEY_TOLERANCE
from ..accounts import Accounts


@dataclass(frozen=True)
class BidRecovery:
    def payment(self, accounts: Accounts) -> Floats:
        shortfall = accounts.bid - accounts.revenue
        return np.where(shortfall > MONEY_TOLERANCE, shortfall, 0.0)
