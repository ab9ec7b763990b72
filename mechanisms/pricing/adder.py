"""The revenue-adequate adder: the least flat rise of all the day's prices that leaves no net seller a loss."""

from dataclasses import dataclass

from ...market.case import Case
from ...market.stack import Floats
from ...market.tolerances import POWER_TOLERANCE_MW
from .adjustment import NEGLIGIBLE_LOSS, Adjustment, BaseDay


@dataclass(frozen=True, kw_only=True)
class AdderPricing(Adjustment):
    def adjusted(self, case: Case, day: BaseDay) -> Floats:
        sold_mwh, loss = day.sold_mwh.sum(axis=1), -day.profit
        helped = (sold_mwh > POWER_TOLERANCE_MW) & (loss > NEGLIGIBLE_LOSS)
        return day.price_per_mwh + float((loss[helped] / sold_mwh[helped]).max(initial=0.0))
