"""The dual pricing algorithm (O'Neill, Castillo, Eldridge and Hytowitz), with demand held as it cleared.

It minimises make-whole payments plus ω times the prices' relative changes, each weighted by its period's hours.
Among equals it takes the lowest first price, second price, and so on.
"""

from dataclasses import dataclass

import numpy as np

from ...market.case import Case
from ...market.stack import Floats
from .adjustment import NEGLIGIBLE_LOSS, Adjustment, BaseDay
from .base import check_number


@dataclass(frozen=True, kw_only=True)
class DualPricing(Adjustment):
    omega: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("omega", self.omega, least=0)

    def adjusted(self, case: Case, day: BaseDay) -> Floats:
        from .methods.least_change import least_absolute_change

        price = day.price_per_mwh
        if self.omega > 0 and day.lowest_per_mwh.min() >= 0 and day.profit.min() >= -NEGLIGIBLE_LOSS:
            return price
        weight = self.omega * case.period_h / np.maximum(np.abs(price), 1.0)
        change = least_absolute_change(
            day.sold_mwh,
            -day.profit,
            -day.lowest_per_mwh,
            weight,
            on_payment=np.eye(len(day.profit)),
            payment_weight=1.0,
        )
        assert change is not None  # payments have no limit
        return price + change
