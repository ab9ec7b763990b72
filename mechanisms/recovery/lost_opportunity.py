"""Lost-opportunity payments: no unit would rather have chosen its own schedule at the market's prices."""

from dataclasses import dataclass

from ...market.stack import Floats
from ..ledger import DetailedAccounts
from .base import unpaid_part


@dataclass(frozen=True)
class LostOpportunityRecovery:
    detailed = True

    def payment(self, accounts: DetailedAccounts) -> Floats:
        return unpaid_part(accounts.bid + accounts.best_profit, accounts.revenue)
