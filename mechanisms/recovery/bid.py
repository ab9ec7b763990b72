"""Bid recovery: a unit that earns less than it asked for is paid the difference."""

from dataclasses import dataclass

from ...market.stack import Floats
from ..accounts import Accounts
from .base import unpaid_part


@dataclass(frozen=True)
class BidRecovery:
    def payment(self, accounts: Accounts) -> Floats:
        return unpaid_part(accounts.bid, accounts.revenue)
