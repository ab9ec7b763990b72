"""Limited compensation (Luna, Sagastizábal and Silva): the nearest prices at which make-whole payments stay small.

Prices are not negative, no unit loses more than its fixed costs, and the losses add up to at most β times the total
market profit. The authors' binaries only keep a payment from exceeding its loss, so they are not needed for the prices.
"""

from dataclasses import dataclass

import numpy as np

from ...market.case import Case
from ...market.errors import NoResultError
from ...market.stack import Floats
from .adjustment import NEGLIGIBLE_LOSS, Adjustment, BaseDay
from .base import check_number, check_switch


@dataclass(frozen=True, kw_only=True)
class LimitedPricing(Adjustment):
    """Nearest by the sum of absolute changes; among equals, the lowest first price, second price, and so on."""

    beta: float = 0.01
    limit_each: bool = True  # to its fixed costs
    limit_total: bool = True  # to β times the total profit

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("beta", self.beta, least=0)
        check_switch("limit_each", self.limit_each)
        check_switch("limit_total", self.limit_total)

    def adjusted(self, case: Case, day: BaseDay) -> Floats:
        within_each = not self.limit_each or (-day.profit <= day.fixed_cost + NEGLIGIBLE_LOSS).all()
        if day.lowest_per_mwh.min() >= 0 and within_each and self._within_total(day.profit):
            return day.price_per_mwh
        change = self._least_change(day)
        if change is None:
            raise NoResultError(
                f"Limited compensation has no solution: no energy prices keep the losses within its limits "
                f"(beta = {self.beta:g}). A unit that loses money and sells no energy can cause that. "
                "Raise beta, or set limit_each or limit_total to false."
            )
        return day.price_per_mwh + change

    def _within_total(self, profit: Floats) -> bool:
        return not self.limit_total or np.maximum(-profit, 0).sum() <= self.beta * profit.sum() + NEGLIGIBLE_LOSS

    def _least_change(self, day: BaseDay) -> Floats | None:
        from .methods.least_change import least_absolute_change

        # Each unit's profit and payment add up to 0 or more.
        on_change, on_payment, least = day.sold_mwh, np.eye(len(day.profit)), -day.profit
        if self.limit_total:
            on_change = np.vstack([on_change, self.beta * day.sold_mwh.sum(axis=0)])
            on_payment = np.vstack([on_payment, -np.ones(len(day.profit))])
            least = np.append(least, -self.beta * day.profit.sum())
        most_payment = day.fixed_cost if self.limit_each else np.inf
        return least_absolute_change(
            on_change, least, -day.lowest_per_mwh, on_payment=on_payment, most_payment=most_payment
        )


@dataclass(frozen=True, kw_only=True)
class SquaredLimitedPricing(LimitedPricing):
    """Nearest by the sum of squared changes, which spreads the rise over more periods."""

    def _least_change(self, day: BaseDay) -> Floats | None:
        from .methods.least_change import nearest_point

        rows, least = [*np.eye(len(day.price_per_mwh))], [*-day.lowest_per_mwh]
        if self.limit_each:
            rows, least = [*rows, *day.sold_mwh], [*least, *(-day.fixed_cost - day.profit)]
        # The limit on the total holds for every set of losing units. Each set is added when it first breaks it.
        tried = set()
        while (change := nearest_point(np.array(rows), np.array(least))) is not None:
            profit = day.profit + day.sold_mwh @ change
            weight = self.beta + (profit < 0)
            if self._within_total(profit) or weight.tobytes() in tried:
                break
            tried.add(weight.tobytes())
            rows.append(weight @ day.sold_mwh)
            least.append(-weight @ day.profit)
        return change
