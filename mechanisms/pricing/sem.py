"""The uplift of the Irish Single Electricity Market: each run of each unit recovers its cost from the prices.

Uplifts a ≥ 0 minimise α · the energy bill + γ · Σ a², and the bill is at most 1 + δ times the least that would do.
"""

from dataclasses import dataclass

import numpy as np

from ...market.case import Case
from ...market.errors import InputError, NoResultError
from ...market.stack import Floats
from ...market.tolerances import POWER_TOLERANCE_MW
from .adjustment import NEGLIGIBLE_LOSS, Adjustment, BaseDay
from .base import check_number


@dataclass(frozen=True, kw_only=True)
class SemPricing(Adjustment):
    """`cap` and `floor` clip the final prices, and so can leave a run a loss. They hold at every bus, the cap first."""

    alpha: float = 0.0
    gamma: float = 1.0
    delta: float = 5.0
    cap: float | None = None
    floor: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("alpha", "gamma", "delta"):
            check_number(name, getattr(self, name), least=0)
        if self.alpha == self.gamma == 0:
            raise InputError("The pricing parameters alpha and gamma cannot both be 0: nothing would be minimised.")
        if self.floor is not None:
            check_number("floor", self.floor)
        if self.cap is not None:
            check_number("cap", self.cap, least=-np.inf if self.floor is None else self.floor)

    def adjusted(self, case: Case, day: BaseDay) -> Floats:
        sold_mwh, profit = _runs(case, day)
        price = day.price_per_mwh
        if profit.min(initial=0.0) < -NEGLIGIBLE_LOSS:
            price = price + self._uplift(day, sold_mwh, -profit)
        least = -np.inf if self.floor is None else self.floor + (day.price_per_mwh - day.lowest_per_mwh)
        most = np.inf if self.cap is None else self.cap - (day.highest_per_mwh - day.price_per_mwh)
        return np.clip(price, least, most)

    def _uplift(self, day: BaseDay, sold_mwh: Floats, loss: Floats) -> Floats:
        from .methods.least_change import least_absolute_change, nearest_point

        served_mwh = np.maximum(day.sold_mwh.sum(axis=0), 0)
        nothing, base_bill = np.zeros_like(served_mwh), day.price_per_mwh @ served_mwh

        def cheapest() -> Floats:
            return _found(least_absolute_change(sold_mwh, loss, nothing, served_mwh))

        if self.gamma == 0:
            return cheapest()
        ideal = -self.alpha * served_mwh / (2 * self.gamma)
        rows, least = np.vstack([sold_mwh, np.eye(len(nothing))]), np.append(loss, nothing)
        uplift = ideal + _found(nearest_point(rows, least - rows @ ideal))
        if served_mwh @ uplift > self.delta * base_bill:  # otherwise the bill is within its limit, whatever that is
            least_bill = base_bill + served_mwh @ cheapest()
            rows = np.vstack([rows, -served_mwh])
            least = np.append(least, base_bill - least_bill - self.delta * abs(least_bill))
            uplift = ideal + _found(nearest_point(rows, least - rows @ ideal))
        return np.asarray(np.maximum(uplift, 0))


def _runs(case: Case, day: BaseDay) -> tuple[Floats, Floats]:
    """Return the sales by period and the profit of each run with output. A run pays for the stop that ends it.

    Water and charging tie the runs of a unit with a reservoir together, so they count as one.
    """
    has_reservoir = np.array([unit.reservoir is not None for unit in case.units])
    begins = day.starts & ~has_reservoir[:, None]
    begins[:, 0] = True
    run = begins.cumsum().reshape(begins.shape) - 1
    sold_mwh = np.zeros((run[-1, -1] + 1, case.periods))
    sold_mwh[run, np.arange(case.periods)] = day.sold_mwh
    selling = sold_mwh.max(axis=1) > POWER_TOLERANCE_MW
    return sold_mwh[selling], np.bincount(run.ravel(), day.period_profit.ravel())[selling].astype(float)


def _found(uplift: Floats | None) -> Floats:
    if uplift is None:
        raise NoResultError(
            "The SEM uplift has no solution: no uplifts cover every run, because what covers one unit's costs "
            "raises another's cost of charging."
        )
    return uplift
