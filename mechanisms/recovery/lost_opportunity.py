"""Lost-opportunity payments: no unit would rather have chosen its own schedule at the market's prices."""

from dataclasses import dataclass

import numpy as np

from ...market.stack import Floats
from ...market.tolerances import MONEY_TOLERANCE
from ..ledger import DetailedAccounts


@dataclass(frozen=True)
class LostOpportunityRecovery:
    detailed = True

    def payment(self, accounts: DetailedAccounts) -> Floats:
        shortfall = accounts.bid + accounts.best_profit - accounts.revenue
        return np.where(shortfall > MONEY_TOLERANCE, shortfall, 0.0)
