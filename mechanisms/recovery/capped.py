"""Capped bid recovery: bid recovery on markups of at most ε. Unlike `regulated`, it has no cliff."""

from dataclasses import dataclass

from ...market.errors import check_not_negative
from ...market.stack import Floats
from ..ledger import DetailedAccounts
from .base import unpaid_part


@dataclass(frozen=True)
class CappedRecovery:
    epsilon: float = 10.0
    detailed = True

    def __post_init__(self) -> None:
        check_not_negative("epsilon", self.epsilon)

    def payment(self, accounts: DetailedAccounts) -> Floats:
        return unpaid_part(accounts.bid_within(self.epsilon), accounts.revenue)
