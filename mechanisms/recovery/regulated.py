"""Regulated bid recovery: bid recovery, but only for a unit whose offer is within ε of its true cost."""

from dataclasses import dataclass

import numpy as np

from ...market.errors import check_not_negative
from ...market.stack import Floats
from ..accounts import Accounts
from .base import unpaid_part


@dataclass(frozen=True)
class RegulatedRecovery:
    epsilon: float = 10.0

    def __post_init__(self) -> None:
        check_not_negative("epsilon", self.epsilon)

    def payment(self, accounts: Accounts) -> Floats:
        return np.where(accounts.in_band(self.epsilon), unpaid_part(accounts.bid, accounts.revenue), 0.0)
